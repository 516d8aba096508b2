/** Which signals share an `always` block, and how its choices are spelt. */
import {
  Bool,
  blackBox,
  cat,
  clockDomain,
  connect,
  Decoupled,
  defineModule,
  Enum,
  emitVerilog,
  input,
  instance,
  match,
  output,
  reg,
  UInt,
  unpack,
  when,
  wire,
  withDomain,
} from "ferrite-hdl";
import { icarus } from "ferrite-hdl/flow";
import { Cache } from "ferrite-hdl/generators";
import { seededRandom } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { runTool } from "../../../flow/tools.js";
import { batchesOf } from "../../../hdl/verilog/batches.js";
import { lockstep } from "../../flow/lockstep.js";
import { needs } from "../../support/requirements.js";
import { scratch } from "../../support/scratch.js";
import { complaints } from "../../support/verilog-tools.js";

const Byte = UInt(8);

/** The targets of each `always @*` in a text. */
const blocksOf = (text: string) =>
  Array.from(text.matchAll(/^ {2}always @\* begin\n(.*?)^ {2}end$/gms), ([, body]) =>
    [...new Set(body.match(/\w+(?= = )/g))].sort().join(" "),
  ).sort();

const pairPorts = { swap: input(Bool), a: input(Byte), b: input(Byte), x: output(Byte), y: output(Byte) };
const Pair = defineModule("Pair", pairPorts, (io) => {
  when(io.swap, () => connect([io.x, io.y], [io.a.not(), io.b.not()])).otherwise(() =>
    connect([io.x, io.y], [io.a, io.b]),
  );
});
const Increment = defineModule("Increment", { a: input(Byte), y: output(Byte) }, (io) => io.y.set(io.a.add(1)));
const Delay = defineModule("Delay", Increment.ports, (io) => {
  const held = reg(Byte);
  held.set(io.a);
  io.y.set(held);
});

/** One `when` sets three outputs, and `y` follows `x` through `between`. */
const Chained = (between) =>
  defineModule("Chained", { ...pairPorts, z: output(Byte) }, (io) => {
    const fed = between(io.x);
    connect([io.x, io.y, io.z], [0, 0, 0]);
    when(io.swap, () => connect([io.x, io.y, io.z], [io.a, fed, io.b]));
  });
const through = (module) => (value) => {
  const child = instance(module);
  child.a.set(value);
  return child.y;
};

/** Each of two pairs feeds the other, so they cannot both stay whole. */
const Crossed = defineModule("Crossed", pairPorts, (io) => {
  const [left, right] = [instance(Pair), instance(Pair)];
  connect([left.swap, left.a, left.b, right.swap, right.a, right.b], [io.swap, io.a, right.x, io.swap, io.b, left.x]);
  connect([io.x, io.y], [left.y, right.y]);
});

test("the cache's state machine is one block of logic and one of registers", () => {
  expect(emitVerilog(Cache()).match(/case \(state\)/g)).toHaveLength(2);
});

test.each([
  ["nothing between", Chained(() => 7), ["x y z"]],
  ["a register in a child", Chained(through(Delay)), ["x y z"]],
  [
    "a black box whose model has a register",
    Chained(through(blackBox("Box", Delay.ports, { model: Delay }))),
    ["x y z"],
  ],
  ["an expression", Chained((x) => x.add(1)), ["x", "y z"]],
  ["logic in a child", Chained(through(Increment)), ["x", "y z"]],
  ["a black box with no model", Chained(through(blackBox("Box", Delay.ports))), ["x", "y z"]],
  ["no parent", Pair, ["x y"]],
  ["a sibling", Crossed, ["x", "y"]],
])("one when is split only where a signal follows another: %s", (_, design, blocks) => {
  expect(blocksOf(emitVerilog(design))).toEqual(blocks);
});

test("the top's valid is kept from the block that reads its ready, which may follow it outside", () => {
  const Gate = defineModule(
    "Gate",
    { open: input(Bool), in: input(Decoupled(Byte)), out: output(Decoupled(Byte)) },
    (io) => {
      connect([io.out.valid, io.out.bits, io.in.ready], [false, 0, false]);
      when(io.open, () => connect(io.out, io.in));
    },
  );
  expect(blocksOf(emitVerilog(Gate))).toEqual(["in_ready", "out_bits out_valid"]);
});

