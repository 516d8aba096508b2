import ts from "typescript";
import { compareDeferred, compareTypeParameters, isDeferred } from "./generics.js";
import { compareLists, compareMembers } from "./members.js";
import { type Break, broken, distinct, type Flow, type Relation } from "./relation.js";
import type { Roles } from "./roles.js";
import {
  declaredName,
  hasFlag,
  hasObjectFlag,
  intersectionParts,
  isNullish,
  isOptional,
  positionOf,
  targetOf,
  typeArguments,
  unionMembers,
  unwrapped,
  visibleMembers,
} from "./types.js";
import { compareUnions } from "./unions.js";

/** A type whose methods return ever larger versions of it would have no end. Real ones nest a few deep. */
const deepestNesting = 3;

/**
 * Holds a release's types against today's, member by member.
 *
 * Assignability alone would not do. It refuses two copies of a class with private members or of a unique symbol, and
 * any parameter whose type has gained a method; and it lets methods narrow and optional members vanish. So the compiler
 * resolves every type and judges the leaves, and the structure between them is walked here.
 */
export class Comparison implements Relation {
  readonly checker: ts.TypeChecker;
  /** Members that unions have gained where a program passes them in. */
  readonly accepted = new Set<string>();
  private readonly results = new Map<string, readonly Break[]>();
  /** Pairs taken to be sound, in order. Those that came after a pair may rest on it, so they fall with it. */
  private readonly assumed: string[] = [];
  /** The owners of the methods that are being compared. */
  private readonly open: (ts.Node | undefined)[] = [];
  private readonly partners = new Map<ts.Symbol, Set<ts.Symbol>>();
  private readonly addedDefaults = new Map<ts.Symbol, ts.Type | undefined>();
  private readonly flows = new Map<ts.Symbol | string, Set<Flow>>();

  constructor(
    private readonly program: ts.Program,
    private readonly roles: Roles,
    /** Whether a result may gain this union member, as it may if it only echoes what the program passed in. */
    private readonly isEchoed: (addition: string) => boolean,
  ) {
    this.checker = program.getTypeChecker();
  }

  compare(wrappedBefore: ts.Type, wrappedAfter: ts.Type, flow: Flow): readonly Break[] {
    const before = unwrapped(wrappedBefore);
    const after = this.addedDefaults.get(unwrapped(wrappedAfter).symbol) ?? unwrapped(wrappedAfter);
    this.noteFlow(before, flow);
    if (before === after) return [];
    if (before.isTypeParameter() && after.isTypeParameter()) {
      return this.isSameParameter(before, after) ? [] : broken(`${this.show(before)} is now another type parameter`);
    }
    const key = `${idOf(before)} ${idOf(after)} ${flow}`;
    const known = this.results.get(key);
    if (known) return known;

    const mark = this.assumed.length;
    this.assumed.push(key);
    this.results.set(key, []);
    const breaks = distinct(this.compareAfresh(before, after, flow));
    if (breaks.length > 0) for (const fallen of this.assumed.splice(mark)) this.results.delete(fallen);
    this.results.set(key, breaks);
    return breaks;
  }

  pair(before: readonly ts.TypeParameter[], after: readonly ts.TypeParameter[]): Break[] {
    for (const [index, now] of after.entries()) {
      const was = before[index];
      if (!was) continue;
      this.partners.set(was.symbol, (this.partners.get(was.symbol) ?? new Set()).add(now.symbol));
      this.partners.set(now.symbol, (this.partners.get(now.symbol) ?? new Set()).add(was.symbol));
      this.addedDefaults.delete(now.symbol);
    }
    for (const now of after.slice(before.length)) {
      if (!this.partners.has(now.symbol)) this.addedDefaults.set(now.symbol, now.getDefault());
    }
    return compareTypeParameters(this, before, after);
  }

