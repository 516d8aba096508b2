/** The logic through which a test forces a module's signals. */

import type { NetDomain, NetModule, NetNode, NetSignal, NodeId, SignalId } from "../netlist/netlist.js";
import { verified } from "../netlist/verify.js";
import { type Run, runsOf } from "./wiring.js";

/** Registers that only a test writes. While `enable` is high a wire reads as `value`, and state holds still. */
export interface Switch {
  readonly enable: SignalId;
  readonly value?: SignalId;
}

/** No logic reads the wire that shows a net of imported Verilog, so that is forced where its bits come from. */
function sourcesOf({ netNames, nodes, signals }: NetModule, target: SignalId): Run[] {
  const { role, driver } = signals[target];
  return netNames && role === "wire" && driver !== undefined ? runsOf(nodes, driver) : [];
}

/** Whether a value agrees with those sources that are constants, and gives one that is repeated the same each time. */
export function canCarry(module: NetModule, target: SignalId, value: bigint): boolean {
  const levels = new Map<string, bigint>();
  for (const { node = -1, at, low, width } of sourcesOf(module, target)) {
    const constant = node < 0 ? 0n : module.nodes[node].value;
    for (let bit = 0; bit < width; bit++) {
      const key = `${node} ${low + bit}`;
      const wanted = (value >> BigInt(at + bit)) & 1n;
      const level = constant === undefined ? (levels.get(key) ?? wanted) : (constant >> BigInt(low + bit)) & 1n;
      if (level !== wanted) return false;
      levels.set(key, level);
    }
  }
  return true;
}

/** The module with a switch for each of `targets`. Their signals come after its own, in that order. */
export function withSwitches(
  module: NetModule,
  targets: readonly SignalId[],
): { module: NetModule; switches: Map<SignalId, Switch> } {
  const switches = new Map<SignalId, Switch>();
  if (targets.length === 0) return { module, switches };
  const [nodes, signals, domains] = [[...module.nodes], [...module.signals], [...module.domains]];
  const make = (op: NetNode["op"], width: number, ...args: NodeId[]): NodeId => nodes.push({ op, width, args }) - 1;
  const read = (signal: SignalId): NodeId =>
    nodes.push({ op: "signal", width: signals[signal].width, args: [], signal }) - 1;

  // A module need have no clock, so the switches get one that never rises.
  const clock = nodes.push({ op: "constant", width: 1, args: [], value: 0n }) - 1;
  const still = domains.push({ clock, resetKind: "sync", activeLow: false }) - 1;
  const added: NetModule["registers"][number][] = [];
  const declare = (name: string, width: number): SignalId => {
    const declared: NetSignal = { name, role: "register", kind: "uint", width };
    const signal = signals.push(declared) - 1;
    added.push({ signal, domain: still, next: read(signal), init: 0n });
    return signal;
  };

  const slice = (whole: NodeId, low: number, width: number): NodeId =>
    width === nodes[whole].width ? whole : nodes.push({ op: "slice", width, args: [whole], low }) - 1;
  /** Puts a wire between a node and all its readers, once. */
  const cuts = new Map<NodeId, SignalId>();
  const cut = (node: NodeId): SignalId => {
    if (!cuts.has(node)) {
      const { width } = nodes[node];
      const driver = nodes.push(nodes[node]) - 1;
      const signal = signals.push({ name: `cut_${node}`, role: "wire", kind: "uint", width, driver }) - 1;
      nodes[node] = { op: "signal", width, args: [], signal };
      cuts.set(node, signal);
    }
    return cuts.get(node) as SignalId;
  };

  for (const target of targets) {
    const { driver, width } = signals[target];
    const enable = declare(`forced_${target}`, 1);
    const value = driver === undefined ? undefined : declare(`forced_${target}_value`, width);
    switches.set(target, { enable, value });
    if (driver === undefined || value === undefined) continue;
    signals[target] = { ...signals[target], driver: make("mux", width, read(enable), read(value), driver) };
    for (const { node, at, low, width: taken } of sourcesOf(module, target)) {
      if (node === undefined || module.nodes[node].op === "constant") continue;
      const wire = cut(node);
      const { driver: whole, width: full } = signals[wire] as Required<NetSignal>;
      const forced = make("mux", taken, read(enable), slice(read(value), at, taken), slice(whole, low, taken));
      const above = low + taken < full ? [slice(whole, low + taken, full - low - taken)] : [];
      const parts = [...above, forced, ...(low > 0 ? [slice(whole, 0, low)] : [])];
      signals[wire] = { ...signals[wire], driver: parts.length > 1 ? make("concat", full, ...parts) : forced };
    }
  }

  const unless = (enable: SignalId, active: NodeId): NodeId => make("and", 1, active, make("not", 1, read(enable)));
  const masked = (domain: NetDomain, reset: NodeId, enable: SignalId): NetDomain => ({
    ...domain,
    reset: domain.activeLow ? make("or", 1, reset, read(enable)) : unless(enable, reset),
  });
  const registers = module.registers.map((register) => {
    const { signal, init, domain } = register;
    const enable = switches.get(signal)?.enable;
    if (enable === undefined) return register;
    const { reset } = domains[domain];
    const isReset = reset !== undefined && init !== undefined;
    return {
      ...register,
      next: make("mux", signals[signal].width, read(enable), read(signal), register.next),
      domain: isReset ? domains.push(masked(domains[domain], reset, enable)) - 1 : domain,
    };
  });
  const memories = module.memories.map((memory) => ({
    ...memory,
    reads: memory.reads.map((port) => {
      const enable = switches.get(port.data)?.enable;
      return enable === undefined ? port : { ...port, enable: unless(enable, port.enable) };
    }),
  }));
  const grown = { ...module, nodes, signals, domains, memories, registers: [...registers, ...added] };
  return { module: verified(grown, "withSwitches"), switches };
}
