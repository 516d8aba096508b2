/** A free run keeps no history. If one is wanted after all, a second machine runs it again from a copy of its start. */
import type { Netlist, SignalId } from "../../hdl/backend.js";
import { builtIn } from "../compile/index.js";
import type { Machine, MemoryView } from "../engine.js";
import type { Sample } from "./history.js";
import { type Kept, RowLayout, spanOf } from "./row-layout.js";

type Cells = MemoryView["cells"];

/** Copying is paid for by the edges that runs make, so that it never slows them by more than a few percent. */
const bytesForAnEdge = 4;
const startingCredit = 2 ** 24;
/** Running more edges than this again would hold up a failure's message. */
const longestReplay = 2 ** 22;

export class Replay {
  private state: readonly Cells[] | undefined = undefined;
  private copy: readonly Cells[] | undefined = undefined;
  private bytes = 0;
  private credit = startingCredit;
  /** The cycles that the copy leads through. */
  private start = 0;
  private end = 0;
  private twin: { readonly machine: Machine; readonly step: (edges: number) => number } | undefined = undefined;

  constructor(
    private readonly netlist: Netlist,
    private readonly machine: Machine,
    private readonly clocks: readonly SignalId[],
    private readonly kept: Kept,
  ) {}

  /** Makes a free run from `cycle`, and returns its edges. */
  record(cycle: number, run: () => number): number {
    this.start = cycle;
    this.end = this.copyState() ? cycle + longestReplay : cycle;
    const made = run();
    this.end = Math.min(this.end, cycle + made);
    this.credit = Math.min(this.credit + bytesForAnEdge * made, startingCredit);
    return made;
  }

  /** Up to `count` edges of the last free run that lead to `cycle`, newest first. */
  before(cycle: number, count: number): Sample[] {
    if (cycle <= this.start || cycle > this.end) return [];
    this.twin ??= this.startTwin();
    const { machine, step } = this.twin;
    for (const [index, cells] of this.stateOf(machine).entries()) cells.set(this.copy?.[index] ?? []);
    const first = Math.max(this.start, cycle - count);
    for (let left = first - this.start; left > 0; ) left -= step(left);
    const layout = new RowLayout(this.netlist.flat, machine, this.kept);
    const samples: Sample[] = [];
    for (let now = first; now < cycle; now++) {
      const row = new Uint32Array(layout.leanSize);
      machine.settle();
      layout.copyTo(row, 0, row.length);
      step(1);
      samples.push({ cycle: now, mask: 1, wasForced: false, read: (signal) => layout.read(row, signal) });
    }
    return samples.reverse();
  }

  private startTwin(): NonNullable<Replay["twin"]> {
    const machine = builtIn.start(this.netlist, { onCheck: () => {} });
    return { machine, step: this.clocks.length > 0 ? machine.stepper(this.clocks) : (edges) => edges };
  }

  private copyState(): boolean {
    if (!this.state) {
      this.state = this.stateOf(this.machine);
      this.bytes = this.state.reduce((sum, cells) => sum + cells.byteLength, 0);
    }
    if (this.bytes > this.credit) return false;
    this.credit -= this.bytes;
    if (this.copy) for (const [index, cells] of this.state.entries()) this.copy[index].set(cells);
    else this.copy = this.state.map((cells) => cells.slice());
    return true;
  }

  /** The inputs, registers and read ports, and then each memory. */
  private stateOf(machine: Machine): Cells[] {
    const { flat } = this.netlist;
    const { start, end } = spanOf(flat, machine, this.kept.state);
    return [machine.words.subarray(start, end), ...flat.memories.map((_, index) => machine.memory(index).cells)];
  }
}