  show(type: ts.Type): string {
    return this.checker.typeToString(type).replace(/\b([A-Z]\w*)_\d+\b/g, "$1");
  }

  /** The ways in which an old type has crossed the API so far. */
  flowsOf(type: ts.Type): Flow[] {
    const own = new Set(identitiesOf(type).flatMap((identity) => [...(this.flows.get(identity) ?? [])]));
    if (own.size > 0 || !type.isUnion()) return [...own];
    // A union dissolves into a larger union or an intersection, but its objects keep their identity.
    const [first = [], ...others] = type.types
      .filter((member) => this.isOwnObject(member))
      .map((member) => this.flowsOf(member));
    return first.filter((flow) => others.every((flows) => flows.includes(flow)));
  }

  private noteFlow(type: ts.Type, flow: Flow): void {
    for (const identity of identitiesOf(type)) {
      this.flows.set(identity, (this.flows.get(identity) ?? new Set()).add(flow));
    }
    for (const base of targetOf(type).getBaseTypes() ?? []) this.noteFlow(base, flow);
    if (type.isIntersection()) for (const part of type.types) this.noteFlow(part, flow);
  }

  private isSameParameter(before: ts.Type, after: ts.Type): boolean {
    const partners = this.partners.get(before.symbol);
    if (partners && this.partners.has(after.symbol)) return partners.has(after.symbol);
    return positionOf(before) === positionOf(after);
  }

  private changed(before: ts.Type, after: ts.Type): Break[] {
    return broken(`${this.show(before)} is now ${this.show(after)}`);
  }

