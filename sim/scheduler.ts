import type { SignalId } from "../hdl/backend.js";
import { type Agent, Agents, type ResetSlot } from "./agents.js";
import type { Checks } from "./checks.js";
import type { Clocks } from "./clocks.js";
import type { Stepper } from "./engine.js";
import type { History } from "./history/history.js";
import type { Leaf } from "./leaf.js";
import type { Signals } from "./signals.js";
import type { Tasks } from "./tasks.js";
import type { Vcd } from "./vcd/vcd.js";

const longestRun = 2 ** 30;
/** A wait is stepped singly for this long, so that a short one has its waveform if the test then fails. */
const watchedCycles = 32;

/** Moves time on: picks the next edges, and runs agents, tasks and recorders around them. */
export class Scheduler {
  /** Edges of the main clock so far. */
  cycle = 0;
  private untimedEdges = 0;
  private readonly agents: Agents;
  private vcd: Vcd | undefined = undefined;
  /** Whether anything but tasks needs to see every edge. */
  private attended: boolean;
  private readonly steppers = new Map<number, Stepper>();
  private readonly waiters = new Map<SignalId, Stepper>();
  private readonly mainStepper: Stepper;

  constructor(
    private readonly signals: Signals,
    private readonly clocks: Clocks,
    private readonly checks: Checks,
    private readonly tasks: Tasks,
    private readonly history: History,
    /** Whether the test must be able to look in on every edge. */
    private readonly isStepwise: boolean,
  ) {
    this.agents = new Agents(signals);
    this.attended = isStepwise || clocks.groups.length > 1;
    this.mainStepper = this.makeStepper(1);
  }

  get needsEveryEdge(): boolean {
    return this.attended || this.tasks.count > 0;
  }

  attach(agent: Agent, resets?: readonly ResetSlot[]): void {
    this.agents.add(agent, resets);
    this.attended = true;
  }

  /** Call after a poke that may have moved an asynchronous reset, since the pulse may end before any edge. */
  followResets(): void {
    this.agents.followResets();
  }

  record(vcd: Vcd | undefined): void {
    this.vcd = vcd;
    this.attended = vcd !== undefined || this.agents.count > 0 || this.isStepwise || this.clocks.groups.length > 1;
  }

  /** Moves the main clock's time past the edges that ran freely. */
  catchUpTime(): void {
    const [main] = this.clocks.groups;
    main.next += this.untimedEdges * main.period;
    this.untimedEdges = 0;
  }

  /** Runs until the clocks of `mask` have made this many edges. */
  run(edges: number, mask: number): void {
    for (let left = edges; left > 0; ) {
      if (this.needsEveryEdge) {
        if (this.tick() & mask) left--;
      } else if (left > this.history.depth) {
        left -= this.runFreely(this.mainStepper, Math.min(left - this.history.depth, longestRun));
      } else {
        this.stepAlone();
        left--;
      }
    }
  }

  /** The same as `run(1, 1)`, in as little code as can be: most tests call this in every cycle. */
  step(): void {
    if (this.needsEveryEdge) this.run(1, 1);
    else this.stepAlone();
  }

  /** Runs until `holds`, and returns the edges made, or -1 after `limit`. `flag` is high exactly when it holds. */
  runUntil(holds: () => boolean, flag: Leaf | undefined, limit: number, mask: number): number {
    const signal = this.clocks.groups[0].leaves.length > 0 ? flag?.signal : undefined;
    let made = 0;
    while (!holds()) {
      if (made >= limit) return -1;
      if (signal === undefined || made < watchedCycles || this.needsEveryEdge) {
        this.run(1, mask);
        made++;
      } else {
        const waiter = this.waiters.get(signal) ?? this.signals.machine.stepper(this.clocks.signalsOf(1), signal);
        this.waiters.set(signal, waiter);
        made += this.runFreely(waiter, Math.min(limit - made, longestRun));
      }
    }
    return made;
  }

  /** Makes edges on every clock with `setResets(true)` in force. Agents and tasks sit them out. */
  reset(edges: number, setResets: (active: boolean) => void): void {
    this.signals.release();
    this.agents.regroup(true);
    setResets(true);
    const left = this.clocks.groups.map(() => edges);
    while (left.some((count) => count > 0)) {
      const mask = this.observe();
      this.edge(mask);
      this.checks.raise();
      for (let index = 0; index < left.length; index++) if (mask & (1 << index)) left[index]--;
    }
    setResets(false);
    this.agents.regroup(false);
    this.signals.written();
  }

  private stepAlone(): void {
    const { signals, history } = this;
    if (signals.stale && history.needsOutputs) signals.settle();
    else if (signals.isHolding) signals.release();
    history.take();
    this.mainStepper(1);
    history.keep(this.cycle, 1);
    this.advance(1);
  }

  private runFreely(stepper: Stepper, edges: number): number {
    this.signals.release();
    return this.advance(this.history.runFreely(this.cycle, () => stepper(edges)));
  }

  private advance(made: number): number {
    this.cycle += made;
    this.untimedEdges += made;
    this.signals.stale = true;
    if (this.signals.isHolding) this.signals.release();
    if (this.checks.failed) this.checks.raise();
    return made;
  }

  /** Makes the next edges in time, and returns their mask. A task's error waits until the edge is complete. */
  private tick(): number {
    const { agents, signals, tasks } = this;
    if (signals.isHolding) signals.release();
    agents.followResets();
    const mask = this.observe();
    agents.sample(mask);
    if (tasks.count > 0) tasks.wake(mask);
    this.edge(mask);
    agents.drive(mask);
    if (signals.isHolding) signals.release();
    signals.written();
    if (this.checks.failed) this.checks.raise();
    return mask;
  }

  /** Settles the values that the next edges will see, and returns those edges' mask. */
  private observe(): number {
    const mask = this.nextEdges();
    if (this.signals.stale) this.signals.settle();
    this.history.take();
    return mask;
  }

  private nextEdges(): number {
    const { groups } = this.clocks;
    if (groups.length === 1) return 1;
    let soonest = Number.POSITIVE_INFINITY;
    let mask = 0;
    for (let index = 0; index < groups.length; index++) {
      const { next } = groups[index];
      if (next < soonest) mask = 0;
      if (next <= soonest) {
        soonest = next;
        mask |= 1 << index;
      }
    }
    return mask;
  }

  private edge(mask: number): void {
    const { groups } = this.clocks;
    this.vcd?.beforeEdge(mask);
    (mask === 1 ? this.mainStepper : (this.steppers.get(mask) ?? this.makeStepper(mask)))(1);
    this.history.keep(this.cycle, mask);
    this.vcd?.afterEdge(mask);
    for (let index = 0; index < groups.length; index++) {
      if (mask & (1 << index)) groups[index].next += groups[index].period;
    }
    if (mask & 1) this.cycle++;
    this.signals.stale = true;
  }

  private makeStepper(mask: number): Stepper {
    const clocks = this.clocks.signalsOf(mask);
    const stepper = clocks.length > 0 ? this.signals.machine.stepper(clocks) : (edges: number) => edges;
    this.steppers.set(mask, stepper);
    return stepper;
  }
}
