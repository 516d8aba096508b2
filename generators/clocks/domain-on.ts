import {
  type Bool,
  type Clock,
  clockDomain,
  currentDomain,
  type Domain,
  instance,
  reportFault,
  withDomain,
} from "../../hdl/index.js";
import { requireKnownOptions } from "../../hdl/options.js";
import { requireOf } from "../common/options.js";
import { ResetSynchronizer } from "../common/reset-synchronizer.js";

/**
 * A domain on another clock, which is in reset while the current domain is, or `locked` is low, and for two edges of
 * `clock` after. So its state is reset even if that clock is slow, or stops meanwhile. The current reset
 * acts at once there, so it must not glitch.
 */
export function domainOn(clock: Clock, options: { readonly locked?: Bool } = {}): Domain {
  requireKnownOptions("domainOn()", options, ["locked"]);
  requireOf("domainOn", clock !== undefined, "it needs a clock, such as the `out` of a divider.");
  const resetting = isInReset();
  const release = withDomain(clockDomain({ clock }), () => instance(ResetSynchronizer()));
  const locked = checkedLock(options.locked);
  release.asyncReset.set(locked === undefined ? resetting : resetting.or(locked.not()));
  return clockDomain({ clock, reset: release.syncReset });
}

function checkedLock(locked: Bool | undefined): Bool | undefined {
  if (locked === undefined || typeof locked?.not === "function") return locked;
  reportFault({
    code: "wrong-type",
    message: "The `locked` of domainOn() must be a Bool signal.",
    hint: "Give it one, such as a PLL's `locked`. For a clock that is always good, leave it out.",
  });
  return undefined;
}

export function isInReset(): Bool {
  const { reset, activeLow } = currentDomain();
  return activeLow ? reset.not() : reset;
}
