import { elaborate, type Netlist } from "../hdl/backend.js";
import type { Module } from "../hdl/index.js";
import { Variants } from "../hdl/watching/variants.js";
import { requireModels } from "./black-boxes.js";
import type { Clocks } from "./clocks.js";
import { builtIn } from "./compile/index.js";
import type { MachineOptions } from "./engine.js";
import { Hierarchy } from "./hierarchy.js";
import { innerHandles } from "./inner.js";
import type { Leaf, Tree } from "./leaf.js";
import { SimulatedMemory } from "./memory.js";
import type { SimulateOptions } from "./options.js";
import { PortHandles, type PortShape } from "./ports.js";
import { Signals } from "./signals.js";
import { Vcd } from "./vcd/vcd.js";

/** A design on its engine, and the way to each thing in it by name. */
export class RunningDesign {
  readonly netlist: Netlist;
  readonly signals: Signals;
  readonly io: unknown;
  /** A leaf for each of the netlist's ports. */
  readonly ports: readonly Leaf[];
  private readonly handles = new Map<string, Tree<Leaf>>();
  private names: Hierarchy | undefined = undefined;

  constructor(module: Module, options: SimulateOptions, listeners: Omit<MachineOptions, "optimize">) {
    const { engine = builtIn, optimize } = options;
    this.netlist = elaborate(module, { branches: options.coverage });
    if (engine === builtIn) requireModels(this.netlist);
    const { flat } = this.netlist;
    this.signals = new Signals(engine.start(this.netlist, { ...listeners, optimize }), flat);
    const { io, leaves } = new PortHandles(module.ports as Record<string, PortShape>, flat, this.signals);
    this.io = io;
    this.ports = leaves;
  }

  signal(path: string): Tree<Leaf> {
    const handle =
      this.handles.get(path) ??
      this.ports.find(({ name }) => name === path) ??
      innerHandles(path, this.hierarchy().findSignals(path), this.netlist.flat, this.signals, this.ports);
    this.handles.set(path, handle);
    return handle;
  }

  /** `onWrite` hears whenever the test may change the contents. */
  memory(path: string, onWrite?: () => void): SimulatedMemory {
    const index = this.hierarchy().findMemory(path);
    return new SimulatedMemory(this.signals, path, index, this.netlist.flat.memories[index], onWrite);
  }

  vcd(clocks: Clocks["groups"]): Vcd {
    return new Vcd(this.netlist.flat, this.hierarchy(), this.signals.machine, clocks);
  }

  hierarchy(): Hierarchy {
    this.names ??= new Hierarchy(this.netlist, () => new Variants(this.netlist));
    return this.names;
  }
}
