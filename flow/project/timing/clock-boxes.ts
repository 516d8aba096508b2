/** What a black box does to a clock, as far as its name and its Verilog show. */
import { flatten, type Netlist, type NetModule, treeOf } from "../../../hdl/backend.js";
import { groupsOf } from "../../boxes/groups.js";
import type { ExportedDesign } from "../../export-design.js";
import { clockBoxesOf } from "./places.js";

const pll = /pll|mmcm|clk_wiz/i;
const buffer = /buf|^SB_(GB|IO)|^DCC|clkctrl|clkena/i;

/** Its name, and its Verilog with no comments. */
export function textOfBox({ name, blackBox }: NetModule): string {
  const sources = groupsOf(blackBox ? [{ name, blackBox }] : []).flatMap(({ texts }) => [...texts.values()]);
  return [name, ...sources.map(({ code }) => code)].join("\n");
}

/**
 * A model may hand its input on where the real box makes another clock, and then every period behind it would be wrong.
 * Such outputs become those of a box with no model. The signals keep their numbers, and the Verilog is the same.
 */
export function withoutStandInClocks(design: ExportedDesign): ExportedDesign {
  const { flat, modules } = design.netlist;
  const tree = treeOf(flat);
  const cuts = new Map<NetModule, NetModule>();
  for (const { module, inputs, outputs } of clockBoxesOf(design, (signal) => tree.ofSignal(signal))) {
    const families = new Set([...inputs.keys()].map((clock) => clock?.family));
    const made = [...outputs.keys()];
    if (made.some((clock) => clock?.kind === "generated")) continue;
    const isHandedOn = made.some((clock) => clock && inputs.has(clock));
    const isUnseen = module.blackBox?.files.length === 0;
    const isStandIn = isUnseen
      ? (pll.test(module.name) && made.some((clock) => families.has(clock?.family))) ||
        (isHandedOn && !buffer.test(module.name))
      : isHandedOn && pll.test(textOfBox(module));
    if (isStandIn) cuts.set(module, withLooseClocks(module));
  }
  if (cuts.size === 0) return design;
  const cut = modules.map((module) => cuts.get(module) ?? module);
  const netlist: Netlist = { modules: cut, flat: flatten(cut).flat };
  return { ...design, netlist };
}

function withLooseClocks(box: NetModule): NetModule {
  const nodes = [...box.nodes];
  const signals = box.signals.map((signal) => {
    if (signal.role !== "output" || signal.kind !== "clock") return signal;
    return { ...signal, driver: nodes.push({ op: "constant", width: 1, args: [], value: 0n }) - 1 };
  });
  return { ...box, nodes, signals };
}
