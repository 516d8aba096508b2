/** Decides where a word is worked out: once ahead of all its uses, or apart in each of the rare arms that need it. */
import { type Branch, meet, type Place, type Region, type Statement } from "./statement.js";

/** What one more copy of an operation costs, as a share of running it in every cycle. It bounds the code's growth. */
const copyCost = 0.06;

/** Uses that share one copy, and the innermost region that holds them all. */
export interface Group {
  readonly place: Place;
  readonly uses: readonly Statement[];
}

export function together(uses: readonly Statement[]): Group {
  return { place: (uses as readonly Place[]).reduce(meet), uses };
}

function costOf(groups: readonly Group[]): number {
  return groups.reduce((sum, { place }) => sum + place.region.share + copyCost, 0);
}

export function cheapestGroups(uses: readonly Statement[]): Group[] {
  const one = [together(uses)];
  const { region } = one[0].place;
  if (region.share < copyCost || uses.some((use) => use.region === region)) return one;
  const byArm = new Map<Region, Statement[]>();
  for (const use of uses) {
    let arm = use.region;
    while (arm.depth > region.depth + 1) arm = (arm.parent as Branch).region;
    if (byArm.get(arm)?.push(use) === undefined) byArm.set(arm, [use]);
  }
  const several = [...byArm.values()].flatMap(cheapestGroups);
  return costOf(several) < costOf(one) ? several : one;
}
