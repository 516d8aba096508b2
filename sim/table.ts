/** Values cycle by cycle, as text. */
import { type Codec, exactBits } from "./codec.js";

export interface Row {
  readonly name: string;
  readonly cells: readonly string[];
  /** Whether it is what a failure is about. */
  readonly isMarked?: boolean;
}

const mostRows = 24;

export function cellOf(codec: Codec, words: Uint32Array, at: number): string {
  const value = codec.decode(words, at, codec.fractionBits === undefined || codec.width > exactBits);
  if (typeof value === "boolean") return value ? "1" : "0";
  return typeof value === "bigint" && codec.kind === "uint" && value > 9999n ? `0x${value.toString(16)}` : `${value}`;
}

export function layOut(cycles: readonly number[], rows: readonly Row[]): string[] {
  const table = [["cycle", ...cycles.map(String)], ...rows.map(({ name, cells }) => [name, ...cells])];
  const widths = table[0].map((_, column) => table.reduce((most, cells) => Math.max(most, cells[column].length), 0));
  return table.map((cells) =>
    cells.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join("  "),
  );
}

/** A table that fits a message. Of too many rows, it keeps the marked ones and then those that changed. */
export function briefTable(cycles: readonly number[], rows: readonly Row[]): string {
  const rank = ({ isMarked, cells }: Row): number => (isMarked ? 0 : new Set(cells).size > 1 ? 1 : 2);
  const kept = new Set(rows.toSorted((a, b) => rank(a) - rank(b)).slice(0, mostRows));
  const shown = rows.filter((row) => kept.has(row)).map((row) => ({ ...row, cells: row.cells.map(shorten) }));
  const lines = layOut(cycles, shown).map((line, index) => `${shown[index - 1]?.isMarked ? ">" : " "} ${line}`);
  if (shown.length < rows.length) lines.push(`  (${rows.length - shown.length} more signals not shown)`);
  return lines.join("\n");
}

function shorten(cell: string): string {
  return cell.length > 18 ? `${cell.slice(0, 8)}…${cell.slice(-8)}` : cell;
}
