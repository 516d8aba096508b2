import { findCrossings } from "../../clocks/crossings.js";
import { treeOf } from "../../clocks/tree.js";
import type { FlatNetlist, Netlist, NodeId } from "../../netlist/netlist.js";
import type { Finding } from "../finding.js";
import { divisorMistakes } from "./divisors.js";
import { outdatedFrequencies, wrongFrequencies } from "./frequencies.js";
import { glitchyClocks } from "./glitchy-clocks.js";
import { lockMistakes } from "./locks.js";
import { resetMistakes, unclockedResets } from "./resets.js";
import { synchronizerMistakes } from "./synchronizers.js";

const checksOfTree = [lockMistakes, unclockedResets, glitchyClocks, wrongFrequencies, outdatedFrequencies];

/** The mistakes with clocks, and between them. They show only in the whole design. */
export function clockMistakes(netlist: Netlist, isExported: boolean): Finding[] {
  const tree = hasOnlyBareClocks(netlist.flat) ? undefined : treeOf(netlist.flat);
  const crossings = findCrossings(netlist, tree);
  return [
    synchronizerMistakes(netlist, crossings),
    resetMistakes(netlist, crossings),
    ...(tree ? checksOfTree.map((check) => check(netlist, tree)) : []),
    divisorMistakes(netlist.flat, isExported),
  ].flat();
}

/** Whether no clock is made by logic, and none has a frequency. */
function hasOnlyBareClocks({ nodes, signals, domains }: FlatNetlist): boolean {
  const isSource = (node: NodeId): boolean => signals[nodes[node].signal ?? -1]?.kind === "clock";
  return (
    domains.every(({ clock }) => isSource(clock)) &&
    signals.every(({ kind, mhz, driver }) => kind !== "clock" || (!mhz && (driver === undefined || isSource(driver))))
  );
}
