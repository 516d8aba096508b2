/** Types that wait for a type argument. The compiler relates two of them only if they are one declaration. */
import ts from "typescript";
import { type Break, broken, type Flow, type Relation, within } from "./relation.js";
import { aliasArguments, chainOf, declarationOf, hasFlag, hasModifier, unknownKeys } from "./types.js";

export const isDeferred = (checker: ts.TypeChecker, type: ts.Type): boolean =>
  hasFlag(type, ts.TypeFlags.Instantiable) || unknownKeys(checker, type) !== undefined;

/** A constraint may widen, and a parameter with a default may be added. Nothing else may change. */
export function compareTypeParameters(
  relation: Relation,
  before: readonly ts.TypeParameter[],
  after: readonly ts.TypeParameter[],
): Break[] {
  const { checker } = relation;
  const constraintOf = (parameter: ts.TypeParameter): ts.Type => {
    const written = declarationOf(parameter)?.constraint;
    return written ? checker.getTypeFromTypeNode(written) : checker.getUnknownType();
  };
  const isConst = (parameter: ts.Type): boolean => hasModifier(declarationOf(parameter), ts.ModifierFlags.Const);
  const compareOne = (was: ts.TypeParameter, now: ts.TypeParameter | undefined): readonly Break[] => {
    if (!now) return broken("the type parameter was removed");
    if (isConst(was) !== isConst(now)) return broken("the type parameter gained or lost `const`");
    const narrowed = relation.compare(constraintOf(was), constraintOf(now), "in");
    const [earlier, later] = [was, now].map((parameter) => parameter.getDefault());
    if (narrowed.length > 0 || !earlier) return narrowed;
    if (!later) return broken("the type parameter lost its default");
    return within(".default", relation.compare(earlier, later, "out"));
  };
  const added = after.slice(before.length).filter((parameter) => !parameter.getDefault());
  return [
    ...before.flatMap((was, index) => within(`<${was.symbol.name}>`, compareOne(was, after[index]))),
    ...added.flatMap((now) => within(`<${now.symbol.name}>`, broken("a new type parameter has no default"))),
  ];
}

/** Every old branch must still be there, in order. New ones may come between them. */
function compareConditionals(
  relation: Relation,
  before: ts.ConditionalType,
  after: ts.ConditionalType,
  flow: Flow,
): Break[] {
  const earlier = chainOf(relation.checker, before);
  const later = chainOf(relation.checker, after);
  const breaks = [...relation.compare(before.checkType, after.checkType, flow)];
  let remaining = later.branches;
  for (const was of earlier.branches) {
    const index = remaining.findIndex(
      (now) =>
        relation.compare(was.subject, now.subject, "in").length === 0 &&
        relation.compare(was.pattern, now.pattern, "in").length === 0,
    );
    if (index < 0) return broken(`the case for ${relation.show(was.pattern)} was removed or narrowed`);
    breaks.push(...relation.compare(was.result, remaining[index].result, flow));
    remaining = remaining.slice(index + 1);
  }
  return [...breaks, ...relation.compare(earlier.otherwise, later.otherwise, flow)];
}

function compareMapped(relation: Relation, before: ts.Type, after: ts.Type, flow: Flow): Break[] {
  const [was, now] = [before, after].map((type) => type.symbol.declarations?.[0] as ts.MappedTypeNode);
  const optionality = ({ questionToken }: ts.MappedTypeNode): number =>
    questionToken ? (questionToken.kind === ts.SyntaxKind.MinusToken ? -1 : 1) : 0;
  const loosened = optionality(now) - optionality(was);
  if (flow === "in" && loosened < 0) return broken("its members are now required");
  if (flow !== "in" && loosened > 0) return broken("its members may now be missing");
  const piecesOf = (node: ts.MappedTypeNode): ts.Type[] =>
    [node.nameType ?? node.typeParameter, node.type ?? node].map((piece) => relation.checker.getTypeAtLocation(piece));
  return comparePieces(relation, piecesOf(was), piecesOf(now), flow);
}

function comparePieces(relation: Relation, before: readonly ts.Type[], after: readonly ts.Type[], flow: Flow): Break[] {
  return before.slice(0, after.length).flatMap((piece, index) => relation.compare(piece, after[index], flow));
}

/** What a deferred type is made of: words that must stay the same, and types to compare. */
function anatomyOf(checker: ts.TypeChecker, type: ts.Type): { readonly form: string; readonly pieces: ts.Type[] } {
  const keys = unknownKeys(checker, type);
  if (keys) return { form: "mapped", pieces: [keys, ...aliasArguments(checker, type)] };
  if (hasFlag(type, ts.TypeFlags.Conditional)) {
    return { form: "conditional", pieces: [...aliasArguments(checker, type)] };
  }
  if (hasFlag(type, ts.TypeFlags.IndexedAccess)) {
    const { objectType, indexType } = type as ts.IndexedAccessType;
    return { form: "indexed", pieces: [objectType, indexType] };
  }
  if (hasFlag(type, ts.TypeFlags.TemplateLiteral)) {
    const { texts, types } = type as ts.TemplateLiteralType;
    return { form: JSON.stringify(texts), pieces: [...types] };
  }
  if (hasFlag(type, ts.TypeFlags.Index | ts.TypeFlags.StringMapping)) {
    return { form: type.symbol?.name ?? "keyof", pieces: [(type as ts.IndexType).type] };
  }
  return { form: "other", pieces: [] };
}

/** Compares two deferred types piece by piece, or gives nothing if they are not of one form. */
export function compareDeferred(relation: Relation, before: ts.Type, after: ts.Type, flow: Flow): Break[] | undefined {
  const was = anatomyOf(relation.checker, before);
  const now = anatomyOf(relation.checker, after);
  if (was.form !== now.form || was.form === "other") return undefined;
  const breaks = comparePieces(relation, was.pieces, now.pieces, flow);
  if (was.form === "mapped") breaks.push(...compareMapped(relation, before, after, flow));
  if (was.form === "conditional") {
    breaks.push(...compareConditionals(relation, before as ts.ConditionalType, after as ts.ConditionalType, flow));
  }
  return breaks;
}
