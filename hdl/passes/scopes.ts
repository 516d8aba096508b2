import type { FlatNetlist } from "../netlist/netlist.js";
import type { Origin } from "../source/origin.js";

/** Where a scope was placed, and each one around it. A module is built once, so its own origins know only the first. */
export function placesOf({ scopes }: FlatNetlist, scope = 0): (Origin | undefined)[] {
  const places: (Origin | undefined)[] = [];
  for (let { instance, parent } = scopes[scope]; instance; { instance, parent } = scopes[parent ?? 0]) {
    places.push(instance.origin);
  }
  return places;
}
