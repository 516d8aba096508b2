import { type Bool, clockDomain, currentDomain, withDomain } from "../../hdl/index.js";

/** Builds `body` so that its registers, and those of its children, are also reset on each edge where `clear` is high. */
export function withSoftReset<Result>(clear: Bool, body: () => Result): Result {
  const { reset, activeLow } = currentDomain();
  return withDomain(clockDomain({ reset: clear.or(activeLow ? reset.not() : reset) }), body);
}
