import { type FlatNetlist, type SignalId, simplify } from "../../hdl/backend.js";
import type { MachineOptions } from "../engine.js";
import { type CheckPlace, placeChecks } from "./effects/checks.js";
import { type Phase, stores } from "./effects/effect.js";
import { asyncResets } from "./effects/resets.js";
import type { Host } from "./function-writer.js";
import { control, Layout } from "./layout.js";
import { Assembly, createMemory, type HostFunction, type LinearMemory } from "./wasm/assembly.js";
import { Graph } from "./words/graph.js";
import { Lowering } from "./words/lower.js";
import { routinesIn } from "./words/routines.js";

/** A netlist with its memory: what all the code compiled for one machine shares. */
export class Design {
  readonly netlist: FlatNetlist;
  readonly layout: Layout;
  readonly graph: Graph;
  readonly lowering: Lowering;
  readonly checks: readonly CheckPlace[];
  readonly asyncResets: Phase;
  readonly memory: LinearMemory;
  readonly words: Uint32Array;
  private readonly host: Record<Host, HostFunction>;

  constructor(flat: FlatNetlist, { onCheck, optimize = true }: MachineOptions) {
    this.netlist = optimize ? simplify(flat) : flat;
    this.layout = new Layout(this.netlist);
    this.memory = createMemory(this.layout.totalBytes);
    this.words = new Uint32Array(this.memory.buffer);
    this.graph = new Graph(this.layout, optimize, this.memory.buffer);
    this.lowering = new Lowering(this.netlist, this.graph);
    this.checks = placeChecks(this.lowering);
    this.asyncResets = asyncResets(this.lowering);
    const report = (check: number): void => {
      const values = this.checks[check].values.map(({ address, width }) => this.read(address, width));
      onCheck({ check, values, edgesBefore: this.words[control.edges / 4] });
    };
    this.host = { ...routinesIn(this.memory.buffer), report };
  }

  newAssembly(): Assembly<Host> {
    return new Assembly(this.memory, this.host);
  }

  /** The effects that bring the slots of these signals up to date. State is always so, and needs none. */
  refresh(signals: readonly SignalId[], lowering = this.lowering): Phase {
    return signals.flatMap((id) => {
      const { driver } = this.netlist.signals[id];
      if (driver === undefined || this.netlist.nodes[driver].op === "signal") return [];
      return [stores([], this.layout.addressOf(id), lowering.limbs(driver))];
    });
  }

  read(address: number, width: number): bigint {
    const cells = this.words.subarray(address / 4, address / 4 + Math.ceil(width / 32));
    return cells.reduceRight((value, cell) => (value << 32n) | BigInt(cell), 0n);
  }
}
