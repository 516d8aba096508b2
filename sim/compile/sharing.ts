/**
 * Lets functions that differ only in their addresses and constants share one body. Numbers that move together from one
 * copy to the next, such as the addresses of an instance's registers, are counted from one parameter.
 */
import { mostParameters } from "./wasm/assembly.js";

/** A function's code with its numbers taken out, and those numbers in order. */
export interface Outline {
  readonly shape: string;
  readonly numbers: readonly number[];
}

/** A number in shared code: `rest`, plus a parameter if it has one. */
export interface Term {
  readonly parameter?: number;
  readonly rest: number;
}

export interface SharedBody {
  readonly terms: readonly Term[];
  /** The parameters' values, for each of the copies. */
  readonly calls: ReadonlyMap<number, readonly number[]>;
}

function bodyOf(outlines: readonly Outline[], copies: readonly number[]): SharedBody | undefined {
  const parameters = new Map<string, number>();
  const calls = new Map<number, number[]>(copies.map((copy) => [copy, []]));
  const terms = outlines[copies[0]].numbers.map((_, index): Term => {
    const values = copies.map((copy) => outlines[copy].numbers[index]);
    // Counting from the least keeps an address's two parts unsigned, as WebAssembly takes them.
    const rest = values.reduce((least, value) => Math.min(least, value));
    if (values.every((value) => value === rest)) return { rest };
    const movement = values.map((value) => value - rest);
    const key = movement.join();
    if (!parameters.has(key)) {
      parameters.set(key, parameters.size);
      for (const [at, copy] of copies.entries()) calls.get(copy)?.push(movement[at]);
    }
    return { parameter: parameters.get(key), rest };
  });
  return parameters.size <= mostParameters ? { terms, calls } : undefined;
}

/** The bodies that two or more of these functions can share. A copy is named by its index. */
export function sharedBodies(outlines: readonly Outline[]): SharedBody[] {
  const byShape = new Map<string, number[]>();
  for (const [index, { shape }] of outlines.entries()) {
    if (byShape.get(shape)?.push(index) === undefined) byShape.set(shape, [index]);
  }
  return [...byShape.values()].flatMap((copies) => (copies.length > 1 && bodyOf(outlines, copies)) || []);
}
