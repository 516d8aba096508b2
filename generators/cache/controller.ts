import { match } from "../../hdl/index.js";
import { accessStates } from "./access-states.js";
import type { Datapath, StateName } from "./datapath.js";
import { maintain } from "./maintain.js";
import { missStates } from "./miss-states.js";
import { schedule } from "./schedule.js";

/** The state machine of a `Cache`: one request at a time has the tags, and whichever finishes lets the next in. */
export function control(cache: Datapath): void {
  const { store, state, advance, has } = cache;
  const scheduler = schedule(cache);
  const misses = missStates(cache, scheduler);
  const maintenance = has.Maintain ? maintain(cache, misses) : undefined;
  const handlers: Record<StateName, () => void> = {
    Idle: () => advance.set(store.clearing.not()),
    ...accessStates(cache, scheduler, misses),
    ...misses.states,
    Maintain: () => maintenance?.step(),
  };
  advance.set(false);
  const entered = Object.entries(handlers).filter(([name]) => has[name as StateName]);
  match(state, Object.fromEntries(entered) as typeof handlers);
  scheduler.startNext(maintenance?.address);
}
