import {
  captureOrigin,
  locate,
  type Origin,
  requireKnownOptions,
  requireLegal,
  type SignalId,
  wholeNumber,
} from "../hdl/backend.js";
import { InputError, type Module, type Ports, type Type } from "../hdl/index.js";
import { Checks } from "./checks.js";
import { Clocks } from "./clocks.js";
import { type Coverage, measureCoverage } from "./coverage.js";
import type { CheckEvent } from "./engine.js";
import { failure } from "./errors.js";
import { Comparer, describeMismatches } from "./expect.js";
import type { Explanation } from "./explain/explanation.js";
import { Hindsight } from "./explain/hindsight.js";
import type {
  Condition,
  DecoupledHandle,
  Expected,
  Handle,
  Handles,
  InnerHandle,
  Peeked,
  PeekedBig,
  Poked,
  PortHandlesOf,
} from "./handles.js";
import { History } from "./history/history.js";
import { Leaf, leavesOf, mapLeaves, nameOfTree, pairLeaves, type Tree } from "./leaf.js";
import type { MemoryHandle } from "./memory.js";
import type {
  ClockOptions,
  MonitorOptions,
  SimulateOptions,
  SinkOptions,
  SourceOptions,
  WaitOptions,
} from "./options.js";
import { randomizeState, resetInputs } from "./power-up.js";
import { Printing } from "./printing.js";
import { RunningDesign } from "./running-design.js";
import { Scheduler } from "./scheduler.js";
import type { Signals } from "./signals.js";
import type { BitsOf, Monitor, Watchable } from "./streams/monitor.js";
import type { Stream } from "./streams/port.js";
import type { Sink } from "./streams/sink.js";
import type { Source } from "./streams/source.js";
import { Streams } from "./streams/streams.js";
import { RunningTask, type Task, Tasks, type Wait } from "./tasks.js";
import type { Vcd } from "./vcd/vcd.js";
import { Watcher, type Waveform } from "./waveform.js";

const cycleCount = wholeNumber(0);
const defaultLimit = 100_000;
const optionNames = [
  "vcd",
  "seed",
  "randomizeState",
  "clocks",
  "engine",
  "coverage",
  "print",
  "history",
  "optimize",
  "strict",
  "warn",
];
/** How many of a failed `expect`'s signals are explained. */
const mostExplained = 3;

/** Starts a simulation of a module. Its resets have been applied and released, and its other inputs are 0. */
export function simulate<P extends Ports>(module: Module<P>, options: SimulateOptions = {}): Simulation<P> {
  requireKnownOptions("simulate", options, optionNames);
  return new Simulation(module, options);
}

/** A running design, from `simulate`. */
export class Simulation<P extends Ports = Ports> {
  /** The ports, in the shape that the module declares. */
  readonly io: PortHandlesOf<P>;
  private readonly design: RunningDesign;
  private readonly signals: Signals;
  private readonly words: Uint32Array;
  private readonly clocks: Clocks;
  private readonly checks: Checks;
  private readonly tasks: Tasks;
  private readonly history: History;
  private readonly hindsight: Hindsight;
  private readonly printing: Printing;
  private readonly scheduler: Scheduler;
  private readonly streams: Streams;
  private readonly comparer: Comparer;
  private readonly resets: ReadonlyMap<SignalId, 0 | 1>;
  private vcd: Vcd | undefined = undefined;
  private closed = false;

  constructor(module: Module<P>, options: SimulateOptions) {
    const { seed = 1, history: depth = 8, print = (line) => console.log(line) } = options;
    requireLegal("history", depth, cycleCount);
    const looksIn = options.print !== undefined;
    const design = new RunningDesign(module, options, { onText: print, onCheck: (event) => this.hear(event), looksIn });
    const { netlist, signals } = design;
    const { flat } = netlist;
    const { machine } = signals;
    const clocks = new Clocks(flat, design.ports, options.clocks ?? {});
    this.design = design;
    this.signals = signals;
    this.words = signals.words;
    this.io = design.io as PortHandlesOf<P>;
    this.clocks = clocks;
    this.history = new History(netlist, machine, clocks, { depth, isBuiltIn: options.engine === undefined });
    this.hindsight = new Hindsight(design, clocks, this.history, () => this.cycle);
    this.checks = new Checks(flat, {
      print,
      cycle: () => this.scheduler.cycle,
      scopeName: (scope) => (scope === 0 ? "" : design.hierarchy().scopeName(scope)),
      history: (check) => this.hindsight.beforeCheck(check),
    });
    this.printing = new Printing(signals, this.checks, () => this.scheduler.needsEveryEdge);
    this.tasks = new Tasks(signals, this.checks);
    this.comparer = new Comparer(signals);
    const isHeard = looksIn && flat.checks.some(({ kind }) => kind === "printf");
    this.scheduler = new Scheduler(
      signals,
      clocks,
      this.checks,
      this.tasks,
      this.history,
      isHeard && !machine.interrupt,
    );
    this.streams = new Streams({ design, clocks, scheduler: this.scheduler, seed, fail: this.failStream });
    this.resets = resetInputs(flat);
    if (options.randomizeState) randomizeState(flat, machine, seed);
    if (options.vcd !== undefined) this.startVcd(options.vcd);
    if (this.resets.size > 0) this.reset();
    this.scheduler.cycle = 0;
    this.history.clear();
  }

