import {
  assert,
  assume,
  Bool,
  Clock,
  clockDomain,
  connect,
  cover,
  currentDomain,
  Decoupled,
  type Domain,
  defineModule,
  fire,
  indexBits,
  input,
  instance,
  memory,
  output,
  reg,
  Struct,
  UInt,
  when,
  withDomain,
} from "ferrite-hdl";
import { AsyncFifo, DelayFifo, Fifo, FlushableFifo } from "ferrite-hdl/generators";

/** One end of a FIFO. */
interface End {
  readonly domain: Domain;
  readonly port: { readonly valid: Bool; readonly ready: Bool; readonly bits: UInt };
}

/** Once a domain's reset has been released, it does not come again. */
function assumeOneReset({ clock, reset }: Domain): void {
  withDomain(clockDomain({ clock }), () => {
    const wasReleased = reg(Bool, { init: false });
    when(reset.not(), () => wasReleased.set(true));
    when(wasReleased, () => assume(reset.not(), "reset comes only at the start"));
  });
}

/**
 * Logs each item that goes in. What is on offer must be the oldest item not yet taken, and that item must be on
 * offer within `latency` cycles: so none is lost, repeated, made up or reordered. `flush` forgets all items.
 */
function assertInOrder(
  from: End,
  to: End,
  { capacity, latency, flush }: { capacity: number; latency: number; flush?: Bool },
): void {
  const slotBits = indexBits(capacity + 1);
  const log = memory(Struct({ lap: Bool, item: UInt(from.port.bits.width) }), { depth: 2 ** slotBits });
  // A slot's lap tells a new item from an old one, where two clocks can share no counter.
  const lapOf = (position: UInt): Bool => position.bit(slotBits).not();

  const written = withDomain(from.domain, () => {
    const position = reg(UInt(slotBits + 1), { init: 0 });
    when(fire(from.port).and(from.domain.reset.not()), () => {
      log.write(position.truncate(slotBits), { lap: lapOf(position), item: from.port.bits });
      position.set(position.add(1));
    });
    cover(from.port.ready.not().and(position.eq(capacity)), "it fills");
    return position;
  });

  withDomain(to.domain, () => {
    const taken = reg(UInt(slotBits + 1), { init: 0 });
    const waited = reg(UInt(indexBits(latency + 1)), { init: 0 });
    const oldest = log.readAsync(taken.truncate(slotBits));
    const isOwed = from.domain === to.domain ? written.ne(taken) : oldest.lap.eq(lapOf(taken));
    when(fire(to.port), () => taken.set(taken.add(1)));
    waited.set(0);
    when(isOwed.and(to.port.valid.not()), () => waited.set(waited.add(1)));
    if (flush !== undefined) {
      when(flush, () => {
        taken.set(written.add(fire(from.port).asUInt()));
        waited.set(0);
      });
    }
    when(to.port.valid, () => assert(isOwed.and(to.port.bits.eq(oldest.item)), "the oldest item is the one on offer"));
    assert(waited.lt(latency), "the oldest item is offered in time");
  });
}

/** A FIFO treats all bits alike, so narrow items are enough. */
const type = UInt(1);
const streams = { in: input(Decoupled(type)), out: output(Decoupled(type)) };

function ends(io: Record<"in" | "out", End["port"]>): [End, End] {
  return [
    { domain: currentDomain(), port: io.in },
    { domain: currentDomain(), port: io.out },
  ];
}

interface FifoProofOptions {
  readonly depth?: number;
  readonly storage?: "registers" | "ram";
}

export const FifoProof = ({ depth = 3, storage = "registers" }: FifoProofOptions = {}) =>
  defineModule("FifoProof", streams, (io) => {
    const fifo = instance(Fifo({ type, depth, storage }));
    connect(fifo.in, io.in);
    connect(io.out, fifo.out);
    assertInOrder(...ends(io), { capacity: depth, latency: storage === "ram" ? 2 : 1 });
  });

export const FlushableFifoProof = ({ depth = 3, storage = "registers" }: FifoProofOptions = {}) =>
  defineModule("FlushableFifoProof", { ...streams, flush: input(Bool) }, (io) => {
    const fifo = instance(FlushableFifo({ type, depth, storage }));
    connect(fifo.in, io.in);
    connect(io.out, fifo.out);
    fifo.flush.set(io.flush);
    assertInOrder(...ends(io), { capacity: depth, latency: storage === "ram" ? 2 : 1, flush: io.flush });
  });

export const DelayFifoProof = ({ depth = 2, latency = 3 } = {}) =>
  defineModule("DelayFifoProof", streams, (io) => {
    const fifo = instance(DelayFifo({ type, depth, latency }));
    connect(fifo.in, io.in);
    connect(io.out, fifo.out);
    assertInOrder(...ends(io), { capacity: depth, latency });
  });

const clocks = { inClock: input(Clock), inReset: input(Bool), outClock: input(Clock), outReset: input(Bool) };

export const AsyncFifoProof = ({ depth = 2, stages = 2 } = {}) =>
  defineModule("AsyncFifoProof", { ...clocks, ...streams }, (io) => {
    const fifo = instance(AsyncFifo({ type, depth, stages }));
    connect(fifo.in, io.in);
    connect(io.out, fifo.out);
    fifo.inClock.set(io.inClock);
    fifo.inReset.set(io.inReset);
    fifo.outClock.set(io.outClock);
    fifo.outReset.set(io.outReset);
    const from = { domain: clockDomain({ clock: io.inClock, reset: io.inReset }), port: io.in };
    const to = { domain: clockDomain({ clock: io.outClock, reset: io.outReset }), port: io.out };
    // Resetting one side alone would repeat or lose items.
    for (const { domain } of [from, to]) assumeOneReset(domain);
    assertInOrder(from, to, { capacity: depth + 1, latency: stages + 2 });
  });
