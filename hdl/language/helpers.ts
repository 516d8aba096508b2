/** What a helper needs to feel like part of the language: faults, and work that waits for the body's end. */
import type { Fault } from "../design-error.js";
import type { ModuleBuilder } from "../elaboration/builder.js";
import { report, requireBuilder } from "../elaboration/faults.js";
import { captureOrigin, type Origin } from "../source/origin.js";

const waiting = new WeakMap<ModuleBuilder, { action: () => void; origin: Origin }[]>();

/** Adds a fault to the design's `DesignError`, at the caller's line, and carries on. */
export function reportFault(fault: Pick<Fault, "code" | "message" | "hint">): void {
  report(fault);
}

/** Runs `action` when this module's body has ended, outside every `when`. What a library does there is at the caller's line. */
export function afterBody(action: () => void): void {
  const builder = requireBuilder("afterBody()");
  const actions = waiting.get(builder) ?? [];
  waiting.set(builder, actions);
  actions.push({ action, origin: captureOrigin(afterBody) });
}

export function finishBody(builder: ModuleBuilder): void {
  const { placedAt } = builder;
  for (const { action, origin } of waiting.get(builder) ?? []) {
    builder.placedAt = origin;
    action();
  }
  builder.placedAt = placedAt;
  waiting.delete(builder);
}
