import type { Netlist, SignalId } from "../../hdl/backend.js";
import type { Clocks } from "../clocks.js";
import type { Machine } from "../engine.js";
import { Replay } from "./replay.js";
import { keptOf, RowLayout } from "./row-layout.js";

/** The design just before one edge. */
export interface Sample {
  readonly cycle: number;
  /** The clocks that rose, as `Clocks.maskOf` gives them. */
  readonly mask: number;
  /** Whether an inner signal was forced, so that the netlist does not tell what the logic gave. */
  readonly wasForced: boolean;
  /** The bits of a signal, if they were kept. */
  readonly read: (signal: SignalId) => bigint | undefined;
}

export interface HistoryOptions {
  /** How many cycles a failure shows. */
  readonly depth: number;
  /** Whether the machine is the built-in one, whose state is always in its words. */
  readonly isBuiltIn: boolean;
}

/** More edges are kept than are shown, to say when a register was written; fewer if they would take over a mebibyte. */
const keptCycles = 100;
const keptWords = 2 ** 18;
/** Of a clock that is faster still, the history is short. */
const mostEdgesInCycle = 64;
/** Joins the mask of a sample that was taken under a force. No clock has this bit. */
const forcedBit = 1 << 30;

/** The values before each of the last edges. */
export class History {
  readonly depth: number;
  /** Whether it has the registers, and not just the ports. */
  readonly hasState: boolean;
  /** Whether `take` needs the outputs settled. */
  needsOutputs: boolean;
  /** The last cycle in which the test wrote a memory, which no sample shows. */
  memoryWrittenIn = -1;
  private readonly keepsOutputs: boolean;
  private forced = 0;
  private rowSize: number;
  private readonly replay: Replay | undefined;
  private readonly layout: RowLayout;
  private readonly stride: number;
  /** One row more than can be read, for the edge that is under way. */
  private readonly capacity: number;
  private readonly rows: Uint32Array;
  private readonly cycles: Float64Array;
  private readonly masks: Int32Array;
  private next = 0;

  constructor(netlist: Netlist, machine: Machine, clocks: Clocks, { depth, isBuiltIn }: HistoryOptions) {
    const { flat } = netlist;
    const kept = depth === 0 ? { state: [], ports: [], derived: [] } : keptOf(flat, isBuiltIn);
    const [main] = clocks.groups;
    const edges = clocks.groups.reduce((sum, { period }) => sum + Math.ceil(main.period / period), 0);
    const edgesInCycle = Math.min(edges, mostEdgesInCycle);
    this.depth = depth;
    this.hasState = isBuiltIn;
    this.layout = new RowLayout(flat, machine, kept);
    this.stride = this.layout.fullSize;
    this.rowSize = this.layout.leanSize;
    this.keepsOutputs = !isBuiltIn || kept.ports.length > 0;
    this.needsOutputs = this.keepsOutputs;
    const affordable = Math.min(keptCycles * edgesInCycle, Math.floor(keptWords / (this.stride + 1)));
    this.capacity = 1 + (depth === 0 ? 0 : Math.max(depth * edgesInCycle, affordable));
    this.rows = new Uint32Array(this.capacity * this.stride);
    this.cycles = new Float64Array(this.capacity);
    this.masks = new Int32Array(this.capacity);
    this.replay = isBuiltIn && depth > 0 ? new Replay(netlist, machine, clocks.signalsOf(1), kept) : undefined;
  }

  /** Copies the values before an edge. This runs in every cycle of a test. */
  take(): void {
    this.layout.copyTo(this.rows, this.next * this.stride, this.rowSize);
  }

  /** Keeps what was taken, now that its edge has been made. */
  keep(cycle: number, mask: number): void {
    const { next } = this;
    this.cycles[next] = cycle;
    this.masks[next] = mask | this.forced;
    this.next = next + 1 === this.capacity ? 0 : next + 1;
  }

  /** Makes a run that takes no samples, and returns its edges. */
  runFreely(cycle: number, run: () => number): number {
    return this.replay && !this.forced ? this.replay.record(cycle, run) : run();
  }

  setForced(isForced: boolean): void {
    this.forced = isForced ? forcedBit : 0;
    this.rowSize = isForced ? this.layout.fullSize : this.layout.leanSize;
    this.needsOutputs = isForced || this.keepsOutputs;
  }

  clear(): void {
    this.masks.fill(0);
  }

  /** The edges that lead without a gap to `cycle`, newest first. Those that ran freely are worked out when reached. */
  *before(cycle: number): Generator<Sample> {
    const { capacity, stride } = this;
    let now = cycle;
    for (let age = 1, given = 0; given < capacity - 1; ) {
      const index = (this.next - age + capacity) % capacity;
      const mask = this.masks[index] & ~forcedBit;
      if (mask !== 0 && this.cycles[index] + (mask & 1) === now) {
        const wasForced = mask !== this.masks[index];
        const row = this.rows.subarray(index * stride, index * stride + (wasForced ? stride : this.layout.leanSize));
        now = this.cycles[index];
        age++;
        given++;
        yield { cycle: now, mask, wasForced, read: (signal) => this.layout.read(row, signal) };
      } else {
        const replayed = this.replay?.before(now, capacity - 1 - given) ?? [];
        if (replayed.length === 0) return;
        now -= replayed.length;
        given += replayed.length;
        yield* replayed;
      }
    }
  }
}
