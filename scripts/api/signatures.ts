import ts from "typescript";
import { type Break, broken, type Flow, type Relation, reversed, within } from "./relation.js";
import { hasFlag, hasModifier, typeArguments } from "./types.js";

interface Parameter {
  readonly name: string;
  readonly type: ts.Type;
  readonly isRequired: boolean;
  readonly isRest: boolean;
}

function parametersOf(checker: ts.TypeChecker, signature: ts.Signature): Parameter[] {
  return signature.parameters.map((symbol, index) => {
    const declaration = symbol.valueDeclaration as ts.ParameterDeclaration;
    const isRest = declaration.dotDotDotToken !== undefined;
    const type = checker.getTypeOfSymbol(symbol);
    return {
      name: ts.isIdentifier(declaration.name) ? symbol.name : `parameter ${index + 1}`,
      type: isRest && checker.isArrayType(type) ? typeArguments(checker, type)[0] : type,
      isRequired: !isRest && !checker.isOptionalParameter(declaration),
      isRest,
    };
  });
}

const parameterAt = (parameters: readonly Parameter[], index: number): Parameter | undefined =>
  parameters[index] ?? parameters.find(({ isRest }) => isRest);

/** Parameters cross against their function's flow, a method's too: the compiler would let those narrow. */
function compareParameters(relation: Relation, before: ts.Signature, after: ts.Signature, flow: Flow): Break[] {
  const earlier = parametersOf(relation.checker, before);
  const later = parametersOf(relation.checker, after);
  const isCalledByPrograms = flow !== "in";
  const breaks = relation.pair(before.typeParameters ?? [], after.typeParameters ?? []);
  for (let index = 0; index < Math.max(earlier.length, later.length); index++) {
    const was = parameterAt(earlier, index);
    const now = parameterAt(later, index);
    const step = `(${(was ?? now)?.name})`;
    if (was && (!now || (was.isRest && !later.at(-1)?.isRest))) {
      breaks.push(...within(step, broken("the parameter was removed")));
    } else if (isCalledByPrograms && now?.isRequired && !was?.isRequired) {
      breaks.push(...within(step, broken(was ? "the parameter is now required" : "a new parameter is required")));
    } else if (was && now) {
      breaks.push(...within(step, relation.compare(was.type, now.type, reversed(flow))));
    }
  }
  return breaks;
}

function compareResults(relation: Relation, before: ts.Signature, after: ts.Signature, flow: Flow): Break[] {
  const was = relation.checker.getTypePredicateOfSignature(before)?.type;
  const now = relation.checker.getTypePredicateOfSignature(after)?.type;
  if (was && now) return within("()", relation.compare(was, now, flow));
  if (flow === "in" ? now : was) return broken(was ? "it is no longer a type guard" : "it must now be a type guard");
  const isIgnored = hasFlag((flow === "in" ? after : before).getReturnType(), ts.TypeFlags.Void);
  return isIgnored ? [] : within("()", relation.compare(before.getReturnType(), after.getReturnType(), flow));
}

const isCallable = ({ declaration }: ts.Signature): boolean =>
  !hasModifier(declaration, ts.ModifierFlags.NonPublicAccessibilityModifier);

/** Each old overload is held against the first new one that takes its arguments, as a call would be. */
export function compareOverloads(
  relation: Relation,
  before: readonly ts.Signature[],
  after: readonly ts.Signature[],
  flow: Flow,
): Break[] {
  const earlier = before.filter(isCallable);
  const later = after.filter(isCallable);
  if (flow === "in" && later.length > earlier.length) return broken("it must now have another call signature");
  const taken = new Set<ts.Signature>();
  return earlier.flatMap((was, index) => {
    const fitting = later.filter((now) => compareParameters(relation, was, now, flow).length === 0);
    const now = fitting.find((candidate) => !taken.has(candidate)) ?? fitting[0];
    if (now) {
      taken.add(now);
      return compareResults(relation, was, now, flow);
    }
    if (later.length === earlier.length) {
      return [compareParameters, compareResults].flatMap((compare) => compare(relation, was, later[index], flow));
    }
    return broken(`the overload ${relation.checker.signatureToString(was)} was removed or narrowed`);
  });
}
