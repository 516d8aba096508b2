import { assert, Bool, reg, typeOf, type UInt, type Value, when } from "../../../hdl/index.js";
import { anyOf } from "../../common/reduce.js";
import type { Protocol } from "./protocols.js";
import type { CoherenceTypes } from "./types.js";

/**
 * Follows one line through the `steps` of every cache, and asserts that while one cache may write it no other holds
 * it. `line` is sampled in the first cycle after reset, so a proof that leaves it free covers every line.
 */
export function assertSingleWriter(
  { holders, owners }: Protocol,
  steps: readonly Value<CoherenceTypes["Step"]>[],
  line: UInt,
): void {
  const watching = reg(Bool, { init: false });
  const watched = reg(typeOf(line));
  watching.set(true);
  when(watching.not(), () => watched.set(line));

  const states = steps.map(({ valid, bits }, core) => {
    const state = reg(typeOf(bits.to), { init: "I", name: `watchedState${core}` });
    // An empty way still has the tag of a line that may since have come back to another way.
    const isEmptyWay = bits.event.is("evict").and(bits.from.is("I"));
    when(valid.and(bits.line.eq(watched)).and(isEmptyWay.not()), () => state.set(bits.to));
    return state;
  });
  for (const [core, state] of states.entries()) {
    const isHeldElsewhere = anyOf(states.filter((other) => other !== state).map((other) => other.is(...holders)));
    assert(
      state
        .is(...owners)
        .and(isHeldElsewhere)
        .not(),
      `cache ${core} may write a line that another cache holds`,
    );
  }
}