  /** The rising edges of the main clock since `simulate` returned. */
  get cycle(): number {
    return this.scheduler.cycle + this.printing.edgesBefore;
  }

  /** Sets an input or a register, or the given parts of a struct or vector. An input keeps its value until then. */
  poke<H extends Handles>(target: H, value: NoInfer<Poked<H>>): void {
    const { signals } = this;
    if (target instanceof Leaf && target.quickPoke !== 0 && signals.quick && target.owner === signals) {
      const bits = typeof value === "boolean" && target.quickPoke === 1 ? (value ? 1 : 0) : value;
      if (typeof bits === "number" && (bits & target.quickPoke) >>> 0 === bits) {
        if (this.words[target.slot] === bits) return;
        this.words[target.slot] = bits;
        signals.stale = true;
        return;
      }
    }
    pairLeaves(treeOf(target), value, this.write);
    signals.written();
    if (!signals.task) this.scheduler.followResets();
  }

  /** The settled value: a boolean, a number or an enum's name, or a struct or vector of them. */
  peek<H extends Handles>(target: H): Peeked<H> {
    const { signals } = this;
    if (target instanceof Leaf && target.quickPeek !== 0 && target.owner === signals) {
      if (signals.stale) signals.settle();
      const bits = this.words[target.slot];
      return (target.quickPeek === 1 ? bits !== 0 : bits) as Peeked<H>;
    }
    return mapLeaves(treeOf(target), this.read) as Peeked<H>;
  }

  /** The same as `peek`, with `bigint`s for numbers. A signal of over 53 bits needs it. */
  peekBig<H extends Handles>(target: H): PeekedBig<H> {
    return mapLeaves(treeOf(target), this.readBig) as PeekedBig<H>;
  }

  /** Throws unless the signal, or each given part of a struct or vector, has this value now. */
  expect<H extends Handles>(target: H, value: NoInfer<Expected<H>> | undefined, message?: string): void {
    if (target instanceof Leaf && target.quickPeek !== 0 && this.peek(target) === value) return;
    const mismatches = this.comparer.compare(treeOf(target), value);
    if (!mismatches) return;
    const text = describeMismatches(mismatches, this.cycle);
    const culprits = mismatches.map(({ leaf }) => leaf);
    const reasons = this.hindsight.reasons(culprits.slice(0, mostExplained));
    throw this.failure(message ? `${message}: ${text}` : text, this.expect, undefined, culprits, reasons);
  }

  /**
   * Why a signal has its value now: the `set` that won, the conditions that led there, and for a register the cycle in
   * which it was last written. It follows plain copies back to where the value was made.
   */
  explain(target: Handle): Explanation {
    if (!(target instanceof Leaf)) {
      const leaves = leavesOf(treeOf(target));
      const names = leaves.map(({ name }) => name).join(", ");
      throw new InputError(`explain takes one signal, but ${nameOfTree(treeOf(target))} has several: ${names}.`);
    }
    this.signals.checkOwner(target);
    return this.hindsight.explain(target);
  }

  /**
   * Makes every reader of a port, wire, register or named value see this value until `release`, as Verilog's `force`
   * does. Parts of a struct or vector may be left out.
   */
  force<H extends Handles>(target: H, value: NoInfer<Expected<H>>): void {
    this.design.force(treeOf(target), value);
    this.noteForces(target);
  }

  /** Ends a `force`. A wire or an input takes its own value again at once, and a register when it is next written. */
  release(target: Handles): void {
    this.design.release(treeOf(target));
    this.noteForces(target);
  }

  /** Makes rising edges of the main clock, or of `clock`. The other clocks keep pace. */
  step(cycles = 1, options?: ClockOptions): void {
    if (this.signals.task || this.closed) throw this.cannotStep("step");
    if (cycles === 1 && !options) this.scheduler.step();
    else this.run(cycles, options);
  }

