import ts from "typescript";
import { isInputPort, newFields } from "./ports.js";
import { type Break, broken, type Flow, type Relation, within } from "./relation.js";
import { compareOverloads } from "./signatures.js";
import {
  hasFlag,
  hasModifier,
  hasObjectFlag,
  intersectionParts,
  isOptional,
  isReadonly,
  typeArguments,
  visibleMembers,
} from "./types.js";

/** An object type, of which only some parts are left to compare. */
export interface Shape {
  readonly whole: ts.Type;
  readonly parts: readonly ts.Type[];
}

function membersOf(checker: ts.TypeChecker, { whole, parts }: Shape): Map<string, ts.Symbol> {
  const names = new Set(parts.flatMap((part) => [...visibleMembers(checker, part).keys()]));
  return new Map([...visibleMembers(checker, whole)].filter(([name]) => names.has(name)));
}

function lostAccess(owner: ts.Type, before: ts.Symbol, after: ts.Symbol, flow: Flow): string | undefined {
  if (flow === "in") return isOptional(before) && !isOptional(after) ? "it is now required" : undefined;
  if (!isOptional(before) && isOptional(after)) return "it may now be missing";
  const isProtected = (member: ts.Symbol): boolean => hasModifier(member.valueDeclaration, ts.ModifierFlags.Protected);
  if (!isProtected(before) && isProtected(after)) return "it is no longer public";
  // A mapped type's members do not show whether they can be written.
  const isMapped = intersectionParts(owner).some((part) => hasObjectFlag(part, ts.ObjectFlags.Mapped));
  const wasWritable = !isMapped && !isReadonly(before) && !(before.flags & ts.SymbolFlags.Method);
  return wasWritable && isReadonly(after) ? "it is now read-only" : undefined;
}

function compareIndexes(relation: Relation, before: Shape, after: Shape, flow: Flow): Break[] {
  const { checker } = relation;
  const later = checker.getIndexInfosOfType(after.whole);
  const earlier = before.parts.flatMap((part) => checker.getIndexInfosOfType(part));
  return earlier.flatMap(({ keyType, type }) => {
    // `Record<string, never>` stands for "no options yet".
    if (hasFlag(type, ts.TypeFlags.Never)) return [];
    const step = `[${relation.show(keyType)}]`;
    const now = later.find((index) => checker.isTypeAssignableTo(keyType, index.keyType));
    return within(step, now ? relation.compare(type, now.type, flow) : broken("the index signature was removed"));
  });
}

function compareAdded(checker: ts.TypeChecker, before: Shape, after: Shape, flow: Flow): Break[] {
  const known = visibleMembers(checker, before.whole);
  const added = [...membersOf(checker, after)].filter(([name, member]) => !known.has(name) && !isOptional(member));
  return added.flatMap(([name, member]) => {
    if (isInputPort(checker, member)) return within(`.${name}`, broken("a new input port must be behind an option"));
    return flow === "in" ? within(`.${name}`, broken("a new member is required")) : [];
  });
}

/** Members are matched by name, since the compiler would not miss an optional one that has gone. */
export function compareMembers(relation: Relation, before: Shape, after: Shape, flow: Flow): Break[] {
  const { checker } = relation;
  const later = visibleMembers(checker, after.whole);
  const kept = [...membersOf(checker, before)].flatMap(([name, was]) => {
    const now = later.get(name);
    if (!now) return within(`.${name}`, broken("it was removed"));
    const lost = lostAccess(before.whole, was, now, flow);
    if (lost) return within(`.${name}`, broken(lost));
    return within(`.${name}`, relation.compare(checker.getTypeOfSymbol(was), checker.getTypeOfSymbol(now), flow));
  });
  const calls = [ts.SignatureKind.Call, ts.SignatureKind.Construct].flatMap((kind) => {
    const signatures = ({ parts }: Shape): ts.Signature[] =>
      parts.flatMap((part) => checker.getSignaturesOfType(part, kind));
    return compareOverloads(relation, signatures(before), signatures(after), flow);
  });
  const fields = newFields(checker, before.whole, after.whole).flatMap((name) =>
    within(`.fields.${name}`, broken("a new field of a port must be behind an option")),
  );
  return [
    ...kept,
    ...compareAdded(checker, before, after, flow),
    ...fields,
    ...calls,
    ...compareIndexes(relation, before, after, flow),
  ];
}

/** Compares arrays and tuples. A tuple that the library hands out may grow at its end. */
export function compareLists(relation: Relation, before: ts.Type, after: ts.Type, flow: Flow): Break[] {
  const { checker } = relation;
  const [source, target] = flow === "in" ? [before, after] : [after, before];
  if (target.getProperty("push") && !source.getProperty("push")) {
    return broken(flow === "in" ? "a read-only array is no longer accepted" : "the array is now read-only");
  }
  const earlier = typeArguments(checker, before);
  const later = typeArguments(checker, after);
  const leastLength = (list: ts.Type): number =>
    checker.isTupleType(list) ? (list as ts.TupleTypeReference).target.minLength : 0;
  const isShorter = checker.isTupleType(after) && later.length < earlier.length;
  if (isShorter || leastLength(source) < leastLength(target)) {
    return broken(`${relation.show(before)} is now ${relation.show(after)}`);
  }
  if (checker.isArrayType(before)) return later.flatMap((now) => within("[]", relation.compare(earlier[0], now, flow)));
  return earlier.flatMap((was, index) => within(`[${index}]`, relation.compare(was, later[index] ?? later[0], flow)));
}
