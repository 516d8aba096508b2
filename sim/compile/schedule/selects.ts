/** Turns a branch that saves little work back into straight code, since a wrongly predicted branch costs much more. */
import type { Word, WordOp } from "../words/word.js";
import type { Branch, Define, Region, Statement } from "./statement.js";

/** Costs are in simple operations. */
const branchCost = 1.5;
/** For each time that the rarer arm runs. It is well below the true cost, since most such turns are foreseen. */
const surpriseCost = 5;
const costs: Partial<Record<WordOp, number>> = { buffer: 100, div: 20, rem: 20, mul: 2, load: 2, wrap: 0, extend: 0 };

function costOf(statement: Statement): number {
  if (statement.kind === "compute") return costs[statement.word.op] ?? 1;
  if (statement.kind === "select") return 2;
  return statement.kind === "assign" ? 0 : Number.POSITIVE_INFINITY;
}

function isAssign(statement: Statement): statement is Define {
  return statement.kind === "assign";
}

/** The branch without a jump: all the work of both arms, and then a select for each result. */
function straighten({ region, position, operands: [condition], arms }: Branch): Statement[] {
  const [low, high] = arms.map(
    ({ statements }) =>
      new Map<Word, Word>(statements.filter(isAssign).map(({ word, operands }) => [word, operands[0]])),
  );
  const isResult = (word: Word): boolean => low.has(word) && high.has(word);
  const work = arms.flatMap(({ statements }) => statements.filter((each) => !isAssign(each) || !isResult(each.word)));
  const selects = [...low.keys()].filter(isResult).map((word): Statement => {
    const operands = [condition, high.get(word) as Word, low.get(word) as Word];
    return { kind: "select", region, position, operands, word };
  });
  return [...work, ...selects];
}

function totalCost(statements: readonly Statement[]): number {
  return statements.reduce((sum, statement) => sum + costOf(statement), 0);
}

/** Without a profile, both arms are taken to be equally likely. */
export function preferSelects(region: Region, isProfiled: boolean): void {
  region.statements = region.statements.flatMap((statement) => {
    if (statement.kind !== "branch") return statement;
    const [low, high] = statement.arms;
    for (const arm of statement.arms) preferSelects(arm, isProfiled);
    const taken = isProfiled ? high.share / (low.share + high.share) : 0.5;
    const work = taken * totalCost(high.statements) + (1 - taken) * totalCost(low.statements);
    if (work === Number.POSITIVE_INFINITY) return statement;
    const straight = straighten(statement);
    return totalCost(straight) <= work + branchCost + 2 * surpriseCost * Math.min(taken, 1 - taken)
      ? straight
      : statement;
  });
}