  /**
   * Steps until a condition holds, which may be at once, and returns how many cycles that took. A `Bool` signal is much
   * quicker to wait for than a function.
   */
  stepUntil(condition: Condition, options: WaitOptions = {}): number {
    const flag = condition instanceof Leaf ? condition : undefined;
    const { limit, cycles } = this.wait("stepUntil", () => this.tasks.holds(condition), flag, options);
    if (cycles >= 0) return cycles;
    const wanted = flag ? `${flag.name} was still low` : "The condition still did not hold";
    throw this.failure(`${wanted} after ${limit} cycles, in cycle ${this.cycle}. ${raiseLimit}`, this.stepUntil);
  }

  /** Holds every reset for this many cycles of each clock. Tasks, sources and sinks wait meanwhile. */
  reset(cycles = 1): void {
    if (this.signals.task || this.closed) throw this.cannotStep("reset");
    requireLegal("The cycles of reset", cycles, cycleCount);
    this.scheduler.reset(cycles, (active) => {
      for (const [signal, level] of this.resets)
        this.signals.inputs[this.signals.machine.slot(signal)] = active ? level : 1 - level;
      this.signals.written();
    });
  }

  /**
   * Starts a task, and runs it to its first `yield`. It then resumes at the edge that ends each wait, sees the values
   * just before that edge, and its pokes take effect just after it, like a register's.
   */
  fork<Result>(body: () => Generator<Wait, Result, unknown>, options: ClockOptions = {}): Task<Result> {
    requireKnownOptions("fork", options, ["clock"]);
    return this.tasks.start(body, this.clocks.maskOf(options.clock), captureOrigin(this.fork)) as Task<Result>;
  }

  /** Steps until a task has ended, and returns its result. */
  join<Result>(task: Task<Result>, options: WaitOptions = {}): Result {
    if (!(task instanceof RunningTask)) throw new InputError("join needs a task: what sim.fork returns.");
    const { limit, cycles } = this.wait("join", () => task.done, undefined, options);
    if (cycles >= 0) return task.result as Result;
    const message = `This task was still running after ${limit} cycles, in cycle ${this.cycle}. ${raiseLimit}`;
    throw this.failure(message, this.join, task.origin);
  }

  /** Takes over `valid` and `bits` of a `Decoupled` input, and offers it the items that are pushed. */
  source<H extends DecoupledHandle<true>>(port: H, options: SourceOptions = {}): Source<Poked<H["bits"]>> {
    requireKnownOptions("source", options, ["stall", "clock"]);
    return this.streams.source(treeOf(port), options);
  }

  /** Takes over `ready` of a `Decoupled` output, collects its items, and checks that an offer stands until taken. */
  sink<H extends DecoupledHandle<false>>(port: H, options?: SinkOptions & { big?: false }): Sink<Peeked<H["bits"]>>;
  sink<H extends DecoupledHandle<false>>(port: H, options: SinkOptions & { big: true }): Sink<PeekedBig<H["bits"]>>;
  sink(port: DecoupledHandle<false>, options: SinkOptions = {}): Sink<unknown> {
    requireKnownOptions("sink", options, ["stall", "clock", "big", "checkHandshake"]);
    return this.streams.sink(treeOf(port), options, captureOrigin(this.sink));
  }

  /** Collects what moves on a `Decoupled` or `Valid` stream, a port or one from `signal`, and checks it as a sink does. */
  monitor<H extends Watchable>(stream: H, options?: MonitorOptions & { big?: false }): Monitor<Peeked<BitsOf<H>>>;
  monitor<H extends Watchable>(stream: H, options: MonitorOptions & { big: true }): Monitor<PeekedBig<BitsOf<H>>>;
  monitor(stream: Watchable, options: MonitorOptions = {}): Monitor<unknown> {
    requireKnownOptions("monitor", options, ["clock", "big", "checkHandshake"]);
    return this.streams.monitor(treeOf(stream), options, captureOrigin(this.monitor));
  }

  /** Any port, wire, register or named value by its path through the instances, such as `"cache.state"`. Registers can be poked. */
  signal<T extends Type = never>(path: string): InnerHandle<NoInfer<T>> {
    return this.design.signal(path) as InnerHandle<T>;
  }

  /** A memory by its path through the instances, such as `"cache.tags"`. */
  memory<T extends Type = never>(
    path: string,
  ): MemoryHandle<Peeked<InnerHandle<T>>, PeekedBig<InnerHandle<T>>, Poked<InnerHandle<T>>> {
    return this.design.memory(path, () => this.hindsight.noteWrite()) as never;
  }

