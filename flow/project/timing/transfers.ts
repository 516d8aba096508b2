/** Paths between related clocks. */
import {
  type ClockNet,
  describeLocation,
  locate,
  modelScopes,
  type NetMemory,
  type NetSignal,
  type NodeId,
  spellFlat,
} from "../../../hdl/backend.js";
import type { DesignClocks } from "../../clock-speeds.js";
import type { ExportedDesign } from "../../export-design.js";

/** One of the paths from a clock's state to another's. */
export interface Transfer {
  readonly from: ClockNet;
  readonly to: ClockNet;
  readonly source: NetSignal;
  readonly target: NetSignal | NetMemory;
  /** Set if all of them end at a synchroniser or a reset, where a cycle more or less does no harm. */
  readonly isTolerant: boolean;
}

export function transfersOf({ netlist }: ExportedDesign, { tree }: DesignClocks): Transfer[] {
  if (tree.clocks.every(({ node, family }) => node === family)) return [];
  const { nodes, signals, registers, memories, domains } = netlist.flat;
  // For each node, some state of each clock that reaches it.
  const reaching: ReadonlyMap<ClockNet, NetSignal>[] = [];
  for (const { signal, args } of nodes) {
    const clock = tree.ofState(signal);
    const parts = [...new Set(args.map((arg) => reaching[arg]))].filter(({ size }) => size > 0);
    if (clock) reaching.push(new Map([[clock, signals[signal as number]]]));
    else reaching.push(parts.length === 1 ? parts[0] : new Map(parts.flatMap((part) => [...part])));
  }

  const isModel = modelScopes(netlist);
  const transfers = new Map<string, Transfer>();
  const sample = (target: Transfer["target"], domain: number, inputs: readonly NodeId[], isTolerant = false): void => {
    const to = tree.ofDomain(domain);
    if (!to || isModel[target.scope ?? 0]) return;
    for (const [from, source] of inputs.flatMap((input) => [...reaching[input]])) {
      const key = `${from.node} ${to.node}`;
      const isNews = transfers.get(key)?.isTolerant ?? true;
      if (isNews && from !== to && from.family === to.family)
        transfers.set(key, { from, to, source, target, isTolerant });
    }
  };
  for (const { signal, domain, next, init, synchronizer } of registers) {
    const { reset } = domains[domain];
    if (reset !== undefined && init !== undefined) sample(signals[signal], domain, [reset], true);
    sample(signals[signal], domain, [next], synchronizer !== undefined);
  }
  for (const memory of memories) {
    for (const { domain, enable, address } of memory.reads) sample(memory, domain, [enable, address]);
    for (const { domain, enable, address, data, mask = [] } of memory.writes) {
      sample(memory, domain, [enable, address, data, ...mask]);
    }
  }
  return [...transfers.values()];
}

/** How many registers lie between a clock and its source, and which of the source's edges moves it. */
function stepsOf(clock: ClockNet): { registers: number; isOnFall: boolean } {
  let registers = 0;
  let isOnFall = false;
  for (let at = clock; at.parents.length > 0 && at.kind !== "generated"; at = at.parents[0]) {
    if (at.kind === "divided") registers++;
    isOnFall = at.kind !== "divided" && isOnFall !== (at.kind === "inverted");
  }
  return { registers, isOnFall };
}

/** A warning for each register-made clock whose state samples values that change on the very edge that makes it. */
export function lateSamples(design: ExportedDesign, clocks: DesignClocks, transfers: readonly Transfer[]): string[] {
  const { flat, modules } = design.netlist;
  const late = transfers.filter(({ from, to, isTolerant }) => {
    const launch = stepsOf(from);
    const capture = stepsOf(to);
    return !isTolerant && launch.registers < capture.registers && launch.isOnFall === capture.isOnFall;
  });
  const spell = (named: Transfer["target"]): string => spellFlat(flat, modules, named);
  return [...new Map(late.map((transfer) => [transfer.to, transfer])).values()].map(({ from, to, source, target }) => {
    const location = locate(target.origin);
    return (
      `${location ? `${describeLocation(location)}: ` : ""}${spell(target)} is clocked by ${clocks.nameOf(to)}, which a ` +
      `register makes, and samples ${spell(source)} of ${clocks.nameOf(from)}. If that changes on the same edge, ` +
      "simulation sees its new value, and timed hardware its old one. Change it on other edges only, or use an enable " +
      "in place of the clock."
    );
  });
}
