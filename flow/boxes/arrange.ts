/** Makes a design's black boxes fit to be read by one run of a tool. */
import { type Fault, InputError, type NetModule, type SourceLocation } from "../../hdl/backend.js";
import { isSystemVerilog } from "../black-box-files.js";
import type { Span } from "../sources/outline.js";
import { findClashes } from "./clashes.js";
import { expand } from "./expansion.js";
import { type Box, type Group, groupsOf, hasSystemVerilog, usedBoxes } from "./groups.js";
import { packPorts } from "./port-types.js";
import { Reading } from "./reading.js";
import { removeSimulationOnly } from "./simulation-only.js";
import { SourceText, shifted } from "./source-text.js";
import { setDefaults } from "./top-parameters.js";
import { reviewForYosys } from "./yosys-faults.js";

/** A group as a tool is to read it. */
export interface Part extends Group {
  /** The files whose `texts` are not what is on the disk. */
  readonly changed?: ReadonlySet<string>;
  /** Whether what is left for the tool to read is SystemVerilog. Much plain Verilog has assertions under an `ifdef`. */
  readonly isSystemVerilog?: boolean;
  /** Where Yosys's `read_verilog` may make other hardware than the Verilog means. */
  readonly misreadings?: readonly Fault[];
  /** If it has been expanded, its one file is on no disk, and this says where each line came from. */
  readonly places?: readonly SourceLocation[];
}

export interface Arrangement {
  /** The same modules, but a box and its ports have the names by which the tool will know them. */
  readonly modules: readonly NetModule[];
  readonly parts: readonly Part[];
  /** The names of all that the parts declare. */
  readonly units: ReadonlySet<string>;
}

export interface Reader {
  /** The macros that the tool has in every file. */
  readonly defines: Readonly<Record<string, string>>;
  /** Whether the top module gets no instance. */
  readonly takesTopAsItIs?: boolean;
  readonly isYosys?: boolean;
  /** Whether the tool needs this group's macros expanded, even if it clashes with no other. */
  needsExpanding?(group: Group): boolean;
}

/** A group that clashes with another is expanded, and its modules get names of their own. */
export function arrange(modules: readonly NetModule[], reader: Reader): Arrangement {
  const boxes = usedBoxes(modules);
  const groups = groupsOf(boxes);
  const clashes = findClashes(groups);
  const kept = groups.filter((group) => !clashes.has(group) && !reader.needsExpanding?.(group));
  const units = new Set(kept.flatMap(({ texts }) => [...texts.values()].flatMap((source) => source.units)));
  const [top] = boxes.filter((box) => box === modules.at(-1) && Object.keys(box.blackBox.parameters).length > 0);
  const bareTop = reader.takesTopAsItIs ? top : undefined;
  // A box with no files may count on another's.
  const guests = boxes.filter(({ blackBox }) => blackBox.files.length === 0).map(({ name }) => name);
  const replaced = new Map<Box, Box>();
  const parts = groups.map((group) => {
    const isKept = kept.includes(group);
    if (isKept && !bareTop && !reader.isYosys && !hasSystemVerilog(group)) return group;
    let reading: Reading;
    try {
      reading = new Reading(group, reader.defines, [...group.boxes.map(({ name }) => name), ...guests]);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // The tool may have the macro or the folder that we lack.
      if (isKept && !bareTop) return { ...group, isSystemVerilog: hasSystemVerilog(group) };
      throw clashes.has(group)
        ? new InputError(`${clashes.get(group)}, so its macros must be expanded. ${error.message}`)
        : error;
    }
    if (reader.isYosys) removeSimulationOnly(reading);
    const isSystemVerilog = hasSystemVerilog(group) && needsSystemVerilog(group, reading);
    const review = reader.isYosys ? reviewForYosys(group, reading, isSystemVerilog) : undefined;
    // A mend writes macros out, so it must know their values.
    if (!mayTakeMacros(group, groups)) review?.mend();
    const topUnit = bareTop && reading.unit(bareTop.name);
    if (topUnit) setDefaults(reading, topUnit, bareTop);
    const packed = { ...group, boxes: withPackedPorts(group.boxes as UsedBox[], reading) };
    const part = isKept ? edited(packed, reading) : expanded(packed, reading, units);
    for (const [index, box] of group.boxes.entries()) replaced.set(box, part.boxes[index]);
    return { ...part, isSystemVerilog, misreadings: review?.misreadings };
  });
  return { modules: modules.map((module) => (replaced.get(module as Box) as UsedBox) ?? module), parts, units };
}

type UsedBox = ReturnType<typeof usedBoxes>[number];

function mayTakeMacros(group: Group, groups: readonly Group[]): boolean {
  const others = groups.filter((other) => other !== group && !group.isSealed);
  const theirs = others.flatMap(({ texts }) => [...texts].filter(([file]) => !group.texts.has(file)));
  const written = new Set(theirs.flatMap(([, { macrosWritten }]) => macrosWritten));
  return [...group.texts.values()].some(({ macrosRead }) => macrosRead.some((macro) => written.has(macro)));
}

function needsSystemVerilog({ sources }: Group, reading: Reading): boolean {
  const hasWords = (item: Span): boolean => new SourceText(reading.textOf(item)).hasSystemVerilogWords;
  return sources.files.some(isSystemVerilog) || reading.needed.some(hasWords);
}

function withPackedPorts(boxes: readonly UsedBox[], reading: Reading): UsedBox[] {
  const renamed = new Map(
    Array.from(new Set(boxes.map(({ name }) => name)), (name) => {
      const unit = reading.unit(name);
      return [name, unit && packPorts(reading, unit)];
    }),
  );
  return boxes.map((box) => {
    const names = renamed.get(box.name);
    return { ...box, ports: box.ports.map((port) => ({ ...port, name: names?.get(port.name) ?? port.name })) };
  });
}

function edited(group: Group, reading: Reading): Part {
  const edits = reading.edits();
  const texts = new Map(group.texts);
  for (const [file, own] of edits) texts.set(file, new SourceText((texts.get(file) as SourceText).edited(own)));
  const links = group.links.map((link) => ({
    ...link,
    range: link.range && shifted(link.range, edits.get(link.from) ?? []),
  }));
  return { ...group, texts, links, changed: new Set(edits.keys()) };
}

function expanded(group: Group, reading: Reading, taken: Set<string>): Part {
  const own = reading.needed.flatMap(({ kind, name }) => (kind === "unit" && name ? [name] : []));
  const names = new Map<string, string>();
  for (const name of new Set(own)) {
    let free = name;
    for (let suffix = 2; taken.has(free) || (free !== name && own.includes(free)); suffix++) free = `${name}_${suffix}`;
    taken.add(free);
    if (free !== name) names.set(name, free);
  }
  const { text, places } = expand(reading, names);
  const boxes = group.boxes.map((box) => ({ ...box, name: names.get(box.name) ?? box.name }));
  const file = `${boxes[0].name.replace(/\W/g, "_")}.expanded.${hasSystemVerilog(group) ? "sv" : "v"}`;
  return {
    ...group,
    boxes,
    sources: { files: [file], defines: {}, includeFolders: [] },
    texts: new Map([[file, new SourceText(text)]]),
    links: [],
    dataFiles: group.dataFiles.map((data) => ({ ...data, from: file })),
    changed: new Set([file]),
    places,
  };
}
