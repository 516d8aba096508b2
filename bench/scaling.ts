/** `npm run bench:scaling [SHAPE...]`: ten times the nodes may take at most twelve times as long. */
import {
  Bool,
  cat,
  defineModule,
  emitVerilog,
  input,
  instance,
  type Module,
  match,
  output,
  reg,
  UInt,
  when,
  wire,
} from "ferrite-hdl";
import { simulate } from "ferrite-hdl/sim";

const [small, large, limit] = [20_000, 200_000, 12];
const Word = UInt(16);
const ports = { x: input(Word), go: input(Bool), y: output(Word) };

function xorTree(values: readonly UInt[]): UInt {
  let level = values;
  while (level.length > 1) {
    const below = level;
    level = below.flatMap((value, at) =>
      at % 2 === 1 ? [] : at + 1 < below.length ? value.xor(below[at + 1]) : value,
    );
  }
  return level[0];
}

const Stage = (salt: number): Module<typeof ports> =>
  defineModule("Stage", ports, (io) => {
    const held = reg(Word, { init: 0 });
    when(io.go, () => held.set(io.x.xor(salt).add(held)));
    io.y.set(held);
  });

function pipeline(stages: readonly Module<typeof ports>[]): Module {
  return defineModule("Pipeline", ports, (io) => {
    let value: UInt = io.x;
    for (const stage of stages) {
      const child = instance(stage);
      child.x.set(value);
      child.go.set(io.go);
      value = child.y;
    }
    io.y.set(value);
  });
}

const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: Math.round(count) }, (_, index) => make(index));

/** Each makes a design of about `nodes` nodes: operators, constants and reads of signals. */
const shapes: Readonly<Record<string, (nodes: number) => Module>> = {
  chain: (nodes) =>
    defineModule("Chain", ports, (io) => {
      let value: UInt = io.x;
      for (let link = 0; link < nodes / 5; link++) value = cat(value.slice(14, 0), value.bit(15)).add(link);
      io.y.set(value);
    }),
  wide: (nodes) =>
    defineModule("Wide", ports, (io) => {
      const lanes = times(nodes / 5, (index) => {
        const lane = reg(Word);
        lane.set(lane.add(io.x.xor(index)));
        return lane;
      });
      io.y.set(xorTree(lanes));
    }),
  whens: (nodes) =>
    defineModule("Whens", ports, (io) => {
      const lanes = times(nodes / 8, (index) => {
        const lane = reg(Word, { init: 0 });
        when(io.go, () => when(io.x.eq(index), () => lane.set(lane.add(1))));
        return lane;
      });
      io.y.set(xorTree(lanes));
    }),
  overrides: (nodes) =>
    defineModule("Overrides", ports, (io) => {
      const chosen = wire(Word);
      chosen.set(0);
      for (let key = 0; key < nodes / 5; key++) when(io.x.eq(key), () => chosen.set(io.x.add(key)));
      io.y.set(chosen);
    }),
  elseWhens: (nodes) =>
    defineModule("ElseWhens", ports, (io) => {
      const lanes = times(nodes / 40, () => reg(Word));
      let chain = when(io.go, () => {});
      for (let key = 0; key < nodes / 5; key++) {
        const lane = lanes[key % lanes.length];
        chain = chain.elseWhen(io.x.eq(key), () => lane.set(io.x.add(key)));
      }
      io.y.set(xorTree(lanes));
    }),
  match: (nodes) =>
    defineModule("Match", ports, (io) => {
      const lanes = times(nodes / 30, () => reg(Word));
      const arms = times(nodes / 4, (key) => () => lanes[key % lanes.length].set(io.x.mul(key).truncate(16)));
      match(io.x, { ...arms });
      io.y.set(xorTree(lanes));
    }),
  instances(nodes) {
    const stage = Stage(1);
    return pipeline(times(nodes / 12, () => stage));
  },
  definitions: (nodes) => pipeline(times(nodes / 12, Stage)),
};

/** The processor seconds to elaborate, compile and run a design for a cycle, and to elaborate and emit it. */
function cost(design: Module): [simulating: number, emitting: number] {
  const seconds = (action: () => void): number => {
    const start = process.cpuUsage();
    action();
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1e6;
  };
  const run = (): void => {
    const sim = simulate(design as Module<typeof ports>);
    sim.step();
    sim.peek(sim.io.y);
  };
  return [seconds(run), seconds(() => emitVerilog(design))];
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(shapes);
if (!chosen.every((name) => Object.hasOwn(shapes, name))) {
  console.error(`The shapes are ${Object.keys(shapes).join(", ")}.`);
  process.exit(2);
}
const row = (...cells: string[]): void => console.log(cells.map((cell) => cell.padStart(22)).join(""));
row("simulate + emit, s", `${small} nodes`, `${large} nodes`, "ratio");
for (const name of chosen) {
  // The first run pays for loading the parser that finds names.
  cost(shapes[name](small / 10));
  const costs = [small, large].map((nodes) => cost(shapes[name](nodes)));
  const ratio = (costs[1][0] + costs[1][1]) / (costs[0][0] + costs[0][1]);
  row(name, ...costs.map((pair) => pair.map((each) => each.toFixed(2)).join(" + ")), ratio.toFixed(1));
  if (ratio > limit) process.exitCode = 1;
}
