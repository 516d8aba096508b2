/** Testbenches that act in every cycle, and waveforms. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import { UInt } from "ferrite-hdl";
import { Fifo } from "ferrite-hdl/generators";
import { simulate } from "ferrite-hdl/sim";
import type { Subject } from "./designs/index.js";
import { median, type Rates, race } from "./race.js";
import { inChild, inProcess, onFerrite, type Runner } from "./runners.js";
import { buildWithVerilator, writeVerilog } from "./verilator.js";

const queue = Fifo({ type: UInt(32), depth: 16 });

/** The same loop as `drivers/poke.cpp`. */
function pokeAndPeek(): Runner {
  const sim = simulate(queue);
  const { in: input, out: output } = sim.io;
  const carried = Int32Array.of(1, 0);
  const work = (cycles: number): number => {
    let [random, checksum] = carried;
    for (let cycle = 0; cycle < cycles; cycle++) {
      random = (Math.imul(random, 1664525) + 1013904223) | 0;
      const takes = ((random >>> 28) & 3) !== 0;
      sim.poke(input.valid, random >>> 30 !== 0);
      sim.poke(input.bits, random >>> 0);
      sim.poke(output.ready, takes);
      if (sim.peek(input.ready)) checksum = (checksum + 1) | 0;
      if (sim.peek(output.valid) && takes) checksum = (Math.imul(checksum, 31) + sim.peek(output.bits)) | 0;
      sim.step();
    }
    carried.set([random, checksum]);
    return checksum >>> 0;
  };
  return inProcess(work, () => sim.close());
}

/** The same queue with a source, a sink, and a task that wakes in every cycle to keep the source supplied. */
function withStreams(): Runner {
  const sim = simulate(queue);
  const source = sim.source(sim.io.in, { stall: 0.25 });
  const sink = sim.sink(sim.io.out, { stall: 0.25 });
  sim.fork(function* () {
    for (let item = 0; ; yield 1) {
      if (source.pending < 4) source.push(item++ & 0xffffff);
      if (sink.items.length > 1000) sink.items.length = 0;
    }
  });
  const work = (cycles: number): number => {
    sim.step(cycles);
    return sink.items.length;
  };
  return inProcess(work, () => sim.close());
}

export function pokingAgainstVerilator(root: string): Promise<Rates> {
  const folder = join(root, "poke");
  writeVerilog(folder, queue);
  return race(pokeAndPeek(), inChild(buildWithVerilator(folder, { module: queue, driver: "poke.cpp" })));
}

export async function streamsAgainstPoking(): Promise<Rates> {
  const cycles = 1_000_000;
  const runners = [withStreams(), pokeAndPeek()];
  const seconds: number[][] = [[], []];
  for (let round = 0; round < 6; round++) {
    for (const [index, runner] of runners.entries()) seconds[index].push((await runner.run(cycles)).seconds);
  }
  const [ours, theirs] = seconds.map((each) => cycles / median(each.slice(1)));
  return { ours, theirs };
}

export async function recordingAgainstVerilator(folder: string, subject: Subject): Promise<Rates> {
  writeVerilog(folder, subject.module);
  const program = buildWithVerilator(folder, { ...subject, driver: "trace.cpp", trace: true });
  const [ours, theirs] = ["ferrite.vcd", "verilator.vcd"].map((name) => join(folder, name));
  try {
    return await race(onFerrite(subject, { vcd: ours }), inChild(program, [theirs]));
  } finally {
    for (const file of [ours, theirs]) rmSync(file, { force: true });
  }
}
