import { readFileSync } from "node:fs";
import { join } from "node:path";
import { UInt, type UIntType } from "ferrite-hdl";
import {
  Coverage,
  type Engine,
  type Peeked,
  type Poked,
  type Random,
  type SimulateOptions,
  type Simulation,
  SimulationError,
  type Sink,
  seededRandom,
  simulate,
  type Task,
} from "ferrite-hdl/sim";
import { Calculator, Counter, Mailbox } from "./designs.js";

type Bench = Simulation<typeof Calculator.ports>;

export function calculator(engine?: Engine) {
  const printed: string[] = [];
  const options: SimulateOptions = { engine, seed: 7, history: 4, print: (line) => printed.push(line) };
  const sim: Bench = simulate(Calculator, options);
  const requests: Poked<Bench["io"]["in"]["bits"]>[] = [
    { operation: "Add", a: 200, b: 100 },
    { operation: "Subtract", a: 3, b: 5n },
    { operation: "Multiply", a: 255, b: 255 },
    { operation: "Divide", a: 100, b: 7 },
    { operation: "Divide", a: 100, b: 0 },
    { operation: "Shift", a: 0x93, b: 3 },
    { operation: "Mix", a: 0x5a, b: 0xc3 },
  ];
  sim.source(sim.io.in).push(...requests);
  const sink: Sink<Peeked<Bench["io"]["out"]["bits"]>> = sim.sink(sim.io.out, { checkHandshake: true });
  const third: Task<number> = sim.fork(function* () {
    yield 1;
    yield () => sink.items.length === 3;
    return sim.cycle;
  });
  const thirdAt: number = sim.join(third, { limit: 100 });
  sim.stepUntil(() => sink.items.length === requests.length);
  sim.close();
  return { items: sink.items, thirdAt, cycles: sim.cycle, printed };
}

export function innerState() {
  const sim = simulate(Calculator, { coverage: true, optimize: false, print: () => {} });
  const history = sim.memory<UIntType>("history");
  history.load([11, 12, 13]);
  sim.poke(sim.signal<UIntType>("served"), 2);
  sim.poke(sim.io.in, { valid: true, bits: { operation: "Add", a: 1, b: 2 } });
  sim.poke(sim.io.out.ready, true);
  const waited: number = sim.stepUntil(sim.io.out.valid);
  const state = sim.peek(sim.signal("mailbox.state"));
  sim.step(2);
  const { points } = new Coverage().merge(sim.coverage(), sim.coverage());
  const covers = points.filter(({ kind }) => kind === "cover").map(({ label, count }) => ({ label, count }));
  sim.reset();
  sim.expect(sim.signal<UIntType>("served"), 0, "reset clears the count");
  return { waited, state, covers, depth: history.depth, words: [0, 1, 2].map((address) => history.read(address)) };
}

export function randomStalls() {
  const random: Random = seededRandom(5);
  const items = [random.bits(70), BigInt(random.below(1000)), random.pick([1n, 2n, 3n]), random.chance(0.5) ? 1n : 0n];
  const sim = simulate(Mailbox(UInt(70)), { seed: 3, randomizeState: true });
  sim.source(sim.io.in, { stall: 0.3 }).push(...items);
  const sink: Sink<bigint> = sim.sink(sim.io.out, { stall: 0.5, big: true });
  sim.stepUntil(() => sink.items.length === items.length);
  return sink.items.map(String);
}

export function failedAssertion(folder: string) {
  const file = join(folder, "counter.vcd");
  const sim = simulate(Counter(3));
  const waveform = sim.waveform(sim.io.count);
  sim.startVcd(file);
  sim.poke(sim.io.enable, 1);
  let failure = "none";
  try {
    sim.step(10);
  } catch (error) {
    if (error instanceof SimulationError && error.message.includes("within the limit")) failure = error.name;
  }
  sim.stopVcd();
  return {
    failure,
    isShown: /count +0 +1 +2/.test(String(waveform)),
    isRecorded: /\$var \w+ 3 \S+ count/.test(readFileSync(file, "utf8")),
  };
}