needs("iverilog")("a request and its answer settle between two tops that were emitted apart", () => {
  const asking = { request: output(Bool), ack: input(Bool), done: output(Bool) };
  const Asker = defineModule("Asker", asking, (io) => {
    const isBusy = reg(Bool, { init: true });
    connect([io.request, io.done], [false, false]);
    when(isBusy, () => {
      io.request.set(true);
      when(io.ack, () => connect([io.done, isBusy], [true, false]));
    });
  });
  const Answerer = defineModule("Answerer", { request: input(Bool), ack: output(Bool), data: output(Byte) }, (io) => {
    connect([io.ack, io.data], [false, 0]);
    when(io.request, () => connect([io.ack, io.data], [true, 7]));
  });
  const bench = `module Bench;
  wire request, ack, done;
  Asker asker (.clock(1'b0), .reset(1'b0), .request(request), .ack(ack), .done(done));
  Answerer answerer (.request(request), .ack(ack), .data());
  initial #1 $display("%b", {request, ack, done});
endmodule
`;
  const cwd = scratch({ "all.v": emitVerilog(Asker) + emitVerilog(Answerer) + bench })();
  runTool("iverilog", ["-o", "bench", "all.v"], { cwd });
  expect(runTool("vvp", ["-n", "bench"], { cwd, timeoutSeconds: 10 }).stdout).toBe("111\n");
});

test("a flag that a when raises stays in it, unless it is alone there", () => {
  const Flags = defineModule("Flags", { ...pairPorts, busy: output(Bool), odd: output(Bool) }, (io) => {
    connect([io.x, io.y, io.busy, io.odd], [0, 0, false, true]);
    when(io.swap, () => connect([io.x, io.busy], [io.a, true]));
    when(io.b.bit(0), () => io.odd.set(false));
  });
  const text = emitVerilog(Flags);
  expect(blocksOf(text)).toEqual(["busy x"]);
  expect(text).toContain("assign odd = !b[0];");
});

/** A wire and a register make asynchronous resets, and the source sets each high and then low again. */
const Clearing = defineModule("Clearing", pairPorts, (io) => {
  const [now, later, kept] = [wire(Bool), reg(Bool, { init: false }), reg(Byte)];
  connect([now, later, io.x], [true, true, kept]);
  when(io.a.ne(0), () => connect([now, later, kept, io.x], [io.b.andR(), io.b.eq(1), io.a, io.b]));
  const counts = [now, later].map((reset) =>
    withDomain(clockDomain({ reset, resetKind: "async" }), () => reg(Byte, { init: 0 })),
  );
  for (const count of counts) count.set(count.add(1));
  io.y.set(counts[0].add(counts[1]));
});

