/** What Yosys's readers get wrong must not reach a chip in silence. Its copies get the importer's mends, and the rest is found. */
import type { Fault } from "../../hdl/backend.js";
import { unfoldInitialCases } from "../import/rewrites/constant-cases.js";
import { areInTurn, mendForOldReader } from "../import/rewrites/old-reader.js";
import { assignmentsIn } from "../import/text/assignments.js";
import type { Editable, Piece } from "../import/text/draft.js";
import { type Span, type Syntax, split, walk } from "../sources/outline.js";
import { nameIn } from "../sources/tokens.js";
import type { Group } from "./groups.js";
import type { Reading } from "./reading.js";

export interface Review {
  /** What `read_verilog` may still get wrong, and `read_slang` does not. */
  readonly misreadings: readonly Fault[];
  /** Changes the reading. */
  mend(): void;
}

export function reviewForYosys(group: Group, reading: Reading, isSystemVerilog: boolean): Review {
  const { tokens, items, needed } = reading;
  const misreadings: Fault[] = [];
  const mends: { readonly span: Span; readonly pieces: readonly Piece[] }[] = [];
  const text: Editable = {
    tokens,
    // Another group may need the other modules of these files.
    items,
    textOf: (span) => reading.textOf(span),
    replace: (span, ...pieces) => mends.push({ span, pieces }),
    warn(position, warning) {
      const { file, line, column } = tokens[position];
      const isNeeded = needed.some(({ start, end }) => start <= position && position < end);
      if (isNeeded) misreadings.push({ ...warning, location: { file, line, column } });
    },
  };
  mendForOldReader(text);
  if (group.dataFiles.length > 0) for (const unit of needed) warnOfLateLoads(text, unit);
  if (isSystemVerilog || misreadings.length > 0) unfoldInitialCases(text);
  const lengthOf = ({ start, end }: Span): number => end - start;
  const innerFirst = mends.toSorted((a, b) => lengthOf(a.span) - lengthOf(b.span));
  return {
    misreadings,
    mend() {
      for (const { span, pieces } of innerFirst) reading.replace(span, ...pieces);
    },
  };
}

/** `read_verilog` loads every file first, and then makes every assignment, whatever their order in the source. */
function warnOfLateLoads(text: Editable, unit: Syntax): void {
  const { tokens } = text;
  const nodes = Array.from(walk([unit]), ([node]) => node);
  const blocks = nodes.filter(({ keyword }) => keyword === "initial");
  const used = new Set(blocks.flatMap(({ start, end }) => tokens.slice(start, end).map(nameIn)));
  const tasks = nodes.filter(({ keyword, name }) => keyword === "task" && used.has(name as string));
  const assignments = [...blocks, ...tasks].flatMap((node) => assignmentsIn(tokens, node));
  const isInTask = (position: number): boolean => tasks.some(({ start, end }) => start <= position && position < end);
  for (const { at, end } of nodes.filter(({ keyword }) => /^\$readmem[hb]$/.test(keyword))) {
    const [, memory] = split(tokens, { start: at + 2, end: end - 2 }, ",");
    if (!memory) continue;
    const name = nameIn(tokens[memory.start]);
    const mayComeFirst = (position: number): boolean =>
      isInTask(position) !== isInTask(at) || (position < at && areInTurn(unit, position, at));
    if (!assignments.some(({ variable, position }) => variable === name && mayComeFirst(position))) continue;
    text.warn(at, {
      code: "initial-order",
      message: `This file is loaded before the assignments that fill ${name}, which then wipe it.`,
      hint: "Put all of the words in the file and take those assignments out, or install a Yosys that has read_slang.",
    });
  }
}
