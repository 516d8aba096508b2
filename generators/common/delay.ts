import {
  type Bool,
  connect,
  type RegisterOptions,
  reg,
  type Target,
  type Type,
  typeOf,
  UInt,
  type Value,
  when,
  wire,
} from "../../hdl/index.js";
import { isInBody } from "../../hdl/library.js";
import { requireLegal, wholeNumber } from "../../hdl/options.js";

/**
 * A value as it was `cycles` cycles ago, counting only cycles in which `enable` is high.
 * Without `init` the registers have no reset.
 */
export function delayed<V extends object>(
  value: V,
  { cycles = 1, enable, init }: { cycles?: number; enable?: Bool; init?: RegisterOptions<Type>["init"] } = {},
): V {
  requireLegal("delayed: cycles", cycles, wholeNumber(0, 4096));
  if (cycles === 0) {
    // This leaves no trace in the hardware, but keeps the numbers in the names of an array of delays true.
    if (isInBody()) wire(UInt(0));
    return value;
  }
  const follow = (register: Target<Type>, source: Value<Type>): void => {
    if (enable === undefined) connect(register, source);
    else when(enable, () => connect(register, source));
  };
  let latest = value as Value<Type>;
  for (let stage = 1; stage < cycles; stage++) {
    const earlier = reg(typeOf(value), { init });
    follow(earlier, latest);
    latest = earlier;
  }
  // The last register has a line to itself, so that it takes the caller's name even where the caller loops.
  const earlier = reg(typeOf(value), { init });
  follow(earlier, latest);
  return earlier as V;
}
