/**
 * The ways to read a design. The first is a simulator's. Much Verilog has parts for simulators alone that no netlist can
 * hold, and says which with a comment or a macro, so the later readings leave those out.
 */
import type { Fault, SourceLocation } from "../../hdl/backend.js";
import { outline, type Syntax } from "../sources/outline.js";
import { type Preprocessed, preprocess, translated } from "../sources/preprocess.js";
import type { Sources } from "../sources/sources.js";
import type { Token } from "../sources/tokens.js";
import { findTop, neededItems } from "./text/units.js";
import { findToolMacros, type ToolMacro } from "./tool-macros.js";

export interface Outlined {
  readonly sources: Sources;
  readonly preprocessed: Preprocessed;
  readonly tokens: readonly Token[];
  readonly top: Syntax;
  /** What the top needs. */
  readonly items: readonly Syntax[];
}

export interface Reading extends Outlined {
  readonly toolMacros: readonly ToolMacro[];
}

export type Concession = Pick<Fault, "message" | "hint">;

interface Way {
  readonly read: () => Reading;
  /** What to tell the user if this one is taken. */
  readonly concession?: Concession;
}

export function waysToRead(sources: Sources, top: string | undefined): Way[] {
  const withMacros = (...names: string[]): Way => ({
    read: () => read(defining(sources, names), top, { isTranslated: true }),
    concession: {
      message: `The design is read with ${names.join(" and ")} defined, as for synthesis.`,
      hint: `Every engine gets the same. To say that this is meant, define ${names.length > 1 ? "them" : "it"} in \`defines\` or with --define.`,
    },
  });
  if (Object.hasOwn(sources.defines, "SYNTHESIS")) {
    return [{ read: () => read(sources, top, { isTranslated: true }) }, withMacros("YOSYS")];
  }
  return [
    { read: () => read(sources, top, { isTranslated: false }) },
    {
      read: () => read(sources, top, { isTranslated: true }),
      concession: {
        message: "What stands between translate_off and translate_on is left out.",
        hint: "Icarus and Verilator still run it. To say that this is meant, define SYNTHESIS in `defines` or with --define.",
      },
    },
    withMacros("SYNTHESIS"),
    withMacros("SYNTHESIS", "YOSYS"),
  ];
}

/** Whether synthesis, too, would meet the text at any of these places. */
export function isSeenBySynthesis(sources: Sources, places: readonly SourceLocation[]): boolean {
  const lines = new Set(places.map(({ file, line }) => `${line} ${file}`));
  const tokens = translated(preprocess(defining(sources, ["SYNTHESIS", "YOSYS"])));
  return tokens.some(({ file, line }) => lines.has(`${line} ${file}`));
}

export function isSameText(one: Reading, other: Reading): boolean {
  return textOf(one) === textOf(other);
}

function textOf({ tokens, items }: Reading): string {
  return items.map(({ start, end }) => tokens.slice(start, end).map(({ text }) => text)).join();
}

function defining(sources: Sources, names: readonly string[]): Sources {
  return { ...sources, defines: { ...Object.fromEntries(names.map((name) => [name, "1"])), ...sources.defines } };
}

function read(sources: Sources, name: string | undefined, how: { isTranslated: boolean }): Reading {
  const ours = outlined(sources, name, how);
  return {
    ...ours,
    toolMacros: findToolMacros(ours, (macro) => outlined(defining(sources, [macro]), ours.top.name, how)),
  };
}

function outlined(sources: Sources, name: string | undefined, { isTranslated }: { isTranslated: boolean }): Outlined {
  const preprocessed = preprocess(sources);
  const tokens = isTranslated ? translated(preprocessed) : preprocessed.tokens;
  const all = outline(tokens);
  const top = findTop(tokens, all, sources.files, name);
  return { sources, preprocessed, tokens, top, items: neededItems(tokens, all, top) };
}
