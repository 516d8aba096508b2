/** How long a clock that logic makes takes, in edges of the clocks that it is made from. */
import { type ClockNet, type FlatNetlist, stateOf, treeOf } from "../../hdl/backend.js";
import { resetInputs, resetSource } from "../power-up.js";
import type { Clocks } from "./clocks.js";
import { readBy } from "./cones.js";
import type { DerivedClock } from "./followed.js";

const leastPatience = 100_000;

/** How a clock depends on one source clock. */
interface Span {
  /** The source's cycles in one of its own. */
  readonly each: number;
  /** Whether it may rise as the source falls. */
  readonly needsFall: boolean;
}

/**
 * For each group, the rises through which a reset must last, so that every clock with a known ratio has `edges` of its
 * own. A gate counts as open. A divider that the reset holds still is not waited for.
 */
export function risesInReset(flat: FlatNetlist, clocks: Clocks, edges: number): number[] {
  const { groups, timeline } = clocks;
  const rises = groups.map((group) => (timeline.running.includes(group) ? edges : 0));
  if (!clocks.levelsMatter || edges === 0) return rises;
  const resets = resetInputs(flat);
  const isHeld = ({ node }: ClockNet): boolean =>
    readBy(flat, [node]).some((signal) => {
      const { domain, register } = stateOf(flat, signal) ?? {};
      if (domain?.reset === undefined || register?.init === undefined) return false;
      return resets.has(resetSource(flat, domain.reset).signal ?? -1);
    });
  const used = new Set([...flat.domains.keys()].map((domain) => treeOf(flat).ofDomain(domain)));
  const spans = new Map<ClockNet, Map<number, Span>>();
  for (const clock of treeOf(flat).clocks) {
    const own = new Map<number, Span>();
    const group = clocks.groupOf(flat.nodes[clock.node].signal);
    if (group) own.set(groups.indexOf(group), { each: 1, needsFall: false });
    const stands = clock.kind === "divided" && (!clock.ratio || isHeld(clock));
    for (const parent of group || stands ? [] : clock.parents) {
      for (const [index, span] of spans.get(parent) ?? []) {
        const each = Math.max(span.each * (clock.ratio?.divide ?? 1), own.get(index)?.each ?? 0);
        own.set(index, { each, needsFall: span.needsFall || inverts(flat, clock) });
      }
    }
    spans.set(clock, own);
    if (!used.has(clock)) continue;
    for (const [index, { each, needsFall }] of own) {
      rises[index] = Math.max(rises[index], edges * each + (needsFall && !groups[index].isHigh ? 1 : 0));
    }
  }
  return rises;
}

/** For how many cycles of the main clock to wait for an edge. */
export function patienceFor(flat: FlatNetlist, clocks: Clocks, derived: DerivedClock): number {
  const [main] = clocks.groups;
  const node = derived.find(flat);
  let clock = treeOf(flat).clocks.find((each) => each.node === node);
  let cycles = 1;
  for (; clock && !clocks.groupOf(flat.nodes[clock.node].signal); [clock] = clock.parents) {
    cycles *= clock.ratio?.divide ?? 1;
  }
  const source = (clock && clocks.groupOf(flat.nodes[clock.node].signal)) ?? main;
  return Math.max(leastPatience, Math.ceil((2 * cycles * source.period) / main.period));
}

/** Whether a clock may rise when its parent falls: all but a divider, and a plain `and` or `or` with the parent. */
function inverts({ nodes }: FlatNetlist, { kind, node, parents }: ClockNet): boolean {
  const { op, args } = nodes[node];
  if (kind === "gated") return (op !== "and" && op !== "or") || !args.includes(parents[0].node);
  return kind !== "divided";
}