  private compareAfresh(before: ts.Type, after: ts.Type, flow: Flow): readonly Break[] {
    const [source, target] = flow === "in" ? [before, after] : [after, before];
    if (hasFlag(target, ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return [];
    if (hasFlag(source, ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return this.changed(before, after);
    if (before.isUnion() || after.isUnion()) return this.compareAlternatives(before, after, flow);
    if (before.isIntersection() || after.isIntersection()) return this.compareParts(before, after, flow);
    if (isDeferred(this.checker, before) && isDeferred(this.checker, after)) {
      return compareDeferred(this, before, after, flow) ?? this.changed(before, after);
    }
    if (this.isList(before) && this.isList(after)) return compareLists(this, before, after, flow);
    if (this.isBuiltIn(before) && targetOf(before) === targetOf(after))
      return this.compareArguments(before, after, flow);
    if (this.isOwnObject(before) && this.isOwnObject(after)) return this.compareObjects(before, after, flow);
    const isLost = flow !== "in" && hasFlag(after, ts.TypeFlags.Never | ts.TypeFlags.Literal);
    return !isLost && this.checker.isTypeAssignableTo(source, target) ? [] : this.changed(before, after);
  }

  private compareAlternatives(before: ts.Type, after: ts.Type, flow: Flow): Break[] {
    const { breaks, added } = compareUnions(this, before, after, flow);
    if (flow === "growing" && !added.some(isNullish)) return breaks;
    for (const member of added) {
      const addition = `${membersKey(before)} + ${idOf(member)}`;
      const isChoice = hasFlag(member, ts.TypeFlags.Literal | ts.TypeFlags.StructuredType);
      if (flow === "in") this.accepted.add(addition);
      else if (!(isChoice && this.isEchoed(addition))) breaks.push(...broken(`it may now be ${this.show(member)}`));
    }
    return breaks;
  }

  /** Parts that are more than a list of members are matched one to one. The rest are compared as one object. */
  private compareParts(before: ts.Type, after: ts.Type, flow: Flow): Break[] {
    const earlier = new Set(intersectionParts(before));
    const later = new Set(intersectionParts(after));
    const breaks: Break[] = [];
    for (const was of earlier) {
      if (this.isOwnObject(was) && !this.isLibraryMade(was)) continue;
      const candidates = [...later].filter((now) =>
        this.isOwnObject(was) ? declaredName(now) === declaredName(was) : !this.isOwnObject(now),
      );
      const now = candidates.find((part) => this.compare(was, part, flow).length === 0) ?? candidates[0];
      if (!now) continue;
      breaks.push(...this.compare(was, now, flow));
      earlier.delete(was);
      later.delete(now);
    }
    const demanded = flow === "in" ? later : earlier;
    if ([...demanded].some((part) => !this.isOwnObject(part))) return [...breaks, ...this.changed(before, after)];
    const objects = (parts: Set<ts.Type>): ts.Type[] => [...parts].filter((part) => this.isOwnObject(part));
    const was = { whole: before, parts: objects(earlier) };
    return [...breaks, ...compareMembers(this, was, { whole: after, parts: objects(later) }, flow)];
  }

  private compareObjects(before: ts.Type, after: ts.Type, flow: Flow): readonly Break[] {
    const name = declaredName(before);
    const isSameKind = name !== undefined && name === declaredName(after);
    if (isSameKind && flow !== "growing" && this.roles.growing.includes(name)) {
      return this.compare(before, after, "growing");
    }
    if (isSameKind && flow === "in" && this.isLibraryMade(before)) {
      return [...this.compareArguments(before, after, flow), ...this.compare(targetOf(before), targetOf(after), "out")];
    }
    const owner = before.getCallSignatures().length > 0 ? ownerOf(before) : undefined;
    if (owner && this.open.filter((outer) => outer === owner).length >= deepestNesting) return [];
    this.open.push(owner);
    const breaks = compareMembers(this, { whole: before, parts: [before] }, { whole: after, parts: [after] }, flow);
    this.open.pop();
    return breaks;
  }

  private compareArguments(before: ts.Type, after: ts.Type, flow: Flow): Break[] {
    const later = typeArguments(this.checker, after);
    const earlier = typeArguments(this.checker, before).slice(0, later.length);
    return earlier.flatMap((argument, index) => this.compare(argument, later[index], flow));
  }

  private isList(type: ts.Type): boolean {
    return this.checker.isArrayType(type) || this.checker.isTupleType(type);
  }

  private isBuiltIn(type: ts.Type): boolean {
    const file = type.symbol?.declarations?.[0]?.getSourceFile();
    return declaredName(type) !== undefined && file !== undefined && this.program.isSourceFileDefaultLibrary(file);
  }

  private isOwnObject(type: ts.Type): boolean {
    const isSpecial = isDeferred(this.checker, type) || this.isList(type) || this.isBuiltIn(type);
    return hasFlag(type, ts.TypeFlags.Object) && !isSpecial;
  }

  private isLibraryMade(type: ts.Type): boolean {
    const name = declaredName(type);
    if (name === undefined) return false;
    const isBranded = [...visibleMembers(this.checker, type)].some(
      ([key, member]) => key.startsWith("[") && !isOptional(member) && !/^\[(async)?(iterator|dispose)\]$/i.test(key),
    );
    return isBranded || hasObjectFlag(targetOf(type), ts.ObjectFlags.Class) || this.roles.libraryMade.includes(name);
  }
}

const idOf = (type: ts.Type): number => (type as ts.Type & { id: number }).id;

/** Names a union whether or not it is optional. */
const membersKey = (type: ts.Type): string =>
  unionMembers(type)
    .filter((member) => !isNullish(member))
    .map(idOf)
    .join(" ");

/** What a type has in common with its declaration, whatever its arguments. */
function identitiesOf(type: ts.Type): (ts.Symbol | string)[] {
  const symbols = [type.aliasSymbol, declaredName(type) === undefined ? undefined : type.symbol];
  return [membersKey(type), ...symbols.filter((symbol) => symbol !== undefined)];
}

/** The statement in which a method or a function type is written. */
const ownerOf = (type: ts.Type): ts.Node | undefined => ts.findAncestor(type.symbol?.declarations?.[0], ts.isStatement);
