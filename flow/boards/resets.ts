/** The reset that a board's top makes, and the clock on which each of the design's resets gets it. */
import {
  type ClockNet,
  type ClockTree,
  clockName,
  type Netlist,
  type NetPort,
  type NodeId,
  treeOf,
} from "../../hdl/backend.js";
import {
  Bool,
  blackBox,
  Clock,
  clockDomain,
  generateClock,
  indexBits,
  input,
  instance,
  output,
  reg,
  synchronize,
  UInt,
  waiveCrossing,
  when,
  withDomain,
} from "../../hdl/index.js";
import type { Wiring } from "./wiring.js";

/** An iCE40's block RAM reads as zero for the first few microseconds after the chip is configured. */
const resetMicroseconds = 10;
const fewestCycles = 4;
const slowMhz = 0.01;

/** How one of the design's resets gets the board's. */
export interface ResetPlan {
  readonly port: NetPort;
  /** The clock port, on a pin of its own, that it is synchronised to. */
  readonly clock?: NetPort;
  /** Set if it is also sampled by clocks that it cannot be synchronised to. */
  readonly warning?: string;
}

/** High from configuration, or from a press, for long enough. It rests on flip-flops powering up as 0. */
export function powerOnReset(mhz: number, pressed: Bool | undefined): Bool {
  return withDomain(clockDomain({}), () => {
    const cycles = Math.max(fewestCycles, Math.ceil(mhz * resetMicroseconds));
    const powerOnCount = reg(UInt(indexBits(cycles) + 1), { init: 0 });
    const resetting = powerOnCount.bit(powerOnCount.width - 1).not();
    when(resetting, () => powerOnCount.set(powerOnCount.add(1)));
    if (pressed !== undefined) when(synchronize(pressed), () => powerOnCount.set(0));
    return resetting;
  });
}

/** The same on the UP5K's own 10 kHz oscillator, for when a PLL takes the board's. */
export function slowPowerOnReset(pressed: Bool | undefined): Bool {
  const ports = { CLKLFPU: input(Bool), CLKLFEN: input(Bool), CLKLF: output(Clock) };
  const Oscillator = blackBox("SB_LFOSC", ports, { model: (io) => io.CLKLF.set(generateClock({ mhz: slowMhz })) });
  const resetOscillator = instance(Oscillator, { name: "resetOscillator" });
  resetOscillator.CLKLFPU.set(true);
  resetOscillator.CLKLFEN.set(true);
  return withDomain(clockDomain({ clock: resetOscillator.CLKLF }), () => powerOnReset(slowMhz, pressed));
}

/** The stages power up high, so that even a clock too slow to see the power-on reset gets two cycles of it. */
export function deliverReset({ warning }: ResetPlan, clock: Clock | undefined, reset: Bool): Bool {
  if (clock) return withDomain(clockDomain({ clock }), () => synchronize(reset, { init: true }));
  return warning ? waiveCrossing(reset, { reason: "the design gives one reset to several clocks" }) : reset;
}

/** A plan for the implicit reset, and for each reset port that has no pin. */
export function planResets(netlist: Netlist, wirings: readonly Wiring[], isOscillatorTaken: boolean): ResetPlan[] {
  const { flat } = netlist;
  const tree = treeOf(flat);
  const portsOf = (implicit: NetPort["implicit"], to: Wiring["to"]): NetPort[] => [
    ...flat.ports.filter((port) => implicit && port.implicit === implicit),
    ...wirings.filter((wiring) => wiring.to === to).map(({ port }) => port),
  ];
  const related = (isOscillatorTaken ? [] : portsOf("clock", "clock")).map(({ signal }) => tree.ofSignal(signal));
  return portsOf("reset", "reset").map((port) => {
    const { sampling, resetAtOnce } = clocksReachedBy(netlist, tree, port);
    const [only, ...more] = sampling.length > 0 ? sampling : resetAtOnce;
    const clock = portsOf(undefined, "input").find(
      ({ signal }) => only?.kind === "input" && only.signals.includes(signal),
    );
    if (clock && more.length === 0) return { port, clock };
    const strays = sampling.filter((each) => !related.includes(each)).map((each) => clockName(netlist, each));
    if (strays.length === 0) return { port };
    const warning =
      `The board makes ${port.implicit ? "the implicit reset" : port.name} on a clock that is not related to ` +
      `${strays.join(" or ")}, so registers there may leave reset on different edges. Make that domain with domainOn(clock).`;
    return { port, warning };
  });
}

/** Of each family, the clock that the others are made from. */
function clocksReachedBy(
  { flat }: Netlist,
  tree: ClockTree,
  port: NetPort,
): { sampling: ClockNet[]; resetAtOnce: ClockNet[] } {
  const waived = new Set(flat.signals.flatMap(({ waiver, driver }) => (waiver === undefined ? [] : [driver])));
  const isReached: boolean[] = [];
  for (const [node, { signal, args }] of flat.nodes.entries()) {
    isReached.push(signal === port.signal || (!waived.has(node) && args.some((arg) => isReached[arg])));
  }
  const families = { sync: new Set<NodeId | undefined>(), async: new Set<NodeId | undefined>() };
  const note = (kind: "sync" | "async", domain: number, nodes: readonly NodeId[]): void => {
    if (nodes.some((node) => isReached[node])) families[kind].add(tree.ofDomain(domain)?.family);
  };
  for (const { domain, next, init, synchronizer } of flat.registers) {
    const { reset, resetKind } = flat.domains[domain];
    if (synchronizer?.stage !== 0) note("sync", domain, [next]);
    if (reset !== undefined && init !== undefined) note(resetKind, domain, [reset]);
  }
  for (const { domain, enable } of flat.memories.flatMap(({ reads, writes }) => [...reads, ...writes])) {
    note("sync", domain, [enable]);
  }
  const rootsOf = (kind: "sync" | "async"): ClockNet[] => tree.clocks.filter(({ node }) => families[kind].has(node));
  return { sampling: rootsOf("sync"), resetAtOnce: rootsOf("async") };
}
