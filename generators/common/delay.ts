import { type Bool, connect, type RegisterOptions, reg, type Type, typeOf, type Value, when } from "../../hdl/index.js";
import { checkOption, integer } from "./options.js";

/**
 * A value as it was `cycles` cycles ago, counting only cycles in which `enable` is high.
 * Without `init` the registers have no reset.
 */
export function delayed<V extends object>(
  value: V,
  { cycles = 1, enable, init }: { cycles?: number; enable?: Bool; init?: RegisterOptions<Type>["init"] } = {},
): V {
  checkOption("delayed", "cycles", integer(1, [0, 4096], "How many registers follow each other."), cycles);
  let latest = value as Value<Type>;
  for (let stage = 0; stage < cycles; stage++) {
    const earlier = reg(typeOf(value), { init });
    if (enable === undefined) connect(earlier, latest);
    else when(enable, () => connect(earlier, latest));
    latest = earlier;
  }
  return latest as V;
}
