/** What gives a module's arrays their first contents, with each expression as a probe that Yosys turns into logic. */
import type { Variable } from "../text/variables.js";

/** The names of all that we add to the text begin so. */
export const marker = "ferrite$initial$";

/** A variable, or the word or the part of an array that these indices choose. */
export interface Place {
  readonly variable: Variable;
  readonly indices: readonly Expression[];
}

/** The value of the net `output`, when each of the nets `input` holds the value of its place. */
export interface Probe {
  readonly output: string;
  readonly inputs: readonly { readonly input: string; readonly place: Place }[];
  readonly isSigned: boolean;
}

export type Expression = Probe | bigint;

export interface Assign {
  readonly kind: "assign";
  readonly position: number;
  readonly target: Place;
  readonly value: Expression;
  readonly isBlocking: boolean;
}

export interface Load {
  readonly kind: "load";
  readonly position: number;
  readonly target: Place;
  readonly file: Expression;
  readonly range: readonly Expression[];
  readonly isHexadecimal: boolean;
}

interface Loop {
  readonly position: number;
  readonly body: readonly Step[];
}

export type Step =
  | Assign
  | Load
  /** Runs the arm of that number, if there is one. */
  | { readonly kind: "choose"; readonly index: Expression; readonly arms: readonly (readonly Step[])[] }
  | (Loop & { readonly kind: "while"; readonly test: Expression })
  | (Loop & { readonly kind: "repeat"; readonly count: Expression })
  | (Loop & {
      readonly kind: "each";
      readonly counter: Variable;
      readonly array: Variable;
      readonly dimension: number;
    });

/** It runs once for each instance of the net `anchor`, whose scope its probes share. */
export interface Program {
  readonly anchor: string;
  readonly steps: readonly Step[];
}

/** The nets in a variable's scope that tell its size. */
export interface Shape {
  readonly word: string;
  readonly bounds: readonly (readonly [left: string, right: string])[];
}
