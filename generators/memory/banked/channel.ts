import {
  at,
  Bool,
  connect,
  Decoupled,
  fire,
  indexBits,
  input,
  instance,
  lit,
  mux,
  output,
  reg,
  Struct,
  UInt,
  type Value,
  Vec,
  when,
  wire,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { upDownCounter, wrapIncrement, wrappingCounter } from "../../common/counters.js";
import { DelayFifo } from "../../common/delay-fifo.js";
import { BankIndex, Device } from "./device.js";
import type { BankedOptions } from "./options.js";

const pendingAnswers = 32;

/**
 * One channel's scheduler. Reads and writes wait in one queue, oldest first, which closes up when a request leaves.
 * At each tick it issues the oldest legal read or write, or else the oldest legal activate or precharge.
 */
export function Channel(options: BankedOptions, rowBits: number) {
  const { readQueue, writeQueue, clockRatio, page, demandFirst } = options;
  const depth = readQueue + writeQueue;
  const Id = UInt(options.idBits);
  const fields = { id: Id, bank: BankIndex(options), row: UInt(rowBits), isWrite: Bool, isPrefetch: Bool };
  const Entry = Struct({ ...fields, ownsBank: Bool });
  type Entry = Value<typeof Entry>;
  const Place = UInt(indexBits(depth + 1));
  const Banks = UInt(options.ranks * options.banks);
  const ports = {
    request: input(Decoupled(Struct(fields))),
    answer: output(Decoupled(Id)),
    readQueueUsed: output(UInt(indexBits(readQueue + 1))),
    activating: output(Bool),
  };

  return defineBlock("BankedChannel", options, ports, (io) => {
    const device = instance(Device(options, rowBits));
    const latency = (options.tCL + options.tBURST) * clockRatio + options.frontLatency;
    const answers = instance(DelayFifo({ type: Id, depth: pendingAnswers, latency }));
    connect(io.answer, answers.out);

    const queue = reg(Vec(depth, Entry));
    const [accepted, isWrite] = [fire(io.request), io.request.bits.isWrite];
    const reading = wire(Bool);
    const writing = wire(Bool);
    const leaving = reading.or(writing);
    const reads = upDownCounter(readQueue, { up: accepted.and(isWrite.not()), down: reading });
    const writes = upDownCounter(writeQueue, { up: accepted.and(isWrite), down: writing });
    const count = upDownCounter(depth, { up: accepted, down: leaving });
    io.request.ready.set(mux(isWrite, writes.ne(writeQueue), reads.ne(readQueue)));
    io.readQueueUsed.set(reads);

    /** Folds the queue from its oldest request, and looks no further than its last. */
    const scan = (empty: UInt, step: (entry: Entry, place: number, younger: UInt) => UInt): UInt =>
      queue.reduceRight((younger, entry, place) => mux(count.eq(place), empty, step(entry, place, younger)), empty);
    const oldest = (test: (entry: Entry) => Bool): UInt =>
      scan(lit(Place, depth), (entry, place, younger) => mux(test(entry), place, younger));
    const banksOf = (test: (entry: Entry) => Bool): UInt =>
      scan(lit(Banks, 0), (entry, _, younger) => younger.or(mux(test(entry), lit(Banks, 1).shl(entry.bank), 0)));

    const servingWrites = writes.ge(Math.ceil((2 * writeQueue) / 3)).or(reads.eq(0));
    const demanded = demandFirst ? banksOf((entry) => entry.isWrite.or(entry.isPrefetch).not()) : lit(Banks, 0);
    const isEligible = (entry: Entry): Bool => {
      const givesWay = entry.isPrefetch.and(demanded.bit(entry.bank));
      return entry.ownsBank.or(entry.isWrite.eq(servingWrites).and(givesWay.not()));
    };
    const hits = (entry: Entry): Bool =>
      page === "closed"
        ? entry.ownsBank
        : isEligible(entry).and(device.takesHits.bit(entry.bank)).and(at(device.rows, entry.bank).eq(entry.row));
    const mayRead = mux(answers.in.ready, device.mayRead, 0);
    const mayPrepare =
      page === "closed" ? device.mayActivate : device.mayActivate.or(device.mayPrecharge.and(banksOf(hits).not()));
    const toServe = oldest((entry) => hits(entry).and(mux(entry.isWrite, device.mayWrite, mayRead).bit(entry.bank)));
    const toPrepare = oldest((entry) => isEligible(entry).and(mayPrepare.bit(entry.bank)));

    const issuing = wire(Bool);
    const atTick = tickWhile(count.ne(0), accepted, clockRatio);
    device.watched.set(atTick);
    const serving = toServe.ne(depth);
    const place = mux(serving, toServe, toPrepare);
    const chosen = at(queue, place);
    issuing.set(mux(atTick, place.ne(depth), false));
    reading.set(mux(issuing, serving.and(chosen.isWrite.not()), false));
    writing.set(mux(issuing, serving.and(chosen.isWrite), false));
    io.activating.set(mux(issuing, serving.not().and(device.mayActivate.bit(chosen.bank)), false));

    const { command } = device;
    connect(command, { valid: issuing, bits: { kind: "PRECHARGE", bank: chosen.bank, row: chosen.row } });
    when(reading, () => command.bits.kind.set("READ"))
      .elseWhen(writing, () => command.bits.kind.set("WRITE"))
      .elseWhen(io.activating, () => command.bits.kind.set("ACTIVATE"));
    answers.in.valid.set(reading);
    answers.in.bits.set(chosen.id);

    when(leaving, () => {
      for (const [index, younger] of queue.slice(1).entries())
        when(place.le(index), () => connect(queue[index], younger));
    })
      .elseWhen(io.activating, () => at(queue, place).ownsBank.set(true))
      .elseWhen(issuing, () => {
        if (page === "open")
          for (const entry of queue) when(entry.bank.eq(chosen.bank), () => entry.ownsBank.set(false));
      });
    when(accepted, () =>
      connect(at(queue, mux(leaving, count.sub(1), count)), { ...io.request.bits, ownsBank: false }),
    );
  });
}

/** High at each tick of the memory's clock while `busy`. An idle channel only counts, and finds its phase when it `wakes`. */
function tickWhile(busy: Bool, wakes: Bool, clockRatio: number): Bool {
  if (clockRatio === 1) return busy;
  const cycle = wrappingCounter(clockRatio * 4096).value;
  const phase = reg(UInt(indexBits(clockRatio)), { init: 0 });
  when(busy, () => phase.set(wrapIncrement(phase, clockRatio))).elseWhen(wakes, () =>
    phase.set(wrapIncrement(cycle.rem(clockRatio).truncate(phase.width), clockRatio)),
  );
  return busy.and(phase.eq(0));
}
