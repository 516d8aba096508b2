import type { NetCheck } from "../../../hdl/backend.js";
import { control, slotBytes } from "../layout.js";
import type { Lowering } from "../words/lower.js";
import { type Effect, narrowed, type Sequence, stores } from "./effect.js";

/** Where a check leaves what the host reads: its 64-bit count, or the values in its message. */
export interface CheckPlace {
  readonly count: number;
  readonly values: readonly { readonly node: number; readonly address: number; readonly width: number }[];
}

function counts({ kind }: NetCheck): boolean {
  return kind === "cover" || kind === "branch";
}

export function placeChecks({ netlist, graph: { layout } }: Lowering): CheckPlace[] {
  return netlist.checks.map((check) => ({
    count: layout.allocate(8),
    values: (counts(check) ? [] : check.message)
      .filter((part) => typeof part !== "string")
      .map(({ node }) => {
        const { width } = netlist.nodes[node];
        return { node, width, address: layout.allocate(slotBytes(width)) };
      }),
  }));
}

/** What the checks in the `active` domains do on an edge. Reports keep the order of the checks. */
export function checkEffects(
  lowering: Lowering,
  places: readonly CheckPlace[],
  active: readonly boolean[],
): Sequence[] {
  const { graph, netlist } = lowering;
  const reports: Effect[] = [];
  const sequences: Sequence[] = [reports];
  netlist.checks.forEach((check, index) => {
    if (!active[check.domain]) return;
    const { count, values } = places[index];
    const enabled = narrowed([], lowering.bit(check.enable));
    const guard = check.kind === "printf" ? enabled : narrowed(enabled, lowering.bit(check.condition), counts(check));
    if (counts(check)) {
      sequences.push(stores(guard, count, [graph.binary("add", graph.state(count, 64), 1)]));
      return;
    }
    for (const { node, address } of values) reports.push(...stores(guard, address, lowering.limbs(node)));
    if (check.kind !== "printf") reports.push(...stores(guard, control.failed, [graph.constant(false, 1)]));
    reports.push({ guard, action: { kind: "report", check: index }, args: [] });
  });
  return sequences;
}
