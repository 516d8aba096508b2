import { plainName } from "../black-box-files.js";
import type { AnyBoard } from "../boards/board.js";
import type { PlacedPin } from "../boards/board-top.js";
import type { Chip } from "../boards/chips.js";
import type { Copy } from "../boxes/gather.js";
import type { DesignClocks } from "../clock-speeds.js";
import type { ExportedDesign } from "../export-design.js";
import { render } from "../templates.js";

/** What a project is written for. */
export interface Subject {
  readonly design: ExportedDesign;
  readonly clocks: DesignClocks;
  readonly onBoard?: { readonly board: AnyBoard; readonly chip: Chip; readonly pins: readonly PlacedPin[] };
}

/** One tool's share of a project. */
export interface ToolFiles {
  readonly files: Readonly<Record<string, string>>;
  readonly command: string;
  /** Where a board's bitstream will be. */
  readonly bitstream?: string;
  readonly warnings: readonly string[];
}

export function nameOf({ design }: Subject): string {
  return plainName(design.verilog.top);
}

export function sourceFiles({ design }: Subject): Record<string, string> {
  return inFolder("rtl", design.files);
}

export function inFolder(folder: string, files: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
}

/** Fills in templates with this data, and with what all of them know. */
export function renderAll(subject: Subject, templates: readonly string[], data: object): Record<string, string> {
  const { sources, copies, verilog } = subject.design;
  const describe = (file: string): object => ({
    file,
    isSystemVerilog: copies.get(file)?.language === "systemVerilog",
  });
  const those = (isWanted: (copy: Copy) => unknown): string[] =>
    [...copies].filter(([, copy]) => isWanted(copy)).map(([file]) => file);
  const common = {
    top: verilog.top,
    name: nameOf(subject),
    board: subject.onBoard?.board,
    sources: sources.map(describe),
    extras: those(({ role }) => role !== "source"),
    includes: those(({ isIncluded }) => isIncluded).map(describe),
    contents: those(({ role }) => role === "data"),
  };
  return Object.fromEntries(templates.map((name) => [name, render(name, { ...common, ...data })]));
}
