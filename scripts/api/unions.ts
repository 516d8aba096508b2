import ts from "typescript";
import { type Break, broken, type Flow, type Relation } from "./relation.js";
import { declaredName, hasFlag, isNullish, plainName, unionMembers, unwrapped } from "./types.js";

/** What a union has gained or lost, once members that are still there have been compared. */
export interface UnionChange {
  readonly breaks: Break[];
  readonly added: readonly ts.Type[];
}

/** What tells a member from the others of its union, whatever else has changed in it. */
function labelOf(checker: ts.TypeChecker, type: ts.Type): string {
  const tags = type
    .getProperties()
    .map((member) => checker.getTypeOfSymbol(member))
    .filter((tag) => tag.isStringLiteral())
    .map(({ value }) => value);
  const name = declaredName(type) ?? (type.aliasSymbol && plainName(type.aliasSymbol));
  return `${type.flags} ${tags.length > 0 ? tags : (name ?? "")}`;
}

/** A result may stop being `null` or `undefined`. No other member may go: a program may compare with it. */
export function compareUnions(relation: Relation, before: ts.Type, after: ts.Type, flow: Flow): UnionChange {
  const { checker } = relation;
  const earlier = unionMembers(before);
  const later = unionMembers(after);
  const added = new Set(later.filter((member) => !earlier.includes(member)));
  const breaks: Break[] = [];
  for (const was of earlier.filter((member) => !later.includes(member))) {
    if (flow !== "in" && isNullish(was)) continue;
    const hasParts = hasFlag(unwrapped(was), ts.TypeFlags.StructuredOrInstantiable);
    const namesakes = hasParts ? [...added].filter((now) => labelOf(checker, now) === labelOf(checker, was)) : [];
    const match = [...namesakes, ...later].find((now) => relation.compare(was, now, flow).length === 0);
    const successor = match ?? namesakes[0];
    if (successor) {
      added.delete(successor);
      breaks.push(...relation.compare(was, successor, flow));
    } else {
      breaks.push(...broken(`${relation.show(was)} ${flow === "in" ? "is no longer accepted" : "was removed"}`));
    }
  }
  const isNew = (now: ts.Type): boolean => earlier.every((was) => relation.compare(was, now, flow).length > 0);
  return { breaks, added: breaks.length > 0 ? [] : [...added].filter(isNew) };
}
