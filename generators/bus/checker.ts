import {
  assert,
  at,
  type Bool,
  cat,
  connect,
  fire,
  InputError,
  indexBits,
  instance,
  memory,
  mux,
  pack,
  reg,
  Struct,
  UInt,
  type Value,
  Vec,
  when,
} from "../../hdl/index.js";
import { upDownCounter } from "../common/counters.js";
import { delayed } from "../common/delay.js";
import { Fifo } from "../common/fifo.js";
import { type Options, powerOfTwo, resolveOptions } from "../common/options.js";
import { anyOf } from "../common/reduce.js";
import type { Axi4Read, Axi4Write, AxiLite, AxiRequest, AxiStream } from "./ports.js";

export const checkerOptions = {
  outstanding: powerOfTwo(256, [2, 65536], "How many transactions of one id it can follow."),
};
const mostIdBits = 8;

/** Asserts one rule of the protocol. */
type Rule = (holds: Bool, message: string) => void;

interface Channel {
  readonly valid: Bool;
  readonly ready: Bool;
  readonly bits: object;
}

/**
 * A failure shows the last cycles of the channels that its rule reads. This makes a rule read some that it knows only
 * through the checker's own state. The added term is always low, and simplifies away.
 */
function showing(rule: Rule, channels: readonly Channel[]): Rule {
  return (holds, message) => rule(anyOf([holds, ...channels.map(({ valid }) => valid.and(valid.not()))]), message);
}

function checkHandshake(rule: Rule, name: string, { valid, ready, bits }: Channel): void {
  const offered = pack(bits);
  const earlier = delayed(offered);
  when(delayed(valid.and(ready.not()), { init: false }), () => {
    rule(valid, `${name}VALID fell before ${name}READY`);
    rule(valid.not().or(offered.eq(earlier)), `the ${name} channel changed while it was stalled`);
  });
}

function checkRequest(rule: Rule, name: string, valid: Bool, request: Value<AxiRequest>, dataBits: number): void {
  const { length, size, burst } = request;
  const inPage = request.address.truncate(Math.min(12, request.address.width)).extend(12);
  when(valid, () => {
    rule(size.le(indexBits(dataBits / 8)), `${name}SIZE is wider than the bus`);
    rule(burst.is("FIXED", "INCR", "WRAP"), `${name}BURST has the reserved value`);
    when(burst.is("FIXED"), () => rule(length.lt(16), `a FIXED burst on ${name} is longer than 16 beats`));
    when(burst.is("INCR"), () =>
      rule(inPage.addWide(length.shlWide(size)).lt(4096), `a burst on ${name} crosses a 4 KiB boundary`),
    );
    when(burst.is("WRAP"), () => {
      rule(
        anyOf([1, 3, 7, 15].map((legal) => length.eq(legal))),
        `a WRAP burst on ${name} is not 2, 4, 8 or 16 beats long`,
      );
      rule(inPage.shr(size).shl(size).eq(inPage), `a WRAP burst on ${name} is not aligned to its beats`);
    });
  });
}

/** One counter for each id, zero after reset. */
const countersById = (id: UInt, width: number) =>
  reg(Vec(2 ** id.width, UInt(width)), { init: Array(2 ** id.width).fill(0) });

const tooMany = (what: string, outstanding: number): string =>
  `more than ${outstanding} ${what} are in flight; raise the checker's "outstanding"`;

function checkReads(rule: Rule, { ar, r }: Value<Axi4Read>, outstanding: number): void {
  checkRequest(rule, "AR", ar.valid, ar.bits, r.bits.data.width);
  const slotBits = indexBits(outstanding);
  const asked = countersById(ar.bits.id, slotBits + 1);
  const answered = countersById(ar.bits.id, slotBits + 1);
  const beats = countersById(ar.bits.id, 8);
  const lengths = memory(UInt(8), { depth: outstanding * 2 ** ar.bits.id.width });

  when(fire(ar), () => {
    const tail = at(asked, ar.bits.id);
    rule(tail.sub(at(answered, ar.bits.id)).ne(outstanding), tooMany("reads", outstanding));
    lengths.write(cat(ar.bits.id, tail.truncate(slotBits)), ar.bits.length);
    tail.set(tail.add(1));
  });
  const head = at(answered, r.bits.id);
  const beat = at(beats, r.bits.id);
  const length = lengths.readAsync(cat(r.bits.id, head.truncate(slotBits)));
  when(r.valid, () => {
    rule(head.ne(at(asked, r.bits.id)), "read data came with no read of its id in flight");
    rule(r.bits.last.eq(beat.eq(length)), "RLAST does not match ARLEN");
  });
  when(fire(r), () => {
    beat.set(mux(r.bits.last, 0, beat.add(1)));
    when(r.bits.last, () => head.set(head.add(1)));
  });
}

