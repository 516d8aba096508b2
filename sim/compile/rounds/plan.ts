/** Decides who takes part in each round of an instant, and where a loop must take over. */
import { coneOf, type FlatNetlist } from "../../../hdl/backend.js";
import type { Actor } from "./actors.js";
import type { Influence } from "./influence.js";

export interface Plan {
  /** Those that can act in each of the first rounds. */
  readonly unrolled: readonly (readonly Actor[])[];
  /** Those that can act in any later one. */
  readonly looped: readonly Actor[];
}

const mostUnrolledRounds = 128;
/** In nodes and registers. It keeps an instant's code in proportion to the design. */
const allowance = { base: 1000, copies: 3 };

/** The first round is never looped. */
export function planRounds(netlist: FlatNetlist, influence: Influence, first: readonly Actor[]): Plan {
  const workOf = (actors: readonly Actor[]): number =>
    coneOf(
      netlist,
      actors.flatMap(({ work }) => work),
    ).size + actors.reduce((sum, { signals }) => sum + signals.length, 0);
  let room = allowance.base + allowance.copies * (netlist.nodes.length + netlist.registers.length);
  const rounds: (readonly Actor[])[] = [];
  let next = first;
  while (next.length > 0 && rounds.length < mostUnrolledRounds) {
    room -= workOf(next);
    if (room < 0 && rounds.length > 0) break;
    rounds.push(next);
    next = influence.after(next);
  }
  if (next.length === 0) return { unrolled: rounds, looped: [] };

  const seen = new Set<Actor>();
  const firstRepeat = rounds.findIndex((actors, index) => {
    const known = seen.size;
    if (index > 0) for (const actor of actors) seen.add(actor);
    return index > 0 && seen.size < known + actors.length;
  });
  const unrolled = firstRepeat < 0 ? rounds : rounds.slice(0, firstRepeat);
  return { unrolled, looped: influence.everAfter(unrolled[unrolled.length - 1]) };
}
