import { InputError } from "../input-error.js";
import type { NetModule, NetPort, NetSignal, SignalId } from "../netlist/netlist.js";
import { nameOf } from "../source/names.js";
import type { Definition } from "./definition.js";
import { legalName, Namespace } from "./identifiers.js";
import { cppWords } from "./keywords.js";
import { Net } from "./net.js";
import type { Pads } from "./pads.js";

/** The nets of one module. Ports choose their names first, then instances, memories and signals. */
export class ModuleNames {
  readonly namespace: Namespace = new Namespace();
  /** Every net, in the order of its making. */
  readonly nets: Net[] = [];
  /** Absent for a signal that the text has no need of. An output and the register of the same name share a net. */
  readonly signals: (Net | undefined)[] = [];
  readonly ports: readonly string[];
  readonly instances: readonly string[];
  readonly memories: readonly Net[];

  constructor(
    private readonly module: NetModule,
    definitions: readonly Definition[],
    private readonly pads: Pads,
    { isTop, keepAll }: { readonly isTop: boolean; readonly keepAll: boolean },
  ) {
    // Verilator warns of a signal that has the name of the scope around it: the top module's, or an instance's.
    if (isTop) this.namespace.reserve(legalName(module.name));
    this.ports = this.namePorts(isTop);
    this.instances = module.instances.map((instance) => {
      const { source, inside } = definitions[instance.module];
      const wanted = nameOf(instance) ?? source.name.charAt(0).toLowerCase() + source.name.slice(1);
      return this.namespace.claim(wanted, inside?.namespace);
    });
    this.memories = module.memories.map((memory) => {
      const net = this.add(nameOf(memory) ?? "_memory", memory.width, memory);
      if (memory.readDuringWrite === "forbidden") net.attributes = { no_rw_check: true, ...net.attributes };
      // Yosys makes a register of a one-word memory anyway, and warns unless it is asked to.
      if (memory.depth === 1) net.attributes = { mem2reg: true, ...net.attributes };
      return Object.assign(net, { keyword: "reg", depth: memory.depth });
    });
    this.nameSignals(definitions, keepAll);
  }

  /** A new net, with the free name nearest to `wanted`. */
  add(wanted: string, width: number, details?: ConstructorParameters<typeof Net>[2]): Net {
    const net = new Net(this.namespace.claim(wanted), width, details);
    this.nets.push(net);
    return net;
  }

  net(signal: SignalId): Net {
    const net = this.signals[signal];
    if (net) return net;
    throw new InputError(
      `${this.module.name} reads the out or enable of a black box's pad, which Verilog cannot see. Read its in instead.`,
    );
  }

  private namePorts(isTop: boolean): string[] {
    const pins = new Map<string, Net>();
    const add = (name: string, { signal }: NetPort, direction: Net["direction"]): Net => {
      const source = this.module.signals[signal];
      const net = this.add(isTop && cppWords.has(name) ? `${name}_` : name, source.width, source);
      this.signals[signal] = net;
      return Object.assign(net, { direction });
    };
    const pinOf = ({ pad }: NetPort): string | undefined =>
      pad && this.pads.real.has(pad.name) ? pad.name : undefined;
    for (const port of this.module.ports) {
      const pin = pinOf(port);
      if (pin === undefined) add(port.name, port, this.module.signals[port.signal].role as "input" | "output");
      else if (port.pad?.part === "in") pins.set(pin, add(pin, port, "inout"));
    }
    return this.module.ports.map((port) => (pins.get(pinOf(port) ?? "") ?? this.net(port.signal)).name);
  }

  private nameSignals(definitions: readonly Definition[], keepAll: boolean): void {
    const { signals, nodes, ports, instances, registers, memories } = this.module;
    const isRead = new Set(nodes.map((node) => node.signal));
    const wanted = new Map<SignalId, string>(ports.map((port) => [port.signal, port.name]));
    for (const [index, { module, connections }] of instances.entries()) {
      for (const [position, port] of definitions[module].source.ports.entries()) {
        wanted.set(connections[position], `${this.instances[index]}_${port.name}`);
      }
    }
    for (const [index, { reads }] of memories.entries()) {
      for (const { data } of reads) wanted.set(data, nameOf(signals[data]) ?? `${this.memories[index].name}_data`);
    }
    for (const port of ports) this.shareWithSource(port);

    const isNeeded = ({ role, driver, attributes }: NetSignal, id: SignalId): boolean => {
      if (driver === undefined || isRead.has(id) || attributes) return true;
      if (role === "childInput") return nodes[driver].statement !== undefined;
      return keepAll || role === "output" || nodes[driver].op !== "constant";
    };
    for (const [id, signal] of signals.entries()) {
      if (this.signals[id] || this.pads.omitted.has(id) || !isNeeded(signal, id)) continue;
      this.signals[id] = this.add(wanted.get(id) ?? nameOf(signal) ?? `_${signal.role}`, signal.width, signal);
    }

    for (const { reads } of memories) for (const { data } of reads) this.net(data).keyword = "reg";
    for (const { signal, synchronizer } of registers) {
      const net = this.net(signal);
      net.keyword = "reg";
      if (synchronizer) net.attributes = { ASYNC_REG: "TRUE", ...net.attributes };
    }
  }

  /** Makes `io.count.set(count)` one `output reg count`. */
  private shareWithSource({ signal, name }: NetPort): void {
    const { signals, nodes } = this.module;
    const net = this.signals[signal];
    const id = nodes[signals[signal].driver ?? -1]?.signal;
    if (!net || id === undefined || this.signals[id] || signals[id].attributes) return;
    const isLocal = ["register", "readData", "wire"].includes(signals[id].role);
    if (isLocal && nameOf(signals[id]) === name) this.signals[id] = net;
  }
}