function checkWrites(rule: Rule, { aw, w, b }: Value<Axi4Write>, outstanding: number): void {
  checkRequest(rule, "AW", aw.valid, aw.bits, w.bits.data.width);
  // Data may come before its request or after it, so each waits in a queue for the other.
  const requests = instance(
    Fifo({ type: Struct({ id: UInt(aw.bits.id.width), length: UInt(8) }), depth: outstanding }),
  );
  const bursts = instance(Fifo({ type: UInt(8), depth: outstanding }));
  const beat = reg(UInt(8), { init: 0 });
  when(fire(w), () => beat.set(mux(w.bits.last, 0, beat.add(1))));
  requests.in.valid.set(fire(aw));
  connect(requests.in.bits, { id: aw.bits.id, length: aw.bits.length });
  bursts.in.valid.set(fire(w).and(w.bits.last));
  bursts.in.bits.set(beat);
  when(fire(aw), () => rule(requests.in.ready, tooMany("writes", outstanding)));
  when(fire(w).and(w.bits.last), () => rule(bursts.in.ready, tooMany("writes", outstanding)));

  const { id, length } = requests.out.bits;
  const paired = requests.out.valid.and(bursts.out.valid);
  requests.out.ready.set(paired);
  bursts.out.ready.set(paired);
  const mismatch = "WLAST does not match AWLEN";
  when(w.valid, () => rule(w.bits.last.or(beat.ne(255)), mismatch));
  const lateRule = showing(rule, [aw, w]);
  when(paired, () => lateRule(bursts.out.bits.eq(length), mismatch)).elseWhen(requests.out.valid, () =>
    lateRule(beat.le(length), mismatch),
  );

  const written = countersById(id, indexBits(outstanding) + 1);
  const answered = countersById(id, indexBits(outstanding) + 1);
  when(paired, () => {
    lateRule(at(written, id).sub(at(answered, id)).ne(outstanding), tooMany("writes", outstanding));
    at(written, id).set(at(written, id).add(1));
  });
  const answers = at(answered, b.bits.id);
  const isOwed = answers.ne(at(written, b.bits.id)).or(paired.and(id.eq(b.bits.id)));
  when(b.valid, () => rule(isOwed, "a write was answered before its request and its last beat"));
  when(fire(b), () => answers.set(answers.add(1)));
}

function checkLite(rule: Rule, { aw, w, b, ar, r }: Value<AxiLite>): void {
  const waiting = (request: Channel, answer: Channel): Bool =>
    upDownCounter(2 ** 32 - 1, { up: fire(request), down: fire(answer) }).ne(0);
  const writeIsOwed = waiting(aw, b).and(waiting(w, b));
  const readIsOwed = waiting(ar, r);
  when(b.valid, () => rule(writeIsOwed, "a write was answered before its request and its data"));
  when(r.valid, () => rule(readIsOwed, "read data came with no read in flight"));
  for (const { valid, bits } of [b, r])
    when(valid, () => rule(bits.response.is("EXOKAY").not(), "AXI4-Lite has no EXOKAY"));
}

/** Any port that the checker knows. */
export type AxiPort = Value<Axi4Read> | Value<Axi4Write> | Value<AxiLite> | Value<AxiStream>;

const isLite = (port: AxiPort): port is Value<AxiLite> => "ar" in port && !("length" in port.ar.bits);

/**
 * Asserts the rules of AXI4, AXI4-Lite or AXI4-Stream on a port, from either side: stable handshakes, legal bursts
 * inside 4 KiB, `last` on the right beat, and no answer without its request. `name` starts each message.
 * It drives nothing, so synthesis removes it.
 */
export function checkAxi(
  port: AxiPort,
  { name = "AXI", ...options }: { name?: string } & Options<typeof checkerOptions> = {},
): void {
  const { outstanding } = resolveOptions("checkAxi", checkerOptions, options);
  const rule: Rule = (holds, message) => assert(holds, `${name}: ${message}`);
  if ("valid" in port) {
    checkHandshake(rule, "T", port);
    return;
  }
  for (const [channel, signals] of Object.entries(port)) checkHandshake(rule, channel.toUpperCase(), signals);
  if (isLite(port)) {
    checkLite(rule, port);
    return;
  }
  const idBits = ("ar" in port ? port.ar : port.aw).bits.id.width;
  if (idBits > mostIdBits)
    throw new InputError(`checkAxi follows ids of up to ${mostIdBits} bits, but ${name} has ${idBits}.`);
  if ("ar" in port) checkReads(rule, port, outstanding);
  if ("aw" in port) checkWrites(rule, port, outstanding);
}
