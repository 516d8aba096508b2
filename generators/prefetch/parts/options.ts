import { numberBetween } from "../../../hdl/options.js";
import { integer, type Option } from "../../common/options.js";

export const pcShift = integer(2, [0, 3], "low bits of the pc that are always zero");

/** An option whose default, "auto", depends on other options. */
export function orAuto<T>(option: Option<T>): Option<T | "auto"> {
  return {
    ...option,
    default: "auto",
    legal: `auto or ${option.legal}`,
    accepts: (value) => value === "auto" || option.accepts(value),
  };
}

/** The numbers of an `integerList` option. */
export const listOf = (value: unknown): number[] =>
  Array.isArray(value) ? value : String(value).split("+").map(Number);

/** Some whole numbers: an array, or a text such as `1+2+-4`, since commas separate alternatives on the command line. */
export function integerList(
  fallback: readonly number[],
  { summary, legal, accepts }: { summary: string; legal: string; accepts: (list: readonly number[]) => boolean },
): Option<readonly number[] | string> {
  return {
    default: fallback,
    summary,
    legal: `a list of ${legal}, written as 1+2+4 on the command line`,
    accepts: (value) => listOf(value).length > 0 && listOf(value).every(Number.isInteger) && accepts(listOf(value)),
  };
}

/** Any number in a range. */
export function real(fallback: number, [lowest, highest]: readonly [number, number], summary: string): Option<number> {
  return { default: fallback, summary, ...numberBetween(lowest, highest) };
}
