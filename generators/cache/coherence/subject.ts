import { at, Bool, cat, connect, lit, match, mux, pack, reg, Struct, typeOf, when, wire } from "../../../hdl/index.js";
import { oneHotEncode } from "../../common/encoders.js";
import type { Pipeline } from "./pipeline.js";
import { LineEventName } from "./types.js";

/**
 * Finds the line that this cycle's job is about, and what happens to it: the question to put to the transition table.
 * For a miss that line is the victim. A job that lacks a slot or a way `isBlocked`, and asks nothing.
 */
export function findSubject({ settings, types, geometry, kind, job, store, slots }: Pipeline) {
  const { status } = store;
  const { address, isWrite } = job.request;
  const { fleeting } = settings.protocol;

  // The memory holds the state that follows a fleeting one, and this register shows the fleeting one for its cycle.
  const fading = reg(Bool, { init: false });
  const faded = reg(Struct({ set: typeOf(geometry.setOf(address)), way: geometry.Way }));
  const states = status.states.map((state, way) => {
    if (!fleeting) return state;
    return mux(
      fading.and(faded.set.eq(geometry.setOf(address))).and(faded.way.eq(way)),
      lit(types.LineState, fleeting),
      state,
    );
  });
  const occupied = pack(states.map((state) => state.ne("I")));
  const hits = wire(geometry.Ways);
  hits.set(store.sameTag.and(occupied));
  const isPresent = hits.orR();

  const way = wire(geometry.Way);
  const event = wire(LineEventName);
  const isBlocked = wire(Bool);
  const isWanted = slots.wants(geometry.lineOf(address));
  const free = slots.freeFor(job.isPrefetch);
  const ownEvent = mux(
    job.isPrefetch,
    lit(LineEventName, "prefetch"),
    mux(isWrite, lit(LineEventName, "store"), "load"),
  );
  way.set(oneHotEncode(hits));
  event.set(ownEvent);
  isBlocked.set(false);
  const lookUp = (): void => {
    when(isPresent.not(), () => {
      way.set(store.victim(occupied.or(status.reserved)));
      event.set("evict");
      isBlocked.set(isWanted.or(free.valid.not()).or(status.reserved.bit(way)));
    });
  };
  match(kind, {
    Access: lookUp,
    Probe: lookUp,
    Install: () => way.set(slots.miss(job.slot).way),
    Snoop: () =>
      match(job.command, {
        GetS: () => event.set("GetS"),
        GetM: () => event.set("GetM"),
        otherwise: () => event.set("Upg"),
      }),
    Done: () => event.set("done"),
    otherwise: () => isBlocked.set(true),
  });

  const state = wire(types.LineState);
  state.set(at(states, way));
  when(kind.is("Snoop").and(isPresent.not()), () => state.set("I"));
  const oldLine = cat(at(store.tags, way), geometry.setOf(address));
  fading.set(false);

  return {
    way,
    event,
    state,
    isBlocked,
    isPresent,
    /** A slot is fetching the job's line, or is about to. */
    isWanted,
    free,
    line: mux(event.is("evict"), oldLine, geometry.lineOf(address)),
    /** Shows the fleeting state in the next cycle. */
    fade(): void {
      fading.set(true);
      connect(faded, { set: geometry.setOf(address), way });
    },
  };
}

export type Subject = ReturnType<typeof findSubject>;
