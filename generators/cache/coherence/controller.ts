import {
  at,
  Bool,
  connect,
  lit,
  match,
  mux,
  pack,
  reg,
  Struct,
  UInt,
  unpack,
  type Value,
  Vec,
  when,
  wire,
} from "../../../hdl/index.js";
import type { MemoryRequest } from "../../memory/port.js";
import { rowOf, spread } from "../data-store.js";
import type { Pipeline } from "./pipeline.js";
import { findSubject } from "./subject.js";
import { tableLogic } from "./table-logic.js";

/** `line` with the bytes of a masked write. */
function merged(line: UInt, { data, mask }: { data: UInt; mask: UInt }): UInt {
  const Bytes = Vec(mask.width, UInt(8));
  const written = unpack(Bytes, data);
  return pack(unpack(Bytes, line).map((old, index) => mux(mask.bit(index), written[index], old)));
}

/** Looks up each job of a coherent cache in the transition table, and does what the entry says. */
export function control(cache: Pipeline): void {
  const { io, settings, types, geometry, kind, job, store, data, slots, answers, prefetcher } = cache;
  const { protocol } = settings;
  const { status } = store;
  const { events } = io;
  const { request } = job;
  const subject = findSubject(cache);
  const { way, event, state } = subject;
  const entry = tableLogic(protocol, types, { enable: subject.isBlocked.not(), state, event, alone: job.alone });
  const wayMask = store.wayBit(way);
  const row = rowOf(geometry, way, request.address);
  const isReserved = status.reserved.bit(way);
  const isUnused = status.unused.bit(way);
  const holds = (lineState: typeof state): Bool => lineState.is(...protocol.holders);

  // An upgrade needs a slot too, and a miss has been sure of its own.
  const lacksSlot = kind.is("Access").and(entry.ask.valid).and(subject.free.valid.not());
  const applies = subject.isBlocked.or(lacksSlot).not();
  const proceeds = applies.and(entry.action.ne("wait"));
  connect(io.step, { valid: applies, bits: { line: subject.line, event, from: state, to: entry.next } });

  const isFleeting = protocol.fleeting ? entry.next.is(protocol.fleeting) : lit(Bool, false);
  const settled = wire(types.LineState);
  settled.set(entry.next);
  if (protocol.fleeting) {
    const after = protocol.table[protocol.fleeting].done?.next ?? protocol.fleeting;
    when(isFleeting, () => settled.set(after));
  }
  const changes = applies.and(entry.next.ne(state));
  when(changes, () => {
    at(store.editStatus().states, way).set(settled);
    if (protocol.fleeting) when(isFleeting, subject.fade);
  });

  const reply = reg(Struct({ holds: Bool, supplies: Bool, toMemory: Bool, awaitsDone: Bool }), {
    init: { holds: false, supplies: false, toMemory: false, awaitsDone: false },
  });
  for (const flag of Object.values(reply)) flag.set(false);
  connect(io.bus.reply, { ...reply, data: data.beat });
  cache.holdsUp.set(false);
  cache.finishing.set(false);
  const done = slots.miss(job.slot);
  if (prefetcher) {
    const bits = { line: subject.line, wasPrefetch: done.isPrefetch, evicted: done.evicted };
    connect(prefetcher.fill, { valid: cache.finishing.and(entry.action.is("fill")), bits });
  }

  function serve(served: Value<MemoryRequest>): void {
    when(served.isWrite, () => {
      const word = spread(geometry, served);
      data.write(row, word.data, word.mask);
    });
    data.read(row);
    answers.send(served);
  }

  /** A line that was prefetched and never used is leaving. */
  function forgetUnused(): void {
    if (!prefetcher) return;
    when(isUnused, () => {
      events.prefetchUseless.set(true);
      store.editStatus().unused.set(status.unused.and(wayMask.not()));
    });
  }

  /** Gives the job a slot and its way, for an upgrade or to evict. */
  function claim(): void {
    const evicted = { valid: event.is("evict").and(state.ne("I")), bits: subject.line };
    slots.claim(subject.free.slot, { request, isPrefetch: job.isPrefetch, way, evicted });
    store.editStatus().reserved.set(status.reserved.or(wayMask));
    when(entry.ask.valid, () => slots.ask(subject.free.slot, entry.ask.bits)).elseWhen(settled.is("I"), () =>
      slots.enter(subject.free.slot, "Awake"),
    );
    when(event.is("evict"), () => {
      store.insert(way, { isPrefetch: job.isPrefetch, evicts: evicted.valid });
      forgetUnused();
    });
  }

  function Access(): void {
    when(proceeds, () => {
      const isMiss = subject.isPresent.not().or(isUnused.and(cache.parking.cameEarly));
      events.read.set(request.isWrite.not());
      events.write.set(request.isWrite);
      events.readMiss.set(isMiss.and(request.isWrite.not()));
      events.writeMiss.set(isMiss.and(request.isWrite));
      when(subject.isPresent, () => {
        store.touch(way);
        events.upgrade.set(entry.ask.valid);
        if (!prefetcher) return;
        when(isUnused, () => {
          events.prefetchUseful.set(true);
          events.prefetchLate.set(cache.parking.cameEarly);
          store.editStatus().unused.set(status.unused.and(wayMask.not()));
        });
      });
      when(entry.action.is("serve"), () => serve(request)).otherwise(() => {
        claim();
        if (!settings.blocking) return;
        cache.demandWaits.set(true);
        cache.holdsUp.set(true);
      });
    }).otherwise(() => {
      cache.holdsUp.set(true);
      cache.parking.park(subject.isWanted);
      when(isFleeting, cache.parking.retry);
    });
  }

  function Probe(): void {
    when(proceeds.and(subject.isPresent.not()), () => {
      events.prefetchIssued.set(true);
      claim();
    });
  }

  function Install(): void {
    store.writeTag(way);
    when(entry.ask.valid, () => slots.ask(job.slot, entry.ask.bits));
    if (prefetcher) when(job.isPrefetch, () => store.editStatus().unused.set(status.unused.or(wayMask)));
  }

  /** The slot that has the way, if `isReserved`. */
  const owner = slots.ownerOf(request.address, way);
  const awaitsDone = Object.keys(protocol.table).filter((name) => protocol.table[name].done);

  function Snoop(): void {
    reply.holds.set(holds(entry.next));
    when(entry.action.is("supply", "flush"), () => {
      data.read(row);
      events.flush.set(true);
      reply.supplies.set(true);
      reply.toMemory.set(entry.action.is("flush"));
      reply.awaitsDone.set(entry.next.is(...awaitsDone));
    });
    when(holds(state).and(holds(entry.next).not()), () => {
      events.invalidation.set(true);
      forgetUnused();
    });
    when(subject.isPresent.and(isReserved), () => {
      when(entry.ask.valid, () => slots.ask(owner, entry.ask.bits));
      when(entry.withdraw, () => slots.enter(owner, "Waiting"));
      when(changes.and(settled.is("I")), () => slots.enter(owner, "Awake"));
    });
  }

  function Supply(): void {
    data.read(row);
    events.writeback.set(true);
    reply.supplies.set(true);
    reply.toMemory.set(true);
  }

  function Done(): void {
    cache.parking.wake();
    when(entry.action.is("serve", "fill"), () => {
      cache.finishing.set(true);
      slots.enter(job.slot, "Free");
      store.editStatus().reserved.set(status.reserved.and(wayMask.not()));
      when(done.isPrefetch.not(), () => {
        serve(done.request);
        if (settings.blocking) cache.demandWaits.set(false);
      });
      when(entry.action.is("fill"), () => {
        const word = spread(geometry, done.request);
        data.write(row, mux(done.request.isWrite, merged(io.bus.data, word), io.bus.data));
      });
    }).elseWhen(isReserved.and(settled.is("I")), () => slots.enter(owner, "Awake"));
  }

  match(kind, { Access, Probe, Install, Snoop, Supply, Done, None: () => {} });
}
