/** Puts the statements of different registers under the conditions that they share, as the source had them. */
import type { Case, Statement } from "./statements.js";

/** For each list that has been merged into, where its last choice on each subject is. */
const positions = new WeakMap<Statement[], Map<string, number>>();

/** Equal for statements that test the same thing. */
export function choiceKey(statement: Statement): string {
  return statement.kind === "assign" ? "" : `${statement.kind}${statement.subject}`;
}

/** Adds `added` to `list`, keeping the order of each. They must set different targets, with `<=`. */
export function mergeInto(list: Statement[], added: readonly Statement[]): void {
  const known = positions.get(list) ?? new Map(list.map((statement, index) => [choiceKey(statement), index]));
  positions.set(list, known);
  let earliest = 0;
  for (const statement of added) {
    const key = choiceKey(statement);
    const index = known.get(key) ?? -1;
    if (index >= earliest && absorb(list[index], statement)) {
      earliest = index + 1;
    } else {
      known.set(key, list.length);
      earliest = list.push(statement);
    }
  }
}

function absorb(host: Statement, guest: Statement): boolean {
  if (host.kind === "if" && guest.kind === "if") {
    mergeInto(host.high, guest.high);
    mergeInto(host.low, guest.low);
    return true;
  }
  if (host.kind !== "case" || guest.kind !== "case" || !covers(host, guest) || !covers(guest, host)) return false;
  for (const [key, body] of guest.arms) {
    const arm = host.arms.get(key);
    if (arm) mergeInto(arm, body);
    else host.arms.set(key, body);
  }
  mergeInto(host.fallback, guest.fallback);
  return true;
}

/** Whether `statement` would lose nothing from its `default` by taking on the arms of `other`. */
function covers(statement: Case, other: Case): boolean {
  if (statement.fallback.length === 0) return true;
  return other.arms.size <= statement.arms.size && [...other.arms.keys()].every((key) => statement.arms.has(key));
}
