import { Bool, connect, lit, reg, typeOf, type UInt, when, zero } from "../../hdl/index.js";
import { allOf } from "../common/reduce.js";
import type { Datapath } from "./datapath.js";
import { parkingPlace } from "./parking.js";

/**
 * Chooses what the controller does next. First come waiters whose line has arrived, then a parked request, then the
 * cpu port, then maintenance. Prefetches have the cycles that nothing else wants.
 */
export function schedule(cache: Datapath) {
  const { io, settings, geometry, state, request, next, advance, slots, intake, prefetcher, maintaining } = cache;
  /** The slot being replayed or released. */
  const slot = reg(typeOf(slots.next.slot));
  // ferrite-ignore unset-register: only a blocking cache sets it
  const demandWaits = reg(Bool, { init: false });
  const parking = settings.overlaps ? parkingPlace(request) : undefined;
  const noneParked = parking?.isEmpty ?? lit(Bool, true);
  const isOpen = demandWaits.not().and(noneParked);

  function startNext(maintainedAddress?: UInt): void {
    const start = (action: () => void): void => void when(advance, action);
    next.state.set("Idle");
    connect(next.request, intake.bits);
    intake.ready.set(advance.and(slots.next.valid.not().and(isOpen)));
    prefetcher?.prefetch.ready.set(false);

    let choice = when(slots.next.valid, () => {
      next.state.set("Replay");
      if (prefetcher) when(slots.next.isDemand.not(), () => next.state.set("Release"));
      connect(next.request, slots.next.request);
      start(() => {
        slots.takeNext();
        slot.set(slots.next.slot);
        if (settings.blocking) when(slots.next.isDemand, () => demandWaits.set(false));
      });
    });
    if (parking) {
      choice = choice.elseWhen(parking.wantsRetry, () => {
        next.state.set("Access");
        connect(next.request, parking.parked);
        start(parking.leave);
      });
    }
    choice = choice.elseWhen(intake.valid.and(isOpen), () => {
      next.state.set("Access");
      if (parking) start(parking.forget);
    });
    if (maintainedAddress) {
      choice = choice.elseWhen(maintaining, () => {
        next.request.address.set(maintainedAddress);
        when(slots.isEmpty.and(noneParked).and(intake.isEmpty), () => next.state.set("Maintain"));
      });
    }
    if (prefetcher) {
      choice.elseWhen(slots.takesPrefetch.and(noneParked).and(cache.below.isEmpty), () => {
        prefetcher.prefetch.ready.set(advance);
        connect(next.request, { ...zero(typeOf(request)), address: geometry.addressOf(prefetcher.prefetch.bits) });
        when(prefetcher.prefetch.valid, () => next.state.set("Probe"));
      });
    }
    start(() => {
      state.set(next.state);
      when(next.state.ne("Idle"), () => connect(request, next.request));
    });

    const isEmpty = [slots, intake, cache.answers, cache.below].map((part) => part.isEmpty);
    const isIdle = state.is("Idle");
    const isCleared = cache.store.clearing.not();
    io.idle.set(allOf([isIdle, isCleared, noneParked, ...isEmpty, ...(prefetcher ? [prefetcher.idle] : [])]));
  }

  return {
    startNext,
    slot,
    cameEarly: parking?.cameEarly ?? lit(Bool, false),
    /** The request now waits in a slot. */
    wait(): void {
      if (settings.blocking) demandWaits.set(true);
      state.set("Idle");
    },
    /** Sets the request aside, so that replays can pass, until a slot is released. */
    park(lineIsAwaited: Bool): void {
      parking?.park(lineIsAwaited);
      state.set("Idle");
    },
    releaseSlot(): void {
      slots.release(slot);
      parking?.wake();
    },
  };
}

export type Scheduler = ReturnType<typeof schedule>;
