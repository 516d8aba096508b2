import { StreamReader, withAxiChecks } from "ferrite-hdl/generators";
import { seededRandom, simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { measureReads } from "../../../examples/headlines/stream-buffers.js";
import { StreamReaderModel } from "../../models/stream-buffers.js";

function started(options: Parameters<typeof StreamReader>[0], bases: number[], length: number) {
  const sim = simulate(withAxiChecks(StreamReader(options)));
  const start = () => {
    sim.poke(sim.io, { start: true, settings: { count: bases.length, length } });
    for (const [stream, base] of bases.entries()) sim.poke(sim.io.settings.bases[stream], base);
    sim.step();
    sim.poke(sim.io.start, false);
  };
  start();
  return { sim, start };
}

test("the worked example asks and retires in its cycles", () => {
  const { sim } = started({ readStreams: 2, readDepth: 4 }, [0, 64], 4);
  const { ar, r } = sim.io.axi;
  const requests = new Map<number, number>();
  const retired = [];
  let waiting = [true, true];
  sim.poke(ar.ready, true);
  for (let cycle = 0; cycle < 20; cycle++) {
    sim.poke(r, { valid: requests.has(cycle - 5), bits: { id: requests.get(cycle - 5) ?? 0, last: true } });
    if (sim.peek(ar.valid)) requests.set(cycle, sim.peek(ar.bits.id));
    sim.poke(
      sim.io.out,
      waiting.map((ready) => ({ ready })),
    );
    waiting = waiting.map((waits, lane) => waits && !sim.peek(sim.io.out[lane].valid));
    if (!waiting.includes(true)) {
      retired.push(cycle);
      waiting = [true, true];
    }
    sim.step();
  }
  expect([...requests.keys()]).toEqual([0, 1, 2, 3, 6, 7, 8, 9]);
  expect([...requests.values()]).toEqual([0, 1, 0, 1, 0, 1, 0, 1]);
  expect(retired).toEqual([7, 9, 13, 15]);
  sim.expect(sim.io, { done: true, busError: false, ended: [true, true] });
});

test.each([
  [2, 21_512, 103_432],
  [8, 8213, 25_888],
  [16, 8213, 12_992],
  [32, 8213, 8293],
])("a depth of %i takes %i cycles at latency 20 and %i at 100", (depth, near, far) => {
  expect([measureReads(depth, 20), measureReads(depth, 100)]).toEqual(
    [near, far].map((cycles) => ({ cycles, bursts: 8192 })),
  );
});

test.each([
  { readStreams: 1, count: 1, readDepth: 2, inFlightPercent: 1, dataBits: 32, length: 40 },
  { readStreams: 5, count: 3, readDepth: 4, inFlightPercent: 100, dataBits: 64, length: 101 },
  { readStreams: 8, count: 8, readDepth: 16, inFlightPercent: 50, dataBits: 32, length: 63 },
  { readStreams: 32, count: 32, readDepth: 2, inFlightPercent: 75, dataBits: 32, length: 1 },
] as const)(
  "$count streams of $length match the model in every cycle, with stalls and reordering",
  ({ count, length, ...options }) => {
    const random = seededRandom(length);
    const elementBytes = options.dataBits / 8;
    const bases = Array.from({ length: count }, () => elementBytes * random.below(2 ** 28));
    const { sim } = started(options, bases, length);
    const model = new StreamReaderModel({ ...options, bases, length, elementBytes });
    const { ar, r } = sim.io.axi;
    const asked: number[] = [];
    let ended = [false];
    for (let cycle = 0; ended.includes(false); cycle++) {
      sim.expect(sim.io.done, false);
      const requestReady = random.chance(0.7);
      const popReady = bases.map(() => random.chance(cycle % 200 < 100 ? 0.02 : 0.7));
      const answers = asked.length > 0 && random.chance(0.6);
      const response = answers
        ? { stream: asked.splice(random.below(asked.length), 1)[0], data: random.bits(options.dataBits) }
        : undefined;
      sim.poke(ar.ready, requestReady);
      sim.poke(r, { valid: answers, bits: { id: response?.stream ?? 0, data: response?.data ?? 0, last: true } });

      const outputs = model.step({ requestReady, response, popReady });
      const { request, heads } = outputs;
      ended = outputs.ended;
      sim.expect(
        ar,
        request ? { valid: true, bits: { id: request.stream, address: request.address, length: 0 } } : { valid: false },
      );
      if (request && requestReady) asked.push(request.stream);
      for (const [stream, head] of heads.entries()) {
        sim.poke(sim.io.out[stream].ready, popReady[stream]);
        sim.expect(sim.io.out[stream], head === undefined ? { valid: false } : { valid: true, bits: head });
        sim.expect(sim.io.ended[stream], ended[stream]);
      }
      sim.step();
    }
    sim.expect(sim.io.done, true);
  },
);

test("stop keeps a waiting offer, awaits its answer and drops it; the next job starts clean", () => {
  const { sim, start } = started({ readStreams: 2 }, [0x100, 0x200], 9);
  const { ar, r } = sim.io.axi;
  sim.poke(sim.io.stop, true);
  sim.step();
  sim.poke(sim.io.stop, false);
  sim.step(3);
  sim.expect(ar, { valid: true, bits: { address: 0x100 } });
  sim.poke(ar.ready, true);
  sim.step(5);
  sim.expect(sim.io, { done: false, axi: { ar: { valid: false } } });
  sim.poke(r, { valid: true, bits: { id: 0, last: true, response: "SLVERR" } });
  sim.step();
  sim.poke(r.valid, false);
  sim.step();
  sim.expect(sim.io, { done: true, busError: true, out: [{ valid: false }, { valid: false }] });
  start();
  sim.expect(sim.io, { done: false, busError: false, axi: { ar: { valid: true, bits: { address: 0x200 } } } });
});
