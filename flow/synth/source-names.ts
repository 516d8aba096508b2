import type { FlatNetlist, SignalId } from "../../hdl/backend.js";
import type { ExportedDesign } from "../export-design.js";

/** A register, or a memory with its read ports. */
export type State = { readonly name: string } & ({ readonly signal: SignalId } | { readonly memory: number });

/** The way back from the names in a flattened netlist of gates to the design's own signals and instances. */
export class SourceNames {
  readonly flat: FlatNetlist;
  readonly signals: ReadonlyMap<string | undefined, SignalId>;
  /** Each scope by its instance path. The top's is empty. */
  readonly scopes = new Map<string, number>([["", 0]]);
  private readonly memories: ReadonlyMap<string | undefined, number>;

  constructor({ netlist: { flat }, verilog }: ExportedDesign) {
    this.flat = flat;
    this.signals = new Map(verilog.signals.map((name, signal) => [name, signal]));
    this.memories = new Map(verilog.memories.map((name, memory) => [name, memory]));
    for (const [signal, { role, scope = 0 }] of flat.signals.entries()) {
      const name = verilog.signals[signal];
      if (name && (role === "input" || role === "output")) this.scopes.set(parentOf(name), scope);
    }
  }

  /** The innermost instance that a name lies in. */
  scopeOf(name: string): number {
    let path = parentOf(name);
    while (!this.scopes.has(path)) path = parentOf(path);
    return this.scopes.get(path) ?? 0;
  }

  /** The memory behind a RAM cell such as `tags.0.1`, or behind a word of flip-flops such as `tags[3]`. */
  memoryOf(name: string): State | undefined {
    for (let path = name.replace(/\[\d+\]$/, ""); path !== ""; path = parentOf(path)) {
      const memory = this.memories.get(path);
      if (memory !== undefined) return { name: path, memory };
    }
    return undefined;
  }

  /** The state that one of a net's names stands for. */
  stateOf(names: readonly string[]): State | undefined {
    for (const name of names) {
      const signal = this.signals.get(name) ?? -1;
      if (["register", "readData"].includes(this.flat.signals[signal]?.role)) return { name, signal };
    }
    return names.map((name) => this.memoryOf(name)).find(Boolean);
  }
}

function parentOf(name: string): string {
  return name.slice(0, Math.max(0, name.lastIndexOf(".")));
}
