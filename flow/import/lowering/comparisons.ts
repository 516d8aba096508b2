/** Comparisons with X or Z. A net here is never either, so it equals neither. */
import type { Draft } from "../text/draft.js";
import { type Bit, type Bits, extended, parameter, type YosysCell } from "../yosys-json.js";
import type { Editor } from "./editor.js";

const isUnknown = (bit: Bit): boolean => bit === "x" || bit === "z";

export function lowerComparisons(editor: Editor, draft: Draft): void {
  const exact: YosysCell[] = [];
  for (const [name, cell] of editor.cellsOf(/^\$(eqx?|nex?)$/)) {
    const { A, B, Y } = cell.connections;
    if (!A.some(isUnknown) && !B.some(isUnknown)) continue;
    const [a, b] = [A, B].map((bits) =>
      extended(bits, Math.max(A.length, B.length), parameter(cell, "A_SIGNED") === 1),
    );
    const isKnown = (_: Bit, index: number): boolean => !isUnknown(a[index]) && !isUnknown(b[index]);
    const isExact = cell.type.endsWith("x");
    if (isExact) exact.push(cell);
    // `==` gives 0 or X, and `!=` gives 1 or X. An `if` takes X as false.
    const differs = isExact ? a.some((bit, index) => !isKnown(bit, index) && bit !== b[index]) : cell.type === "$eq";
    if (differs) {
      editor.cells.delete(name);
      for (const [index, bit] of Y.entries()) editor.alias(bit, index === 0 && cell.type === "$nex" ? "1" : "0");
    } else {
      editor.cells.set(name, { ...cell, connections: { A: a.filter(isKnown), B: b.filter(isKnown), Y } });
    }
  }
  if (exact.length > 0) warnOfUnknowns(editor, draft, exact);
}

/** Only an input is sure to be known in a Verilog simulator too. */
function warnOfUnknowns({ ports, cells }: Editor, draft: Draft, comparisons: readonly YosysCell[]): void {
  const known = new Set([...ports.values()].flatMap(({ direction, bits }) => (direction === "input" ? bits : [])));
  const areKnown = (bits: Bits): boolean => bits.every((bit) => typeof bit !== "number" || known.has(bit));
  for (const { type, connections } of cells.values()) {
    if (type === "$reduce_xor" && areKnown(connections.A)) known.add(connections.Y[0]);
  }
  const doubtful = comparisons.filter(({ connections: { A, B } }) => !areKnown(A) || !areKnown(B));
  const [first, ...others] = [...new Set(doubtful.flatMap(({ positions }) => positions[0] ?? []))].sort(
    (a, b) => a - b,
  );
  if (first === undefined) return;
  draft.warn(first, {
    code: "unknown-test",
    message: `This test for X or Z${others.length > 0 ? `, like ${others.length} more,` : ""} never finds one, since every net here is 0 or 1.`,
    hint: "To look for unknown values, use the engine icarus.",
  });
}
