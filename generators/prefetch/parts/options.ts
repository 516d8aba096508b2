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
