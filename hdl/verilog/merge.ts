/** Puts the statements of different targets under the conditions that they share, as the source had them. */
import { batchesOf } from "./batches.js";
import type { Case, If, Statement } from "./statements.js";

type List = readonly Statement[];

/** One list that keeps the order of each. No list may read what another sets, unless with `<=`. */
export function merged(all: readonly List[]): List {
  const lists = all.filter((list) => list.length > 0);
  if (lists.length < 2) return lists[0] ?? [];
  const statements: Statement[] = [];
  const choices: (If | Case)[] = [];
  const earlier: number[][] = [];
  for (const list of lists) {
    const first = choices.length;
    for (const statement of list) {
      // A list's plain assignments come before its choices.
      if (statement.kind === "assign") statements.push(statement);
      else earlier.push(choices.push(statement) - 1 > first ? [choices.length - 2] : []);
    }
  }
  const subjects = new Map(
    choices.map((choice, index) => [index, `${choice.kind} ${choice.subject} ${"masks" in choice}`]),
  );
  for (const batch of batchesOf(earlier, subjects)) {
    const alike = batch.map((index) => choices[index]);
    if (alike[0].kind === "if") statements.push(mergedIf(alike as If[]));
    else for (const cases of byMatch(alike as Case[])) statements.push(mergedCase(cases));
  }
  return statements;
}

function mergedIf(alike: readonly If[]): If {
  return { ...alike[0], high: merged(alike.map(({ high }) => high)), low: merged(alike.map(({ low }) => low)) };
}

/** Parts the cases on one subject, where joining them would copy the `default` of one into the arms of another. */
function byMatch(alike: readonly Case[]): Case[][] {
  const parts = new Map<string, Case[]>();
  const add = (key: string, statement: Case): void => {
    if (!parts.get(key)?.push(statement)) parts.set(key, [statement]);
  };
  const labelsOf = ({ arms }: Case): string => [...arms.keys()].join();
  const host = alike.find(({ fallback }) => fallback.length > 0);
  const hostLabels = host ? labelsOf(host) : "";
  const lastArm = host && exhaustingArm(host);
  for (const statement of alike) {
    if (statement.fallback.length > 0) add(labelsOf(statement), statement);
    else
      add(
        [...statement.arms.keys()].every((key) => host?.arms.has(key) && key !== lastArm) ? hostLabels : "",
        statement,
      );
  }
  return [...parts.values()];
}

/** The last arm of a `match` with no `otherwise`, which is also its `default`. */
function exhaustingArm({ enumeration, arms, fallback }: Case): bigint | undefined {
  const [key, body] = [...arms].at(-1) ?? [];
  return arms.size === enumeration?.encodings.size && body === fallback ? key : undefined;
}

function mergedCase(alike: readonly Case[]): Case {
  const partsByKey = new Map<bigint, List[]>();
  for (const { arms } of alike) {
    for (const [key, body] of arms) if (!partsByKey.get(key)?.push(body)) partsByKey.set(key, [body]);
  }
  // Arms made of the same parts stay one list, so that they are printed once.
  const numbers = new Map<List, number>();
  const bodies = new Map<string, List>();
  const bodyOf = (all: readonly List[]): List => {
    const parts = all.filter((part) => part.length > 0);
    for (const part of parts) if (!numbers.has(part)) numbers.set(part, numbers.size);
    const key = parts.map((part) => numbers.get(part)).join();
    const body = bodies.get(key) ?? merged(parts);
    bodies.set(key, body);
    return body;
  };
  return {
    ...alike[0],
    arms: new Map(Array.from(partsByKey, ([key, parts]) => [key, bodyOf(parts)])),
    fallback: bodyOf(alike.map(({ fallback }) => fallback)),
  };
}
