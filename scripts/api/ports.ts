/** Ports are held to more than other results: a design that leaves an input undriven does not elaborate. */
import type ts from "typescript";
import { declaredName, intersectionParts, isOptional, typeArguments, visibleMembers } from "./types.js";

const argumentsOf = (checker: ts.TypeChecker, type: ts.Type, name: string): readonly ts.Type[] =>
  intersectionParts(type).flatMap((part) => (declaredName(part) === name ? typeArguments(checker, part) : []));

function hasFlippedPart(checker: ts.TypeChecker, type: ts.Type): boolean {
  if (type.getProperty("unflipped")) return true;
  const fields = argumentsOf(checker, type, "StructType").flatMap((record) => record.getProperties());
  const parts = [...argumentsOf(checker, type, "VecType"), ...fields.map((field) => checker.getTypeOfSymbol(field))];
  return parts.some((part) => hasFlippedPart(checker, part));
}

/** Whether a member is a port that is always there, and of which the module's user must drive some part. */
export function isInputPort(checker: ts.TypeChecker, member: ts.Symbol): boolean {
  const [direction, type] = argumentsOf(checker, checker.getTypeOfSymbol(member), "Port");
  if (!direction || isOptional(member)) return false;
  return !(direction.isStringLiteral() && direction.value === "output") || hasFlippedPart(checker, type);
}

/** The fields that a hardware struct has gained. A program's `connect` would leave them out. */
export function newFields(checker: ts.TypeChecker, before: ts.Type, after: ts.Type): string[] {
  const [was] = argumentsOf(checker, before, "StructType");
  const [now] = argumentsOf(checker, after, "StructType");
  if (!was || !now) return [];
  const known = visibleMembers(checker, was);
  const added = [...visibleMembers(checker, now)].filter(([name, field]) => !known.has(name) && !isOptional(field));
  return added.map(([name]) => name);
}
