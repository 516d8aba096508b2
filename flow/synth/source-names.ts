import type { FlatNetlist, SignalId } from "../../hdl/backend.js";
import type { ExportedDesign } from "../export-design.js";
import { followedBoxes, type InnerModule } from "./insides.js";

/** A register, or a memory with its read ports. */
export type State = { readonly name: string } & ({ readonly signal: SignalId } | { readonly memory: number });

/** The way back from the names in a flattened netlist of gates to the design's own signals and instances. */
export class SourceNames {
  readonly flat: FlatNetlist;
  readonly signals: ReadonlyMap<string | undefined, SignalId>;
  /** Each scope by its instance path. The top's is empty. */
  readonly scopes = new Map<string, number>([["", 0]]);
  /** For each scope of the netlist, and then for each instance inside an imported module. */
  readonly tree: { readonly parent?: number; readonly module: string }[];
  /** The scopes of black boxes, and those inside them. */
  readonly boxes = new Set<number>();
  /** Those of them that are imported. */
  private readonly followed = new Set<number>();
  private readonly innerRegisters = new Set<string>();
  private readonly memories: ReadonlyMap<string | undefined, number>;
  /** The ports of every instance, black boxes too. */
  private readonly ports = new Map<string, { readonly scope: number; readonly isOutput: boolean }>();

  constructor(design: ExportedDesign, insides?: InnerModule) {
    const { netlist, verilog } = design;
    const { flat, modules } = netlist;
    this.flat = flat;
    this.tree = flat.scopes.map(({ parent, module }) => ({ parent, module: modules[module].name }));
    this.signals = new Map(verilog.signals.map((name, signal) => [name, signal]));
    this.memories = new Map(verilog.memories.map((name, memory) => [name, memory]));
    for (const [scope, path] of verilog.instances.entries()) {
      if (!path) continue;
      this.scopes.set(path, scope);
      const { blackBox, ports, signals } = modules[flat.scopes[scope].module];
      if (blackBox) this.boxes.add(scope);
      for (const { name, signal } of blackBox ? ports : []) {
        this.ports.set(`${path}.${name}`, { scope, isOutput: signals[signal].role === "output" });
      }
    }
    for (const [signal, { role, scope = 0 }] of flat.signals.entries()) {
      const name = verilog.signals[signal];
      if (name && (role === "input" || role === "output")) this.ports.set(name, { scope, isOutput: role === "output" });
    }
    const followed = followedBoxes(design);
    for (const [path, scope] of [...this.scopes]) {
      const steps = path === "" ? [] : path.split(".");
      const module = steps.reduce((outer, step) => outer?.instances.get(step), insides);
      if (module && followed.has(flat.scopes[scope].module)) this.follow(path, scope, module);
    }
  }

  private follow(boxPath: string, box: number, top: InnerModule): void {
    const waiting = [{ prefix: boxPath && `${boxPath}.`, scope: box, module: top }];
    for (const { prefix, scope, module } of waiting) {
      this.boxes.add(scope);
      this.followed.add(scope);
      // The ports of the top take in nothing that another scope makes.
      for (const name of prefix ? module.inputs : []) this.ports.set(prefix + name, { scope, isOutput: false });
      for (const name of module.outputs) this.ports.set(prefix + name, { scope, isOutput: true });
      for (const name of module.registers) this.innerRegisters.add(prefix + name);
      for (const [name, child] of module.instances) {
        const inner = this.tree.push({ parent: scope, module: child.name }) - 1;
        this.scopes.set(prefix + name, inner);
        waiting.push({ prefix: `${prefix}${name}.`, scope: inner, module: child });
      }
    }
  }

  /** The scope itself if the netlist has it, and else the imported module that it is inside. */
  ownScopeAround(start: number | undefined): number | undefined {
    let scope = start;
    while (scope !== undefined && scope >= this.flat.scopes.length) scope = this.tree[scope].parent;
    return scope;
  }

  isImported(name: string): boolean {
    return this.followed.has(this.scopeOf(name));
  }

  /** Of a net's names, the one by which an imported module assigns it on a clock. */
  innerRegisterOf(names: readonly string[]): string | undefined {
    return names.find((name) => this.innerRegisters.has(name));
  }

  isOutput(name: string): boolean {
    return this.ports.get(name)?.isOutput ?? false;
  }

  /** Where the net with these names starts: in the innermost instance that has it, and does not take it in by a port. */
  makerOf(names: readonly string[]): number | undefined {
    const takers = new Set(
      names.flatMap((name) => (this.ports.get(name)?.isOutput === false ? this.scopeOf(name) : [])),
    );
    const isMaker = (start: number): boolean => {
      let scope: number | undefined = start;
      while (scope !== undefined && !takers.has(scope)) scope = this.tree[scope].parent;
      return scope === undefined;
    };
    const makers = names.map((name) => this.scopeOf(name)).filter(isMaker);
    // Scopes are numbered outermost first.
    return makers.length > 0 ? Math.max(...makers) : undefined;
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
