/** Macros that a simulator defines for itself, and that change the design. */
import type { Fault } from "../../hdl/backend.js";
import { InputError } from "../../hdl/index.js";
import { nodesAround, type Syntax } from "../sources/outline.js";
import type { Token } from "../sources/tokens.js";
import type { Outlined } from "./readings.js";
import type { Draft } from "./text/draft.js";

export interface ToolMacro {
  readonly warning: Fault;
  /** A word in each module or block that it changes. Absent if it may change any. */
  readonly scopes?: readonly Token[];
}

const tools: Readonly<Record<string, string>> = {
  VERILATOR: "Verilator",
  verilator: "Verilator",
  __ICARUS__: "Icarus",
};

export function findToolMacros(ours: Outlined, readWith: (macro: string) => Outlined): ToolMacro[] {
  return Object.entries(tools).flatMap(([macro, tool]) => {
    const test = ours.preprocessed.tests.find((each) => each.macro === macro);
    if (!test || Object.hasOwn(ours.sources.defines, macro)) return [];
    const warning = {
      code: "tool-macro",
      message: `${tool} defines ${macro} for itself, so it runs other Verilog than was imported.`,
      hint: `Define ${macro} in \`defines\` or with --define, and every engine reads the same.`,
      location: test.location,
    };
    try {
      return { warning, scopes: changedScopes(ours, readWith(macro)) };
    } catch (error) {
      if (error instanceof InputError) return { warning };
      throw error;
    }
  });
}

/** Gives a question to put once the design is read: which of them change what was built? */
export function watchToolMacros({ tokens, scopes: built }: Draft, macros: readonly ToolMacro[]): () => Fault[] {
  const watch = ({ file, line, column }: Token): (() => boolean)[] =>
    tokens.flatMap((token, position) =>
      token.line === line && token.column === column && token.file === file ? [built.watch(position)] : [],
    );
  const watched = macros.map(({ warning, scopes }) => ({ warning, questions: scopes?.flatMap(watch) }));
  return () =>
    watched.filter(({ questions }) => questions?.some((isBuilt) => isBuilt()) ?? true).map(({ warning }) => warning);
}

function changedScopes(ours: Outlined, theirs: Outlined): Token[] | undefined {
  if (ours.items.length !== theirs.items.length) return undefined;
  const wordsOf = ({ tokens }: Outlined, { start, end }: Syntax): string[] =>
    tokens.slice(start, end).map(({ text }) => text);
  return ours.items.flatMap((item, index) => {
    const [own, other] = [wordsOf(ours, item), wordsOf(theirs, theirs.items[index])];
    const before = sharedLength(own, other);
    if (before === own.length && before === other.length) return [];
    const after = sharedLength(own.slice(before).reverse(), other.slice(before).reverse());
    const holders = nodesAround([item], item.start + before - 1).filter(({ end }) => end > item.end - after);
    const block = holders.findLast(({ kind, children }) => kind === "block" && children.length > 0);
    return ours.tokens[(block?.children[0] ?? item).start];
  });
}

function sharedLength(one: readonly string[], other: readonly string[]): number {
  const index = one.findIndex((word, position) => word !== other[position]);
  return index < 0 ? one.length : index;
}
