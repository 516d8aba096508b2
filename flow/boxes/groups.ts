/** A design's black boxes, grouped by the sources that they are read from. */
import { existsSync } from "node:fs";
import type { NetBlackBox, NetModule } from "../../hdl/backend.js";
import { isSystemVerilog } from "../black-box-files.js";
import { resolveSources, type Sources } from "../sources/sources.js";
import { type DataFile, dataFilesOf, readVerilog, type VerilogInputs } from "./box-inputs.js";
import type { SourceText } from "./source-text.js";

export interface Box {
  readonly name: string;
  readonly blackBox: Omit<NetBlackBox, "hasModel" | "declares">;
}

export interface Group extends VerilogInputs {
  readonly boxes: readonly Box[];
  readonly sources: Sources;
  readonly dataFiles: readonly DataFile[];
  /** A box that has macros of its own, as each import does, must see no others. The rest share all, as on one command line. */
  readonly isSealed: boolean;
}

/** Those that the emitted Verilog has instances of, and not those in their models. */
export function usedBoxes(modules: readonly NetModule[]): (NetModule & Box)[] {
  const used = new Set([modules.length - 1]);
  for (const index of used) {
    if (!modules[index].blackBox) for (const { module } of modules[index].instances) used.add(module);
  }
  return modules.filter((module, index): module is NetModule & Box => used.has(index) && !!module.blackBox);
}

/** A box that runs as its model may name files that are not here. */
export function onDisk({ name, blackBox }: Box): Box {
  const isHere = (file = ""): boolean => existsSync(file);
  const files = blackBox.files.filter((file, index, all) => isHere(/^-[fF]$/.test(file) ? all[index + 1] : file));
  return { name, blackBox: { ...blackBox, files } };
}

export function groupsOf(boxes: readonly Box[]): Group[] {
  const alike = new Map<string, { sources: Sources; isSealed: boolean; boxes: Box[] }>();
  for (const box of boxes.filter(({ blackBox }) => blackBox.files.length > 0)) {
    const sources = resolveSources(box.blackBox);
    const isSealed = box.blackBox.defines !== undefined || Object.keys(sources.defines).length > 0;
    const key = JSON.stringify([sources, isSealed]);
    const group = alike.get(key) ?? { sources, isSealed, boxes: [] };
    alike.set(key, group);
    group.boxes.push(box);
  }
  const folders = [...alike.values()].flatMap(({ sources }) => sources.includeFolders);
  return Array.from(alike.values(), (group) => {
    const inputs = readVerilog(group.sources, folders);
    const dataFiles = group.boxes.flatMap(({ blackBox }) => dataFilesOf(blackBox, group.sources, inputs, folders));
    return { ...group, ...inputs, dataFiles };
  });
}

/** A file's text, and that of all that it includes. */
export function withIncluded(file: string, { texts, links }: VerilogInputs): SourceText[] {
  const parts = new Set([file]);
  for (const part of parts) for (const { from, path } of links) if (from === part) parts.add(path);
  return Array.from(parts, (part) => texts.get(part) as SourceText);
}

/** `either` is Verilog that reads the same as SystemVerilog. */
export type Language = "verilog" | "either" | "systemVerilog";

/** Much SystemVerilog is kept in .v files. */
export function languageOf(file: string, parts: readonly SourceText[]): Language {
  if (isSystemVerilog(file)) return "systemVerilog";
  if (parts.some(({ isOnlyVerilog }) => isOnlyVerilog)) return "verilog";
  return parts.some(({ hasSystemVerilogWords }) => hasSystemVerilogWords) ? "systemVerilog" : "either";
}

export function hasSystemVerilog(group: Group): boolean {
  return group.sources.files.some((file) => languageOf(file, withIncluded(file, group)) === "systemVerilog");
}
