import type { FlatNetlist, NetTask, Origin, SignalId, SourceLocation } from "../../hdl/backend.js";
import type { CheckContext, Checks } from "../checks.js";
import type { CheckEvent, VerilogEvent } from "../engine.js";
import { failure, spellLocation } from "../errors.js";
import { bitsIn } from "../memory.js";
import type { Signals } from "../signals.js";
import { formatTask, fromBytes } from "./format.js";
import { Lines } from "./lines.js";

/** How imported Verilog ended a simulation. */
export interface Finish {
  /** `$finish`, `$stop` or `$fatal`. */
  readonly task: string;
  readonly location: SourceLocation;
}

interface Place {
  readonly task: NetTask;
  readonly scope?: number;
  readonly origin?: Origin;
}

interface Moment {
  readonly cycle: number;
  readonly femtoseconds: bigint;
  readonly history: () => string;
}

/** Runs the prints, failures and endings of imported Verilog. */
export class SystemTasks {
  readonly lines: Lines;
  /** The wires of those that run at power-up or after an edge. */
  private readonly wires: SignalId[];
  private finishedAt: bigint | undefined = undefined;

  constructor(
    private readonly flat: FlatNetlist,
    private readonly signals: Signals,
    private readonly checks: Checks,
    private readonly context: CheckContext,
  ) {
    this.wires = flat.signals.flatMap(({ task }, signal) => (task ? [signal] : []));
    this.lines = new Lines((line) => checks.print(line));
  }

  get runsAtStart(): boolean {
    return this.wires.some((signal) => this.flat.signals[signal].task?.runs === "atStart");
  }

  /** An outside simulator runs the `initial` blocks itself, and only has to be heard. */
  start(): void {
    const { flat, signals } = this;
    signals.settle();
    for (const signal of this.wires) {
      const place = flat.signals[signal] as Place;
      if (place.task.runs !== "atStart" || signals.machine.hides?.(signal)) continue;
      const { isEnabled, values } = this.read(signal);
      if (isEnabled) this.run(place, values, { cycle: 0, femtoseconds: 0n, history: () => "" });
    }
    this.checks.raise();
  }

  /** Is called in the middle of the edge. */
  hear({ check, values, edgesBefore }: CheckEvent, femtoseconds: bigint): void {
    // A run that ends on a falling edge still makes the next rising one.
    if (femtoseconds > (this.finishedAt ?? femtoseconds)) return;
    const place = this.flat.checks[check] as Place;
    const cycle = this.context.cycle() + edgesBefore;
    const moment = { cycle, femtoseconds, history: () => this.context.history(check) };
    if (place.task.runs === "beforeEdge") {
      this.run(place, values, moment);
      return;
    }
    const wire = this.wires.find((signal) => {
      const { task, scope } = this.flat.signals[signal];
      return task === place.task && scope === place.scope;
    });
    this.signals.changeFirst(() => this.run(place, this.read(wire as SignalId).values, moment));
  }

  /** From a simulator that runs the Verilog itself. */
  hearOutside({ name, location, path, text, edgesBefore }: VerilogEvent): void {
    if (this.checks.finished) return;
    const cycle = this.context.cycle() + edgesBefore;
    if (name === "$error" || name === "$fatal") this.fail(name, path, text, location, { cycle, history: () => "" });
    if (name !== "$error") this.finish(name, location);
  }

  private run({ task, scope = 0, origin }: Place, values: readonly bigint[], moment: Moment): void {
    const path = (): string => [this.context.scopeName(scope), task.path].filter(Boolean).join(".");
    const text = formatTask(task, values, {
      scope: () => [this.flat.name, path()].filter(Boolean).join("."),
      femtoseconds: () => moment.femtoseconds,
    });
    const location = origin?.location as SourceLocation;
    if (task.effect === "print") this.lines.write(text);
    else if (task.effect === "fail") this.fail(task.name, path(), fromBytes(text), location, moment);
    else if (task.effect === "finish") {
      this.finishedAt ??= moment.femtoseconds;
      this.finish(task.name, location);
    }
  }

  /** Other blocks may yet print on this edge. */
  private finish(task: string, location: SourceLocation): void {
    this.checks.finished ??= { task, location };
    if (this.signals.task) this.signals.change(() => this.lines.flush());
    else this.lines.flush();
  }

  private fail(
    name: string,
    path: string,
    text: string,
    at: SourceLocation,
    moment: Omit<Moment, "femtoseconds">,
  ): void {
    const place = `${path || this.flat.name} in cycle ${moment.cycle}`;
    const heading = `${name === "assume" ? "Assumption" : "Assertion"} failed in ${place}`;
    this.checks.fail(() => failure(text ? `${heading}: ${text.trimEnd()}` : `${heading}.`, at, moment.history()));
  }

  private read(wire: SignalId): { isEnabled: boolean; values: bigint[] } {
    const { machine, words } = this.signals;
    const { width, task } = this.flat.signals[wire];
    machine.probe(wire);
    const bits = bitsIn(words, machine.slot(wire), Math.ceil(width / 32));
    let low = width;
    const values = (task as NetTask).values.map((value) => {
      low -= value.width;
      return BigInt.asUintN(value.width, bits >> BigInt(low));
    });
    return { isEnabled: (bits & 1n) === 1n, values };
  }
}

/** As in "The run ended with ...". */
export function describeFinish({ task, location }: Finish): string {
  return `${task} at ${spellLocation(location)}`;
}
