/** Makes a design's black boxes fit to be read by one run of a tool. */
import { InputError, type NetModule, type SourceLocation } from "../../hdl/backend.js";
import { findClashes } from "./clashes.js";
import { expand, readNeeded } from "./expansion.js";
import { type Box, type Group, groupsOf, usedBoxes } from "./groups.js";
import { SourceText } from "./source-text.js";

/** A group as a tool is to read it. Its files may be ones that exist only in `texts`. */
export interface Part extends Group {
  /** For each such file, where its lines came from. */
  readonly places?: ReadonlyMap<string, readonly SourceLocation[]>;
}

export interface Arrangement {
  /** The same modules, but a box has the name by which the tool will know it. */
  readonly modules: readonly NetModule[];
  readonly parts: readonly Part[];
  /** The names of all that the parts declare. */
  readonly units: ReadonlySet<string>;
}

export interface Reader {
  /** The macros that the tool has in every file. */
  readonly defines: Readonly<Record<string, string>>;
  /** Whether the tool needs this group's macros expanded, even if it clashes with no other. */
  needsExpanding?(group: Group): boolean;
}

/** A group that clashes with another is expanded, and its modules get names of their own. */
export function arrange(modules: readonly NetModule[], reader: Reader): Arrangement {
  const groups = groupsOf(usedBoxes(modules));
  const clashes = findClashes(groups);
  const isExpanded = (group: Group): boolean => clashes.has(group) || !!reader.needsExpanding?.(group);
  const kept = groups.filter((group) => !isExpanded(group));
  const units = new Set(kept.flatMap(({ texts }) => [...texts.values()].flatMap((source) => source.units)));
  const parts = groups.map((group) => {
    if (kept.includes(group)) return group;
    try {
      return expanded(group, reader, units);
    } catch (error) {
      if (!(error instanceof InputError && clashes.has(group))) throw error;
      throw new InputError(`${clashes.get(group)}, so Ferrite must expand the macros of the second. ${error.message}`);
    }
  });
  const renamed = new Map<Box, Box>(
    groups.flatMap(({ boxes }, index) => boxes.map((box, position) => [box, parts[index].boxes[position]] as const)),
  );
  return { modules: modules.map((module) => (renamed.get(module as Box) as NetModule) ?? module), parts, units };
}

function expanded(group: Group, { defines }: Reader, taken: Set<string>): Part {
  const needed = readNeeded(group, defines);
  const own = needed.items.flatMap(({ kind, name }) => (kind === "unit" && name ? [name] : []));
  const names = new Map<string, string>();
  for (const name of own) {
    let free = name;
    for (let suffix = 2; taken.has(free) || (free !== name && own.includes(free)); suffix++) free = `${name}_${suffix}`;
    taken.add(free);
    names.set(name, free);
  }
  const { text, places } = expand(needed, names);
  const boxes = group.boxes.map((box) => ({ ...box, name: names.get(box.name) ?? box.name }));
  const extension = group.sources.files.some((file) => /\.svh?$/i.test(file)) ? "sv" : "v";
  const file = `${boxes[0].name.replace(/\W/g, "_")}.expanded.${extension}`;
  return {
    ...group,
    boxes,
    sources: { files: [file], defines: {}, includeFolders: [] },
    texts: new Map([[file, new SourceText(text)]]),
    links: [],
    places: new Map([[file, places]]),
  };
}
