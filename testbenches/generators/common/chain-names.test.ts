import {
  Bool,
  Clock,
  clockDomain,
  Decoupled,
  defineModule,
  emitVerilog,
  input,
  instance,
  lit,
  output,
  reg,
  UInt,
  withDomain,
} from "ferrite-hdl";
import { delayed, Fifo, joinStreams, pipeline, stream } from "ferrite-hdl/generators";
import { simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { faultsOf } from "../../support/faults.js";

const ports = { in: input(Decoupled(UInt(8))), out: output(Decoupled(UInt(8))) };
const cushioned = (source) => source.register({ cut: "both" });

const Named = defineModule("Named", ports, (io) => {
  const source = stream(io.in);
  const marked = source.map((item) => ({ item: item.add(1), isLast: true }));
  const slow = marked.map(({ item }) => item).register();
  const [wet, dry] = slow.fork(2);
  const queued = dry.queue();
  const open = queued.halt(lit(Bool, false));
  const passed = open.through(instance(Fifo({ type: UInt(8) })));
  const doubled = pipeline(wet)
    .stage("double", ({ bits }) => ({ twice: bits.add(bits) }))
    .stage("wait", () => ({}))
    .result(({ twice }) => twice);
  const late = cushioned(doubled);
  const pair = joinStreams({ late, passed });
  pair.map(({ late, passed }) => late.add(passed)).to(io.out);
});

test("a stream that the source names can be monitored by that name", () => {
  const sim = simulate(Named, { strict: true });
  const expected = {
    source: [1, 2],
    marked: [{ item: 2 }, { item: 3 }],
    ...Object.fromEntries(["slow", "wet", "dry", "queued", "open", "passed"].map((name) => [name, [2, 3]])),
    doubled: [4, 6],
    late: [4, 6],
    pair: [
      { late: 4, passed: 2 },
      { late: 6, passed: 3 },
    ],
  };
  const monitors = Object.keys(expected).map((name) => [name, sim.monitor(sim.signal(name))] as const);
  sim.source(sim.io.in).push(1, 2);
  const sink = sim.sink(sim.io.out, { stall: 0.5 });
  sim.stepUntil(() => sink.items.length === 2);
  expect(Object.fromEntries(monitors.map(([name, { items }]) => [name, items]))).toEqual(expected);
});

test("what a stage makes has no word of the library's in its name", () => {
  expect(emitVerilog(Named)).toContain("twice_after_double <= doubled_stage_twice;");
});

test("a pipeline's register is explained by its own stage", () => {
  const sim = simulate(Named);
  sim.source(sim.io.in).push(1);
  sim.step(2);
  expect(String(sim.explain(sim.signal("twice_after_double")))).toContain('.stage("double"');
});

test("a crossing into a pipeline's register is reported at its own stage", () => {
  const Crossing = defineModule("Crossing", { ...ports, other: input(Clock) }, (io) => {
    const gain = withDomain(clockDomain({ clock: io.other }), () => reg(UInt(8)));
    gain.set(gain.add(1));
    pipeline(stream(io.in))
      .stage("add", ({ bits }) => ({ sum: bits.add(gain) }))
      .result(({ sum }) => sum)
      .to(io.out);
  });
  expect(faultsOf(Crossing)).toMatchObject([{ line: expect.stringContaining('.stage("add"') }]);
});

test("a delay of no cycles needs no module", () => {
  const value = lit(UInt(8), 3);
  expect(delayed(value, { cycles: 0 })).toBe(value);
});
