/** Registers, and parts of them, that are read but that nothing sets. */
import type { Cell } from "../elaboration/builder.js";
import { describeBits } from "../elaboration/drivers.js";
import { spell } from "../source/names.js";
import type { Origin } from "../source/origin.js";
import { append, type Body, bitRange } from "./body.js";
import { type Finding, findingAtDeclaration } from "./finding.js";

const mostNamed = 4;

export function unsetRegisters(body: Body): Finding[] {
  const declarations = new Map<Origin | undefined, Cell[]>();
  for (const cell of body.builder.cells) if (cell.register) append(declarations, cell.origin, cell);
  let picked: ReadonlySet<Cell | undefined> | undefined;

  /** A register file's first word is often a zero that only an index reads, as RISC-V's `x0` is. */
  const isZeroRegister = (cell: Cell): boolean => {
    const { path, register } = cell;
    if (!register || register.init || path?.length !== 1 || path[0] !== 0) return false;
    picked ??= new Set(body.builder.values.flatMap(({ op, args }) => (op === "select" ? args[2].cell : [])));
    return picked.has(cell);
  };

  return [...declarations].flatMap(([origin, cells]) => {
    const unset = cells.map((cell) => ({ cell, bits: unsetBits(body, cell) })).filter(({ bits }) => bits !== 0n);
    // What nothing reads does no harm: a generator may need it only at other options.
    const read = unset.filter(
      ({ cell, bits }) => cell.register && bits & body.bitsRead(cell.register.held) && !isZeroRegister(cell),
    );
    if (read.length === 0) return [];
    const isAll = unset.length === cells.length && unset.every(isWhole);
    return findingAtDeclaration("unset-register", origin, () => ({
      message: isAll
        ? `Nothing sets the register ${nameOf({ ...cells[0], path: [] })}, so it never changes.`
        : `Part of a register is read, but nothing sets it: ${describeParts(read)}.`,
      hint: "Set it with .set() or connect(). For a constant, use lit().",
    }));
  });
}

interface Part {
  readonly cell: Cell;
  readonly bits: bigint;
}

function unsetBits(body: Body, cell: Cell): bigint {
  let unset = bitRange(0, cell.type.width);
  for (const { low, value } of body.assignmentsTo(cell)) {
    if (typeof low === "number") unset &= ~bitRange(low, value.width);
    else unset &= ~bitRange(0, Math.min(cell.type.width, 2 ** low.width - 1 + value.width));
  }
  return unset;
}

function isWhole({ cell, bits }: Part): boolean {
  return bits === bitRange(0, cell.type.width);
}

function nameOf(cell: Cell): string {
  return `\`${spell(cell, cell.fallbackName)}\``;
}

function describeParts(parts: readonly Part[]): string {
  const names = parts.slice(0, mostNamed).map((part) => {
    const noun = part.bits & (part.bits - 1n) ? "bits" : "bit";
    return isWhole(part) ? nameOf(part.cell) : `${noun} ${describeBits(part.bits)} of ${nameOf(part.cell)}`;
  });
  return names.join(", ") + (parts.length > mostNamed ? ` and ${parts.length - mostNamed} more` : "");
}
