/**
 * Finds the lines that are worth the typed lint. It decides nothing: a line picked wrongly costs the lint's time, and
 * one that is missed is left to `ferrite check`.
 */
import { Guess, isOperator, plainMembers, pureFunctions } from "./guess.js";
import { predicateHints } from "./rules.js";
import { Tokens } from "./tokens.js";

export interface Suspect {
  readonly line: number;
  /** The last field of `io.a.b`, which may be a group of ports or an absent one. */
  readonly port?: string;
}

export interface Scan {
  readonly suspects: readonly Suspect[];
  /** The first and last line of each `defineModule`, outer ones first. */
  readonly modules: readonly (readonly [first: number, last: number])[];
}

const libraryImport = /\bimport\s*\{([^}]*)\}\s*from\s*["']ferrite-hdl(?:\/generators)?["']/g;

export function scan(source: string): Scan {
  const tokens = new Tokens(source);
  const helpers = [...source.matchAll(libraryImport)].flatMap(([, names]) => names.match(/\w+/g) ?? []);
  const guess = new Guess(tokens, new Set(helpers));
  const { texts, lines } = tokens;
  const where = (...sought: string[]): number[] => sought.flatMap((text) => guess.bindings.usesOf(text));

  /** Asking whether an optional signal was given is no slip. */
  const optional = new Set(
    [
      where("?.", "??", "??="),
      where("?").filter((index) => tokens.is(index + 1, ":")),
      where("undefined").flatMap((index) => (tokens.is(index - 1, "===", "!==") ? index - 1 : [])),
      where("undefined").flatMap((index) => (tokens.is(index - 1, "|") ? index - 3 : [])),
    ].flatMap((marks) => marks.map((mark) => texts[mark - 1])),
  );
  const operandBefore = (index: number): number[] =>
    tokens.endsOperand(index - 1) ? [tokens.operandStart(index - 1)] : [];
  const isWithNothing = (index: number): boolean =>
    [-1, 1].some((side) => tokens.is(index + side, "undefined", "null"));
  const tested = [
    where("!").flatMap((index) => (tokens.endsOperand(index - 1) ? [] : index + 1)),
    where("&&", "||", "&&=", "||=", "?").flatMap(operandBefore),
    where("if", "while", "switch").flatMap((index) => operandBefore(tokens.partner(index + 1))),
    where("===", "!==", "==", "!=").flatMap((index) =>
      isWithNothing(index) ? [] : [...operandBefore(index), index + 1],
    ),
  ].flat();

  const flags = new Set(
    where("true", "false", "boolean").flatMap((index) => (tokens.is(index - 1, "=", ":") ? texts[index - 2] : [])),
  );
  /** Where hardware is wanted, or is on the other side, an operand of unknown type is likely to be hardware too. */
  const isAmongHardware = (start: number, end: number): boolean => {
    const isJoined = tokens.is(end, "&&", "||") && !tokens.is(start - 1, "<", ">", "<=", ">=", "===", "!==");
    const isCondition = tokens.is(start - (tokens.is(start - 1, "!") ? 3 : 2), "when", "elseWhen", "mux");
    if (!tokens.isName(start) || flags.has(texts[end - 1]) || plainMembers.has(texts[end - 1])) return false;
    return isCondition ? isJoined || tokens.is(start - 1, "!") : isJoined && guess.operand(end + 1);
  };

  const suspects: Suspect[] = [];
  for (const start of tested) {
    const last = tokens.operandEnd(start) - 1;
    if (optional.has(texts[last]) && tokens.isName(last)) continue;
    if (isWithNothing(start - 1) || !(guess.operand(start) || isAmongHardware(start, last + 1))) continue;
    const isPort = tokens.is(start, "io") && tokens.isName(last);
    suspects.push({ line: lines[start], port: isPort ? texts[last] : undefined });
  }
  for (const method of where(...Object.keys(predicateHints))) {
    if (tokens.isMember(method) && guess.inside(method + 1)) suspects.push({ line: lines[method + 2] });
  }
  for (const open of where("(")) {
    const callee = texts[open - 1];
    if (!(tokens.isMember(open - 1) ? isOperator(callee) : pureFunctions.has(callee))) continue;
    const start = tokens.operandStart(open - 1);
    if (isDropped(tokens, start, tokens.after(open)) && guess.operand(start)) suspects.push({ line: lines[start] });
  }
  const modules = where("defineModule")
    .filter((index) => tokens.is(index + 1, "("))
    .map((index) => [lines[index], lines[tokens.partner(index + 1)]] as const);
  return { suspects, modules };
}

/** Whether an operand is a whole statement, or all that an arm of a `when` or `match` does. */
function isDropped(tokens: Tokens, start: number, end: number): boolean {
  if (tokens.expressionEnd(end) !== end && !tokens.startsLine(end)) return false;
  if (tokens.is(start - 1, ";", "{", "}", ")", "else") || tokens.startsLine(start)) return true;
  const holder = tokens.parents[start];
  const isArm = tokens.is(holder, "{")
    ? tokens.is(tokens.parents[holder] - 1, "match")
    : tokens.is(holder - 1, "when", "elseWhen", "otherwise");
  return isArm && tokens.is(start - 1, "=>");
}
