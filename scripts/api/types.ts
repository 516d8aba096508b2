/** Questions about one type, which the compiler's interface answers only in pieces. */
import ts from "typescript";

export const isNullish = (type: ts.Type): boolean => hasFlag(type, ts.TypeFlags.Null | ts.TypeFlags.VoidLike);

export const hasFlag = (type: ts.Type, flags: ts.TypeFlags): boolean => (type.flags & flags) !== 0;

export const hasObjectFlag = (type: ts.Type, flags: ts.ObjectFlags): boolean =>
  hasFlag(type, ts.TypeFlags.Object) && ((type as ts.ObjectType).objectFlags & flags) !== 0;

export const isOptional = (member: ts.Symbol): boolean => (member.flags & ts.SymbolFlags.Optional) !== 0;

export function unionMembers(type: ts.Type): readonly ts.Type[] {
  if (hasFlag(type, ts.TypeFlags.Never)) return [];
  return type.isUnion() ? type.types : [type];
}

export const intersectionParts = (type: ts.Type): readonly ts.Type[] => (type.isIntersection() ? type.types : [type]);

/** The type without `NoInfer`, and without what a conditional type has learnt about it. */
export const unwrapped = (type: ts.Type): ts.Type =>
  hasFlag(type, ts.TypeFlags.Substitution) ? unwrapped((type as ts.SubstitutionType).baseType) : type;

/** Gathering declarations into one file adds a suffix such as `_2` to names that clash. */
export const plainName = (symbol: ts.Symbol): string => symbol.name.replace(/_\d+$/, "");

/** The name of a class's or an interface's type. */
export function declaredName(type: ts.Type): string | undefined {
  const isDeclared = hasObjectFlag(type, ts.ObjectFlags.ClassOrInterface | ts.ObjectFlags.Reference);
  return isDeclared && type.symbol ? plainName(type.symbol) : undefined;
}

export const targetOf = (type: ts.Type): ts.Type =>
  hasObjectFlag(type, ts.ObjectFlags.Reference) ? (type as ts.TypeReference).target : type;

/** A generic class's or interface's arguments, without the one for `this`. */
export function typeArguments(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  if (!hasObjectFlag(type, ts.ObjectFlags.Reference)) return [];
  const reference = type as ts.TypeReference;
  return checker.getTypeArguments(reference).slice(0, reference.target.typeParameters?.length ?? 0);
}

/** An alias's arguments, followed through aliases of aliases: those of `Peeked<X>` are those of `Read<X, number>`. */
export function aliasArguments(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  let given = type.aliasTypeArguments ?? [];
  let alias = type.aliasSymbol?.declarations?.find(ts.isTypeAliasDeclaration);
  while (alias && ts.isTypeReferenceNode(alias.type)) {
    const parameters = (alias.typeParameters ?? []).map((parameter) => checker.getTypeAtLocation(parameter));
    const written = (alias.type.typeArguments ?? []).map((node) => checker.getTypeFromTypeNode(node));
    given = written.map((argument) => given[parameters.indexOf(argument)] ?? argument);
    const next = checker.getSymbolAtLocation(alias.type.typeName);
    alias = next && resolved(checker, next).declarations?.find(ts.isTypeAliasDeclaration);
  }
  return given;
}

export const resolved = (checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

export function hasModifier(declaration: ts.Declaration | undefined, flags: ts.ModifierFlags): boolean {
  return declaration !== undefined && (ts.getCombinedModifierFlags(declaration) & flags) !== 0;
}

/** The members that a program can see. A key that is a unique symbol goes by that symbol's name, in brackets. */
export function visibleMembers(checker: ts.TypeChecker, type: ts.Type): Map<string, ts.Symbol> {
  const visible = checker
    .getPropertiesOfType(type)
    .filter((member) => !hasModifier(member.valueDeclaration, ts.ModifierFlags.Private))
    .filter((member) => !member.name.startsWith("#") && !(member.flags & ts.SymbolFlags.Prototype));
  return new Map(visible.map((member) => [member.name.replace(/^__@(.*?)(_\d+)?@\d+$/, "[$1]"), member]));
}

export function isReadonly(member: ts.Symbol): boolean {
  const isGetterAlone = (member.flags & ts.SymbolFlags.Accessor) === ts.SymbolFlags.GetAccessor;
  return isGetterAlone || hasModifier(member.valueDeclaration, ts.ModifierFlags.Readonly);
}

/** What a mapped type ranges over, if that is not yet known, as in `{ [Name in keyof Fields]: ... }`. */
export function unknownKeys(checker: ts.TypeChecker, type: ts.Type): ts.Type | undefined {
  if (!hasObjectFlag(type, ts.ObjectFlags.Mapped)) return undefined;
  // The compiler fills in this field, for which it has no accessor, when it is asked for the members.
  checker.getPropertiesOfType(type);
  const keys = (type as ts.Type & { constraintType: ts.Type }).constraintType;
  const isUnknown = (key: ts.Type): boolean => hasFlag(key, ts.TypeFlags.TypeVariable | ts.TypeFlags.Index);
  return unionMembers(keys).flatMap(intersectionParts).some(isUnknown) ? keys : undefined;
}

/** A chain of conditional types, as it is written: `subject extends pattern ? result : ... : otherwise`. */
export interface Chain {
  readonly branches: readonly { readonly subject: ts.Type; readonly pattern: ts.Type; readonly result: ts.Type }[];
  readonly otherwise: ts.Type;
}

export function chainOf(checker: ts.TypeChecker, type: ts.ConditionalType): Chain {
  const branches: Chain["branches"][number][] = [];
  let node: ts.TypeNode = type.root.node;
  while (ts.isConditionalTypeNode(node)) {
    branches.push({
      subject: checker.getTypeFromTypeNode(node.checkType),
      pattern: checker.getTypeFromTypeNode(node.extendsType),
      result: checker.getTypeFromTypeNode(node.trueType),
    });
    node = node.falseType;
  }
  return { branches, otherwise: checker.getTypeFromTypeNode(node) };
}

/** The type parameters of a class, an interface or an alias. */
export function declaredTypeParameters(checker: ts.TypeChecker, symbol: ts.Symbol): ts.TypeParameter[] {
  const [declaration] = (symbol.declarations ?? []).filter(
    (node) => ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node),
  );
  return (declaration?.typeParameters ?? []).map((parameter) => checker.getTypeAtLocation(parameter));
}

export const declarationOf = (parameter: ts.Type): ts.TypeParameterDeclaration | undefined =>
  parameter.symbol?.declarations?.find(ts.isTypeParameterDeclaration);

/** Where a type parameter stands in its list. One of `infer` or of a mapped type is in no list. */
export function positionOf(parameter: ts.Type): number | undefined {
  const declaration = declarationOf(parameter);
  const siblings = (declaration?.parent as { typeParameters?: readonly ts.Node[] } | undefined)?.typeParameters;
  return declaration && siblings?.indexOf(declaration);
}
