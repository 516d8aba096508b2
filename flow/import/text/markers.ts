/**
 * Nets that rewrites add to a module, to carry through Yosys what it would lose. Nothing drives a marker's net, so
 * `net ? B : A` stays a cell, and that is then given a type that no pass knows.
 */
import type { Syntax } from "../../sources/outline.js";
import type { Draft } from "./draft.js";

const marker = (name: string) => ({ net: `ferrite$${name}`, type: new RegExp(`^ferrite_${name}$`) });

export const markers = {
  /** `B` has the nets of a block's edges, the clock lowest, and `A` the level that each rises or falls to. */
  edges: marker("edges"),
  /** `B` is one driver of a net that may have several. */
  drive: marker("drive"),
  /** `B` is what a net is while nothing drives it. */
  pull: marker("pull"),
  /** `B` is one driver of a `wand`, where Z counts as 1. */
  release: marker("release"),
  /** A literal, with 1 in `B` and 0 in `A` for each Z. */
  z: marker("z"),
};

export const markerPasses = Object.entries(markers).map(
  ([name, { net }]) => `chtype -set ferrite_${name} w:*${net} %co1 t:$mux %i`,
);

const declared = new WeakMap<Draft, Set<string>>();

/** Declares the net in a module if need be, and gives its name. */
export function markerIn(draft: Draft, unit: Syntax, kind: keyof typeof markers): string {
  return declare(draft, unit, markers[kind].net, "");
}

/** A net that is 0, which a front end does not see and Yosys's passes then do. */
export function neverIn(draft: Draft, unit: Syntax): string {
  return declare(draft, unit, "ferrite$never", " = 1'b0");
}

/** Adds an item at the start of a module. */
export function addItem(draft: Draft, unit: Syntax, text: string): void {
  const { end } = unit.head ?? unit;
  draft.replace({ start: end - 1, end }, { start: end - 1, end }, ` ${text} `);
}

function declare(draft: Draft, unit: Syntax, net: string, value: string): string {
  const known = declared.get(draft) ?? new Set();
  if (!known.has(`${unit.at} ${net}`)) addItem(draft, unit, `wire ${net}${value};`);
  declared.set(draft, known.add(`${unit.at} ${net}`));
  return net;
}

/** The module or interface around a node. A package can have no nets. */
export function holderOf(around: readonly Syntax[]): Syntax | undefined {
  const unit = around.findLast(({ kind }) => kind === "unit");
  return unit?.keyword === "package" ? undefined : unit;
}
