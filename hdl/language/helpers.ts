/** What a helper needs to feel like part of the language: faults, work that waits for the body's end, and names. */
import type { Fault } from "../design-error.js";
import type { ModuleBuilder } from "../elaboration/builder.js";
import { report, requireBuilder } from "../elaboration/faults.js";
import { captureOrigin, locate, type Origin } from "../source/origin.js";
import type { Bool, Enum, Fixed, SInt, UInt } from "../types.js";
import { Signal } from "./signal.js";

const waiting = new WeakMap<ModuleBuilder, { action: () => void; origin: Origin }[]>();
/** Where the action that is running was handed to `afterBody`. */
let runningFrom: Origin | undefined;

/** Adds a fault to the design's `DesignError`, at the caller's line, and carries on. */
export function reportFault(fault: Pick<Fault, "code" | "message" | "hint">): void {
  report(runningFrom ? { ...fault, location: locate(runningFrom) } : fault);
}

/** Whether a `when` or `match` gates what is set here. Only the library's streams ask, so it is not public. */
export function isGated(user: string): boolean {
  return requireBuilder(user).block.enable.value !== 1n;
}

/** Runs `action` when this module's body has ended, outside every `when`. Its faults are at the caller's line. */
export function afterBody(action: () => void): void {
  const builder = requireBuilder("afterBody()");
  const actions = waiting.get(builder) ?? [];
  waiting.set(builder, actions);
  actions.push({ action, origin: captureOrigin(afterBody) });
}

export function finishBody(builder: ModuleBuilder): void {
  const outer = runningFrom;
  try {
    for (const { action, origin } of waiting.get(builder) ?? []) {
      runningFrom = origin;
      action();
    }
  } finally {
    runningFrom = outer;
    waiting.delete(builder);
  }
}

/**
 * A name for a declared signal, such as `axi_ar_valid`, to call other declarations after it. It never reads the
 * source, so a child that was given no `name` goes by its module's. A computed value has none.
 */
export function declaredName(signal: Bool | UInt | SInt | Fixed | Enum): string | undefined {
  const cell = signal instanceof Signal ? signal.cell : undefined;
  return cell && [cell.name ?? cell.fallbackName, ...(cell.path ?? [])].join("_");
}
