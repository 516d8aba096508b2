import { Bool, connect, defineModule, fire, input, instance, output, reg, typeOf, UInt, zero } from "ferrite-hdl";
import {
  AxiRam,
  allOf,
  anyOf,
  checkAxi,
  delayed,
  eventCounter,
  StreamReader,
  StreamWriter,
} from "ferrite-hdl/generators";
import { simulate } from "ferrite-hdl/sim";
import type { Headline } from "./headline.js";

const job = { count: 8, length: 1024, bases: Array.from({ length: 8 }, (_, stream) => 4096 * stream) };
const benchPorts = { start: input(Bool), done: output(Bool), cycles: output(UInt(32)), bursts: output(UInt(32)) };

/** Back-to-back POPs or PUSHes: whether each lane still waits for its stream, given which streams move. */
function waitingLanes(moves: Bool[]): Bool[] {
  const served = moves.map(() => reg(Bool, { init: false }));
  const servedNow = served.map((lane, stream) => lane.or(moves[stream]));
  connect(
    served,
    servedNow.map((lane) => lane.and(allOf(servedNow).not())),
  );
  return served.map((lane) => lane.not());
}

/** The cycles from the one after `start` through the last one in which `moves` was high. */
function cyclesThrough(start: Bool, moves: Bool): UInt {
  const elapsed = eventCounter(32, { enable: start.not(), clear: start });
  return delayed(elapsed.add(1), { enable: moves });
}

/** Reads 8 streams of 1,024 elements from a memory that answers after `latency` cycles. */
const ReadBench = (readDepth: number, latency: number) =>
  defineModule("ReadBench", benchPorts, (io) => {
    const reader = instance(StreamReader({ readDepth }));
    const { axi } = instance(AxiRam({ size: 32_768, idBits: 3, latency, outstanding: 128 }));
    checkAxi(reader.axi);
    connect(axi.ar, reader.axi.ar);
    connect(reader.axi.r, axi.r);
    for (const { valid } of [axi.aw, axi.w]) valid.set(false);
    connect(axi.aw.bits, zero(typeOf(axi.aw.bits)));
    connect(axi.w.bits, zero(typeOf(axi.w.bits)));
    axi.b.ready.set(true);

    connect(reader.settings, job);
    reader.start.set(io.start);
    reader.stop.set(false);
    const pops = reader.out.map((port) => fire(port));
    connect(
      reader.out.map(({ ready }) => ready),
      waitingLanes(pops),
    );
    io.cycles.set(cyclesThrough(io.start, anyOf(pops)));
    io.bursts.set(eventCounter(32, { enable: fire(axi.ar) }));
    io.done.set(reader.done);
  });

/** Writes as much to a memory that makes the first beat of each burst wait 4 cycles. */
const WriteBench = (batch: number) =>
  defineModule("WriteBench", benchPorts, (io) => {
    const writer = instance(StreamWriter({ batch }));
    const { aw, w, b } = writer.axi;
    checkAxi(writer.axi);
    const burstEnds = fire(w).and(w.bits.last);
    aw.ready.set(true);
    w.ready.set(eventCounter(3, { enable: w.valid, clear: burstEnds }).ge(4));
    b.valid.set(delayed(burstEnds, { init: false }));
    connect(b.bits, { id: 0, response: "OKAY" });

    connect(writer.settings, job);
    writer.start.set(io.start);
    writer.flush.set(false);
    connect(
      writer.in.map(({ valid }) => valid),
      waitingLanes(writer.in.map((port) => fire(port))),
    );
    for (const [stream, { bits }] of writer.in.entries()) bits.set(stream);
    io.cycles.set(cyclesThrough(io.start, fire(w)));
    io.bursts.set(eventCounter(32, { enable: fire(aw) }));
    io.done.set(writer.done);
  });

function run(bench: ReturnType<typeof ReadBench>): { cycles: number; bursts: number } {
  const sim = simulate(bench, { strict: true });
  sim.poke(sim.io.start, true);
  sim.step();
  sim.poke(sim.io.start, false);
  sim.stepUntil(sim.io.done, { limit: 200_000 });
  return { cycles: sim.peek(sim.io.cycles), bursts: sim.peek(sim.io.bursts) };
}

export const measureReads = (readDepth: number, latency: number): ReturnType<typeof run> =>
  run(ReadBench(readDepth, latency));
export const measureWrites = (batch: number): ReturnType<typeof run> => run(WriteBench(batch));

export function streamHeadlines(): Headline[] {
  const reads = [
    [2, 103_432],
    [32, 8293],
  ].map(([depth, expected]) => ({
    block: "stream-reader",
    figure: `cycles for 8 x 1,024 elements, latency 100, depth ${depth}`,
    expected,
    measured: measureReads(depth, 100).cycles,
  }));
  const writes = [
    [1, 40_962],
    [16, 10_257],
  ].map(([batch, expected]) => ({
    block: "stream-writer",
    figure: `cycles for 8 x 1,024 elements, batch ${batch}`,
    expected,
    measured: measureWrites(batch).cycles,
  }));
  return [...reads, ...writes];
}
