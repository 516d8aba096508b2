import type ts from "typescript";

/**
 * Which way a value crosses the API. A program passes `in` and the library hands `out`; so the first may only widen,
 * and the second may only say more. `growing` is `out`, where unions may gain members too.
 */
export type Flow = "in" | "out" | "growing";

export const reversed = (flow: Flow): Flow => (flow === "in" ? "out" : "in");

/** One thing that would stop a program. Every export that reaches it shares the one `cause`. */
export interface Break {
  readonly path: readonly string[];
  readonly cause: { readonly message: string };
}

export const broken = (message: string): Break[] => [{ path: [], cause: { message } }];

export const within = (step: string, breaks: readonly Break[]): Break[] =>
  breaks.map(({ path, cause }) => ({ path: [step, ...path], cause }));

/** Keeps the shortest path to each cause. */
export function distinct<Found extends Break>(breaks: readonly Found[]): Found[] {
  const shortest = new Map<Break["cause"], Found>();
  for (const found of breaks) {
    const known = shortest.get(found.cause);
    if (!known || found.path.length < known.path.length) shortest.set(found.cause, found);
  }
  return [...shortest.values()];
}

/** What the rules for each kind of type need from the comparison that applies them. */
export interface Relation {
  readonly checker: ts.TypeChecker;
  /** What breaks if a value that crossed as `before` now crosses as `after`. */
  compare(before: ts.Type, after: ts.Type, flow: Flow): readonly Break[];
  /** Compares two lists of type parameters, and takes each pair for the same type from then on. */
  pair(before: readonly ts.TypeParameter[], after: readonly ts.TypeParameter[]): Break[];
  show(type: ts.Type): string;
}
