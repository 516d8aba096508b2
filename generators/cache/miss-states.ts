import {
  at,
  Bool,
  cat,
  connect,
  indexBits,
  lit,
  mux,
  reg,
  typeOf,
  UInt,
  Valid,
  Vec,
  when,
  wire,
  zero,
} from "../../hdl/index.js";
import { rowOf } from "./data-store.js";
import type { Datapath } from "./datapath.js";
import type { Scheduler } from "./schedule.js";

interface Fetched {
  readonly line: UInt;
  readonly way: UInt;
  readonly wasPrefetch: Bool;
  readonly evicted: { readonly valid: Bool; readonly bits: UInt };
}

/** A pulse, kept high until the next lookup. */
function heldDuringMiss(pulse: Bool, isLookup: Bool): Bool {
  const markedFresh = reg(Bool);
  markedFresh.set(markedFresh.or(pulse).and(isLookup.not()));
  return markedFresh.or(pulse);
}

/** How a line leaves and another comes: the write-back, the read or the zeros, and the beats that answer the read. */
export function missStates(cache: Datapath, scheduler: Scheduler) {
  const { io, settings, geometry, has, state, request, way, store, data, slots, answers, below, prefetcher } = cache;
  const { status } = store;
  const beat = reg(geometry.Beat, { init: 0 });
  const isPrefetch = prefetcher ? reg(Bool) : undefined;
  const isFlush = has.Maintain ? reg(Bool) : undefined;
  const forPrefetcher = isPrefetch ?? lit(Bool, false);
  const oldTag = at(store.tags, way);
  const oldLine = cat(oldTag, geometry.setOf(request.address));
  // A level above with shorter lines vouches for only a part of this one, and zeros would wipe out the rest.
  const vouchesForLine = settings.answerWrites || settings.burstWords * settings.wordBits === settings.lineBytes * 8;
  const cameFresh = request.fresh.and(vouchesForLine);
  const isFresh = prefetcher?.fresh
    ? cameFresh.or(heldDuringMiss(prefetcher.fresh, state.is("Access", "Probe")))
    : cameFresh;
  const makesZeros = has.Zero ? isFresh : lit(Bool, false);

  /** The slot whose line becomes whole in this cycle. */
  const arrival = wire(Valid(typeOf(slots.next.slot)));
  const { resp } = io.memory;
  const filling = has.AwaitWord ? resp.valid.and(state.ne("AwaitWord")) : resp.valid;
  const filledSlot = resp.bits.id.truncate(indexBits(slots.count));
  const filled = slots.fetchOf(filledSlot);
  // The beats of different reads may interleave, so each slot counts its own.
  const Counts = Vec(slots.count, geometry.Beat);
  const beatsFilled = reg(Counts, { init: zero(Counts) });
  const fillBeat = at(beatsFilled, filledSlot);
  connect(arrival, { valid: filling.and(resp.bits.last), bits: filledSlot });
  when(arrival.valid, () => slots.arrive(arrival.bits));
  // Beats are always taken, ahead of stores, so that no level below waits on this one.
  resp.ready.set(true);
  when(filling, () => {
    data.write(rowOf(geometry, filled.way, geometry.addressOf(filled.line), fillBeat), resp.bits.data);
    if (geometry.beats > 1) fillBeat.set(fillBeat.add(1));
  });

  const fetch: Fetched = {
    line: geometry.lineOf(request.address),
    way,
    wasPrefetch: forPrefetcher,
    evicted: { valid: status.valid.bit(way), bits: oldLine },
  };
  const report = (valid: Bool, { line, wasPrefetch, evicted }: Fetched): void => {
    if (prefetcher) connect(prefetcher.fill, { valid, bits: { line, wasPrefetch, evicted } });
  };
  report(filling.and(resp.bits.last), filled);

  /** Gives `way` to the request's line, and the request a slot. */
  function install(): { slot: UInt } {
    const wayMask = store.wayBit(way);
    const next = store.editStatus();
    const slot = slots.claim(forPrefetcher.not());
    next.valid.set(status.valid.or(wayMask));
    next.dirty.set(status.dirty.and(wayMask.not()));
    if (settings.overlaps) next.awaited.set(status.awaited.or(wayMask));
    at(next.tails, way).set(slot);
    store.writeTag(way);
    store.insert(way, { isPrefetch: forPrefetcher, evicts: fetch.evicted.valid });
    if (prefetcher) {
      next.unused.set(mux(forPrefetcher, status.unused.or(wayMask), status.unused.and(wayMask.not())));
      io.events.prefetchIssued.set(forPrefetcher);
      io.events.prefetchUseless.set(status.unused.bit(way));
    }
    when(forPrefetcher, () => state.set("Idle")).otherwise(scheduler.wait);
    return { slot };
  }

  function WriteBack(): void {
    when(below.isFree.and(answers.isFree), () => {
      data.read(rowOf(geometry, way, request.address, beat));
      below.writeBack(geometry.addressOf(oldLine, beat), makesZeros.or(isFlush ?? false).not());
      if (geometry.beats > 1) beat.set(beat.add(1));
      when(beat.eq(geometry.beats - 1), () => {
        io.events.writeback.set(true);
        state.set("Fetch");
        if (isFlush) when(isFlush, () => state.set("Idle"));
      });
    });
  }

  function Fetch(): void {
    when(below.isFree.and(makesZeros.not()), () => {
      const { slot } = install();
      slots.noteFetch(slot, fetch);
      below.readLine({ id: slot, isPrefetch: request.isPrefetch.or(forPrefetcher), fresh: isFresh });
    });
    if (has.Zero) when(below.isFree.and(makesZeros), () => state.set("Zero"));
  }

  function Zero(): void {
    when(filling.not(), () => {
      data.write(rowOf(geometry, way, request.address, beat), lit(UInt(geometry.beatBits), 0));
      if (geometry.beats > 1) beat.set(beat.add(1));
      when(beat.eq(geometry.beats - 1), () => {
        connect(arrival, { valid: true, bits: install().slot });
        // Memory still holds the old bytes, and a clean line could be dropped and read again.
        store.editStatus().dirty.set(status.dirty.or(store.wayBit(way)));
        io.events.lineCreated.set(true);
        report(lit(Bool, true), fetch);
      });
    });
  }

  return {
    states: { WriteBack, Fetch, Zero },
    /** A beat from memory has the data store's write port. */
    filling,
    /** Starts to put the request's line in the place of `victim`. */
    replace(victim: UInt, { byPrefetcher }: { byPrefetcher: boolean }): void {
      way.set(victim);
      isPrefetch?.set(byPrefetcher);
      isFlush?.set(false);
      state.set("Fetch");
      if (has.WriteBack) when(status.dirty.bit(victim), () => state.set("WriteBack"));
    },
    /** Starts to write back a line that stays. */
    flush(dirtyWay: UInt): void {
      way.set(dirtyWay);
      isFlush?.set(true);
      state.set("WriteBack");
    },
  };
}

export type Misses = ReturnType<typeof missStates>;
