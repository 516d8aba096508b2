import type { SignalId } from "../../../hdl/backend.js";
import type { Lowering } from "../words/lower.js";
import { type CheckPlace, checkEffects } from "./checks.js";
import { narrowed, type Phase, type Sequence, stores } from "./effect.js";
import { inInstanceOrder, isLarge } from "./instances.js";
import { memoryEffects } from "./memory-ports.js";
import { resetOf } from "./resets.js";
import { Updates } from "./updates.js";

/** For each domain, whether one of these clocks drives it. */
export function domainsOf({ netlist }: Lowering, clocks: readonly SignalId[]): boolean[] {
  return netlist.domains.map(({ clock }) => clocks.includes(netlist.nodes[clock].signal ?? -1));
}

/** All that a rising edge in the `active` domains does. */
export function edgeEffects(
  lowering: Lowering,
  checks: readonly CheckPlace[],
  active: readonly boolean[],
  looksIn: boolean,
): Phase[] {
  const { graph, netlist } = lowering;
  const byScope: Sequence[][] = netlist.scopes.map(() => []);
  const later: Sequence[] = [];

  const readAsync = new Set(netlist.nodes.map(({ memory }) => memory));
  for (const [memory, { scope = 0 }] of netlist.memories.entries()) {
    const effects = memoryEffects(lowering, memory, active, readAsync.has(memory));
    byScope[scope].push(effects.now);
    later.push(effects.later);
  }

  const updates = new Updates(graph);
  for (const register of netlist.registers.filter(({ domain }) => active[domain])) {
    const own = lowering.signal(register.signal);
    const effects = lowering.limbs(register.next).flatMap((limb, index) => updates.of(own[index], limb));
    // A reset overrides the ordinary stores instead of guarding them, so it costs the whole design one test.
    const reset = resetOf(lowering, register);
    if (reset) effects.push(...stores(narrowed([], reset.active), own[0].offset, reset.value));
    byScope[netlist.signals[register.signal].scope ?? 0].push(effects);
  }
  const { before, sequences } = checkEffects(lowering, checks, active, looksIn);
  return [...before, [...sequences, ...inInstanceOrder(netlist, byScope, graph.optimize && isLarge(netlist))], later];
}
