/** Turns a branch that saves little work back into straight code, since a wrongly predicted branch costs much more. */
import type { Word, WordOp } from "../words/word.js";
import type { Assign, Branch, Region, Statement } from "./statement.js";

/** A branch stays if its arms cost more than this, in simple operations. */
const mostWastedWork = 6;
const costs: Partial<Record<WordOp, number>> = { buffer: 100, div: 20, rem: 20, mul: 3, load: 2, wrap: 0, extend: 0 };

function costOf(statement: Statement): number {
  if (statement.kind === "compute") return costs[statement.word.op] ?? 1;
  return statement.kind === "assign" ? 0.5 : Number.POSITIVE_INFINITY;
}

function straighten({ region, position, operands: [condition], arms }: Branch): Statement[] {
  const isAssign = (statement: Statement): statement is Assign => statement.kind === "assign";
  const [low, high] = arms.map(
    ({ statements }) =>
      new Map<Word, Word>(statements.filter(isAssign).map(({ word, operands }) => [word, operands[0]])),
  );
  const isResult = (word: Word): boolean => low.has(word) && high.has(word);
  const work = arms.flatMap(({ statements }) => statements.filter((each) => !isAssign(each) || !isResult(each.word)));
  const selects = [...low.keys()].filter(isResult).map((word): Statement => {
    const operands = [condition, high.get(word) as Word, low.get(word) as Word];
    return { kind: "compute", region, position, operands, word };
  });
  return [...work, ...selects];
}

export function preferSelects(region: Region): void {
  region.statements = region.statements.flatMap((statement) => {
    if (statement.kind !== "branch") return statement;
    statement.arms.forEach(preferSelects);
    let cost = 0;
    for (const arm of statement.arms) for (const inner of arm.statements) cost += costOf(inner);
    return cost <= mostWastedWork ? straighten(statement) : statement;
  });
}