test("what makes an asynchronous reset is set once, so that it has no pulse", () => {
  const text = emitVerilog(Clearing);
  expect(blocksOf(text)).toEqual(["x"]);
  expect(text).toMatch(/if \(reset\) later <= 1'b0;\n +else later <= /);
});

test("no batch needs itself or a later one, and groups on no cycle stay whole", () => {
  const random = seededRandom(1);
  let splits = 0;
  for (let trial = 0; trial < 300; trial++) {
    const sources = Array.from({ length: 14 }, (_, vertex) =>
      [...Array(vertex).keys()].filter(() => random.chance(0.1)),
    );
    const groups = new Map(
      [...sources.keys()].filter(() => random.chance(0.7)).map((vertex) => [vertex, random.below(4)]),
    );
    const batches = batchesOf(sources, groups);
    expect(batches.flat().sort((a, b) => a - b)).toEqual([...groups.keys()]);
    const behind = (vertices, widen = (vertex) => [vertex]) => {
      const found = new Set(vertices.flatMap((vertex) => sources[vertex]));
      for (const vertex of found)
        for (const source of widen(vertex).flatMap((each) => sources[each])) found.add(source);
      return found;
    };
    const groupOf = (vertex) =>
      groups.has(vertex) ? [...groups.keys()].filter((each) => groups.get(each) === groups.get(vertex)) : [vertex];
    for (const [position, batch] of batches.entries()) {
      expect(
        batches
          .slice(position)
          .flat()
          .filter((vertex) => behind(batch).has(vertex)),
      ).toEqual([]);
      const group = groupOf(batch[0]);
      expect(group).toEqual(expect.arrayContaining(batch));
      if (batch.length === group.length) continue;
      splits++;
      expect(group.some((vertex) => behind(group, groupOf).has(vertex))).toBe(true);
    }
  }
  expect(splits).toBeGreaterThan(100);
});

/** Any encoding can come in, and the last arm holds another `match`. */
const Decoder = (type) =>
  defineModule(
    "Decoder",
    { code: input(UInt(type.width)), other: input(UInt(type.width)), x: output(Byte), y: output(Byte) },
    (io) => {
      const held = reg(Byte);
      io.y.set(held);
      match(unpack(type, io.code), {
        Idle: () => io.x.set(1),
        Replay: () => connect([io.x, held], [2, 3]),
        Fetch: () => {
          held.set(held.add(1));
          match(unpack(type, io.other), {
            Idle: () => io.x.set(4),
            Replay: () => io.x.set(5),
            Fetch: () => io.x.set(6),
          });
        },
      });
    },
  );
const decoders = {
  dense: Decoder(Enum("Idle", "Fetch", "Replay")),
  sparse: Decoder(Enum({ Idle: 1, Fetch: 4, Replay: 8 })),
};

test.each(Object.entries(decoders))("the last arm of a match on a %s enum has its name", (_, design) => {
  const text = emitVerilog(design);
  expect(text).toMatch(/^ +Fetch: x = 8'd6;$/m);
  expect(text).toMatch(/^ +Fetch: held <= held \+ 8'd1;$/m);
});

test("a case that lists every encoding has no default, and a test for the last arm says why it is a negation", () => {
  expect(emitVerilog(decoders.dense)).not.toContain("default");
  expect(emitVerilog(Cache())).toMatch(/_state_is_Fetch = !.* \/\/ .*encoding with no name/);
});

const Opcodes = (last) =>
  defineModule(
    "Opcodes",
    { code: input(UInt(4)), at: input(UInt(3)), x: output(Byte), y: output(Byte), bit: output(Bool) },
    (io) => {
      const flags = reg(Byte);
      connect([io.x, io.y, io.bit], [0, flags, flags.bit(io.at)]);
      match(io.code, {
        "00??": () => io.x.set(1),
        "01?0": () => flags.setBit(io.at, io.code.bit(1)),
        [last]: () => connect([io.x, io.y], [2, 3]),
      });
    },
  );

test("patterns that do not overlap are one casez, and a bit at a signal's offset is read by index and set by mask", () => {
  const text = emitVerilog(Opcodes("1??1"));
  expect(text.replace(/\s+/g, " ")).toContain(
    "casez (code) 4'b00??: x = 8'd1; 4'b1??1: begin x = 8'd2; y = 8'd3; end default: ; endcase",
  );
  expect(text).toContain("4'b01?0: flags <= (flags & ~(8'd1 << at)) | ({7'd0, code[1]} << at);");
  expect(text).toContain("assign bit_ = flags[at];");
  expect(emitVerilog(Opcodes("???1"))).not.toContain("casez");
});

/** The low bit of a word goes through a child, and comes back as its high bit. Both are set twice. */
const Folded = defineModule("Folded", { a: input(Byte), y: output(Byte) }, (io) => {
  const Spread = defineModule("Spread", { a: input(UInt(2)), y: output(UInt(2)) }, (inner) => {
    inner.y.set(0);
    when(inner.a.bit(0), () => inner.y.set(3));
  });
  const spread = instance(Spread);
  spread.a.set(0);
  when(io.a.bit(0), () => spread.a.set(cat(spread.y.bit(0), io.a.bit(1))));
  io.y.set(cat(io.a.slice(7, 2), spread.y));
});

needs("iverilog")("a word that feeds itself through a child is set once, so that Icarus settles", () => {
  expect(blocksOf(emitVerilog(Folded))).toEqual([]);
  lockstep(Folded, icarus, 100);
});

const designs = {
  chained: Chained(through(Increment)),
  crossed: Crossed,
  clearing: Clearing,
  ...decoders,
  apart: Opcodes("1??1"),
  overlapping: Opcodes("???1"),
};

needs("iverilog").each(Object.entries(designs))("Icarus agrees with the simulator: %s", (_, design) => {
  lockstep(design, icarus, 100);
});

for (const tool of ["verilator", "yosys"] as const) {
  needs(tool)(`${tool} finds no loop and no latch in them`, () => {
    expect(
      complaints(
        tool,
        Object.fromEntries(Object.entries(designs).map(([name, design]) => [name, emitVerilog(design)])),
      ),
    ).toBe("");
  });
}

test("the text of nested whens grows only with their number", () => {
  const lengthOf = (depth: number) =>
    emitVerilog(
      defineModule("Deep", { a: input(UInt(12)), x: output(UInt(12)), y: output(UInt(12)) }, (io) => {
        const nest = (level: number) => {
          connect([io.x, io.y], [level, depth - level]);
          if (level < depth) when(io.a.ne(level), () => nest(level + 1));
        };
        nest(0);
      }),
    ).length;
  expect(lengthOf(1200)).toBeLessThan(4 * lengthOf(300));
});
