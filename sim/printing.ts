import { InputError } from "../hdl/index.js";
import type { Checks } from "./checks.js";
import type { Leaf } from "./leaf.js";
import type { Signals } from "./signals.js";

/** Runs the test's listener for printed lines as a task is run: it sees the values before its edge, and pokes after. */
export class Printing {
  /** While the listener runs, how many edges of the current step are done. */
  edgesBefore = 0;

  constructor(
    private readonly signals: Signals,
    private readonly checks: Checks,
  ) {}

  /** Runs `listen` in the middle of an edge. */
  run(edgesBefore: number, listen: () => void): void {
    const { signals } = this;
    const { machine } = signals;
    this.edgesBefore = edgesBefore;
    // Any other engine goes an edge at a time, so its outputs are settled already.
    if (machine.interrupt) signals.stale = true;
    signals.enterTask(this);
    listen();
    signals.enterTask(undefined);
    this.edgesBefore = 0;
    if (signals.isHolding || this.checks.failed) machine.interrupt?.();
  }

  /** Refuses a leaf that an outside simulator, being in the middle of an edge, cannot be asked for. */
  readable(leaf: Leaf): Leaf {
    const { task, machine } = this.signals;
    const { name, role } = leaf;
    if (task !== this || machine.interrupt || (role !== "state" && role !== "wire")) return leaf;
    throw new InputError(
      `In an outside simulator a print listener can peek only ports, and ${name} is not one. Print it.`,
    );
  }
}