  /** Starts to keep these signals, or else all ports, in every cycle of the main clock, for printing as a table. */
  waveform(...targets: Handles[]): Waveform {
    const leaves = leavesOf(targets.length > 0 ? targets.map(treeOf) : treeOf(this.io));
    const shown = leaves.filter(({ role }) => role !== "clock");
    const watcher = new Watcher(this.signals, shown, () => this.cycle);
    this.scheduler.attach(watcher);
    return watcher;
  }

  /** How often each `cover` has held; under the option `coverage`, also each arm of `when` and `match`. */
  coverage(): Coverage {
    return measureCoverage(this.design.netlist.flat, this.signals.machine);
  }

  /** Streams a waveform to a file from this cycle on, in place of any that is under way. */
  startVcd(file: string): void {
    this.printing.betweenEdges(() => {
      this.stopVcd();
      this.scheduler.catchUpTime();
      this.vcd ??= this.design.vcd(this.clocks.groups);
      this.vcd.start(file);
      this.scheduler.record(this.vcd);
    });
  }

  /** Completes the waveform. The simulation goes on at its full speed. */
  stopVcd(): void {
    this.printing.betweenEdges(() => {
      if (!this.vcd) return;
      this.signals.release();
      this.vcd.finish();
      this.scheduler.record(undefined);
    });
  }

  /** Completes the VCD now, and stops an outside simulator. Both also happen by themselves. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.stopVcd();
    this.signals.machine.close();
  }

  private readonly write = (leaf: Leaf, value: unknown): void => this.signals.write(leaf, value);
  private readonly read = (leaf: Leaf): unknown => this.signals.read(leaf, false);
  private readonly readBig = (leaf: Leaf): unknown => this.signals.read(leaf, true);

  private readonly failStream = (message: string, origin: Origin, { valid, ready, bits }: Stream): void => {
    const error = this.failure(message, this.sink, origin, leavesOf([valid, ready ?? [], bits]));
    this.checks.fail(() => error);
  };

  private noteForces(target: Handles): void {
    this.signals.change(() => this.hindsight.noteForces(leavesOf(treeOf(target))));
    if (!this.signals.task) this.scheduler.followResets();
  }

  private hear(event: CheckEvent): void {
    if (this.design.netlist.flat.checks[event.check].kind !== "printf") this.checks.hear(event);
    else this.printing.run(event.edgesBefore, () => this.checks.hear(event));
  }

  private run(cycles: number, options: ClockOptions | undefined): void {
    requireLegal("The cycles of step", cycles, cycleCount);
    if (options) requireKnownOptions("step", options, ["clock"]);
    this.scheduler.run(cycles, this.clocks.maskOf(options?.clock));
  }

  private wait(user: string, holds: () => boolean, flag: Leaf | undefined, options: WaitOptions): Waited {
    if (this.signals.task || this.closed) throw this.cannotStep(user);
    requireKnownOptions(user, options, ["limit", "clock"]);
    const { limit = defaultLimit, clock } = options;
    if (limit !== Number.POSITIVE_INFINITY) requireLegal("limit", limit, cycleCount);
    return { limit, cycles: this.scheduler.runUntil(holds, flag, limit, this.clocks.maskOf(clock)) };
  }

  private cannotStep(user: string): InputError {
    if (this.closed) return new InputError(`${user} was called after close. Start another simulation.`);
    if (this.signals.task === this.printing) return new InputError(`A print listener may not call ${user}.`);
    return new InputError(`A task may not call ${user}. Yield a number of cycles, a condition or a task instead.`);
  }

  /** An error at the line that called `entry`, unless `origin` says better. */
  private failure(
    message: string,
    entry: (...args: never[]) => unknown,
    origin?: Origin,
    culprits: readonly Leaf[] = [],
    reasons: readonly string[] = [],
  ): Error {
    const at = locate(origin ?? captureOrigin(entry));
    const details = [...reasons, this.hindsight.recent(culprits)];
    const error = failure(message, at, details.filter(Boolean).join("\n\n"));
    Error.captureStackTrace(error, entry);
    return error;
  }
}

interface Waited {
  readonly limit: number;
  /** -1 if the limit was reached. */
  readonly cycles: number;
}

const raiseLimit = "If it needs longer, raise `limit`.";

function treeOf(handles: unknown): Tree<Leaf> {
  return handles as Tree<Leaf>;
}
