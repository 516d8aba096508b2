import { StreamWriter, withAxiChecks } from "ferrite-hdl/generators";
import { seededRandom, simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { measureWrites } from "../../../examples/headlines/stream-buffers.js";
import { StreamWriterModel } from "../../models/stream-buffers.js";

function started(options: Parameters<typeof StreamWriter>[0], bases: number[], length: number) {
  const sim = simulate(withAxiChecks(StreamWriter(options)));
  sim.poke(sim.io, { start: true, settings: { count: bases.length, length } });
  for (const [stream, base] of bases.entries()) sim.poke(sim.io.settings.bases[stream], base);
  sim.step();
  sim.poke(sim.io.start, false);
  return sim;
}

test("the worked example sends two batches and two tails with no gap", () => {
  const sim = started({ writeStreams: 2, writeDepth: 8 }, [0, 64], 6);
  const { aw, w } = sim.io.axi;
  sim.poke(sim.io.axi, { aw: { ready: true }, w: { ready: true } });
  let beats = "";
  const bursts = [];
  for (let cycle = 0; cycle < 19; cycle++) {
    sim.poke(
      sim.io.in,
      [0, 1].map((bits) => ({ valid: cycle < 6, bits })),
    );
    sim.expect(sim.io.in, [{ ready: cycle < 6 }, { ready: cycle < 6 }]);
    beats += sim.peek(w.valid) ? sim.peek(w.bits.data) : "-";
    if (sim.peek(aw.valid)) bursts.push(`${sim.peek(aw.bits.length) + 1} at ${sim.peek(aw.bits.address)}`);
    sim.step();
  }
  expect(beats).toBe("-----000011110011--");
  expect(bursts).toEqual(["4 at 0", "4 at 64", "2 at 16", "2 at 80"]);
});

test.each([
  [1, 40_962, 8192],
  [4, 16_389, 2048],
  [8, 12_297, 1024],
  [16, 10_257, 512],
])("batches of %i take %i cycles and %i bursts", (batch, cycles, bursts) => {
  expect(measureWrites(batch)).toEqual({ cycles, bursts });
});

test.each([
  { writeStreams: 1, count: 1, writeDepth: 1, batch: 1, dataBits: 32, length: 40, flushAt: -1 },
  { writeStreams: 5, count: 3, writeDepth: 16, batch: 16, dataBits: 64, length: 101, flushAt: -1 },
  { writeStreams: 8, count: 8, writeDepth: 32, batch: 4, dataBits: 32, length: 999, flushAt: 500 },
  { writeStreams: 32, count: 32, writeDepth: 4, batch: 2, dataBits: 32, length: 3, flushAt: -1 },
] as const)(
  "$count streams in batches of $batch match the model in every cycle, with stalls",
  ({ count, length, flushAt, ...options }) => {
    const random = seededRandom(length);
    const elementBytes = options.dataBits / 8;
    const bases = Array.from(
      { length: count },
      () => 4096 * random.below(2 ** 19) + 4096 - options.batch * elementBytes,
    );
    const sim = started(options, bases, length);
    const model = new StreamWriterModel({ ...options, bases, length, elementBytes });
    const { aw, w, b } = sim.io.axi;
    const totals = { pushed: 0, beats: 0, addresses: 0, bursts: 0, answers: 0 };
    for (let cycle = 0; !sim.peek(sim.io.done); cycle++) {
      expect(cycle).toBeLessThan(5000);
      const pushes = bases.map(() =>
        random.chance(cycle % 200 < 100 ? 0.8 : 0.03) ? random.bits(options.dataBits) : undefined,
      );
      const [addressReady, dataReady] = [random.chance(0.4), random.chance(0.7)];
      const answers = totals.answers < Math.min(totals.addresses, totals.bursts) && random.chance(0.4);
      sim.poke(sim.io, { flush: cycle === flushAt, axi: { aw: { ready: addressReady }, w: { ready: dataReady } } });
      sim.poke(b, { valid: answers, bits: { response: answers && totals.answers === 9 ? "DECERR" : "OKAY" } });

      const { ready, command, beat } = model.step({
        pushes,
        flush: flushAt >= 0 && cycle >= flushAt,
        addressReady,
        dataReady,
      });
      for (const [stream, bits] of pushes.entries()) {
        sim.poke(sim.io.in[stream], { valid: bits !== undefined, bits: bits ?? 0 });
        sim.expect(sim.io.in[stream].ready, ready[stream]);
        if (bits !== undefined && ready[stream]) totals.pushed++;
      }
      sim.expect(
        aw,
        command ? { valid: true, bits: { address: command.address, length: command.beats - 1 } } : { valid: false },
      );
      sim.expect(
        w,
        beat
          ? { valid: true, bits: { data: beat.data, last: beat.last, strobe: 2 ** elementBytes - 1 } }
          : { valid: false },
      );
      sim.expect(sim.io.busError, totals.answers > 9);
      if (command && addressReady) totals.addresses++;
      if (beat && dataReady) totals.beats++;
      if (beat?.last && dataReady) totals.bursts++;
      if (answers) totals.answers++;
      sim.step();
    }
    expect(totals).toMatchObject({ beats: flushAt < 0 ? count * length : totals.pushed, answers: totals.bursts });
  },
);

test("it waits when the memory withholds its responses", () => {
  const sim = started({ writeStreams: 1, batch: 1 }, [0], 1000);
  sim.poke(sim.io, { in: [{ valid: true }], axi: { w: { ready: true } } });
  const addresses = sim.sink(sim.io.axi.aw);
  sim.step(600);
  expect(addresses.items.length).toBe(255);
});

test("a FIFO smaller than a batch is refused", () => {
  expect(() => StreamWriter({ writeDepth: 2 })).toThrow(
    "StreamWriter: writeDepth must be at least batch (4), but it is 2.",
  );
});
