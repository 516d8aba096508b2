import { chmodSync } from "node:fs";
import { delimiter } from "node:path";
import { afterEach, expect, vi } from "vitest";
import { counterexampleTest, importVerilog, prove } from "../../flow/index.js";
import { findTool } from "../../flow/tools.js";
import {
  assert,
  assume,
  Bool,
  blackBox,
  Clock,
  clockDomain,
  cover,
  currentDomain,
  defineModule,
  input,
  instance,
  output,
  reg,
  UInt,
  when,
  withDomain,
} from "../../hdl/index.js";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";

const proving = needs("yosys", "yosys-smtbmc", "z3");
const seconds = 600;
const verdictOf = (module, options) => prove(module, { seconds, depth: 8, ...options }).status;

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const ports = { d: input(UInt(4)), en: input(Bool), q: output(UInt(4)) };

function source(body, name = "theirs.v") {
  const head = "module theirs(input clk, input [3:0] d, input en, output reg [3:0] q);";
  return [scratch({ [name]: `${head}\n${body}\nendmodule\n` })(name)];
}

const boxed = (body, { name, model } = {}) =>
  blackBox("theirs", ports, { clock: "clk", files: source(body, name), model });

/** Puts another's module under an assertion about its `q`, given the last `d`. */
const Around = (theirs, claim) =>
  defineModule("Around", { d: input(UInt(4)), en: input(Bool) }, (io) => {
    const inner = instance(theirs);
    inner.d.set(io.d);
    inner.en.set(io.en);
    const last = reg(UInt(4));
    last.set(io.d);
    assert(claim(inner.q, last), "the claim");
  });

const register = "always @(posedge clk) q <= d;";
const isNotNine = (q) => q.ne(9);
const isLast = (q, last) => q.eq(last);
const isZero = (q) => q.eq(0);

proving("an imported module's assumption does not count, and the simulator repeats the failure", () => {
  const files = source(`${register}\n\`ifdef FORMAL\nalways @* assume (d != 9);\n\`endif`);
  expect(prove(Around(importVerilog({ files }), isNotNine), { seconds })).toMatchObject({
    status: "failed",
    counterexample: {
      message: "the claim",
      cycles: [expect.arrayContaining([{ path: ["d"], value: 9 }]), expect.anything()],
    },
  });
});

proving.each([
  ["an unguarded assumption", `${register} always @* assume (d != 9);`],
  ["a restriction", `${register} restrict property (d != 9);`],
  ["logic under FORMAL", `\`ifdef FORMAL\nalways @* q = 0;\n\`else\n${register}\n\`endif`],
])("%s in a black box does not count", (_, body) => {
  expect(verdictOf(Around(boxed(body, { name: "theirs.sv" }), isNotNine))).toBe("failed");
});

proving("another's assertions and cover points are not ours", () => {
  const theirs = boxed(`${register} always @* begin assert (d != 9); cover (0); end`, { name: "theirs.sv" });
  expect(prove(Around(theirs, isLast), { seconds })).toMatchObject({ status: "proved", assertions: 1, covers: [] });
});

proving("a black box's model is held to the assertions, as its Verilog is", () => {
  const modelOf = (next) => (io) => {
    const q = reg(UInt(4));
    q.set(next(io.d));
    io.q.set(q);
  };
  expect(verdictOf(Around(boxed(register, { model: modelOf((d) => d) }), isLast))).toBe("proved");
  expect(verdictOf(Around(boxed(register, { model: modelOf((d) => d.not()) }), isLast))).toBe("failed");
  expect(verdictOf(Around(boxed("always @(posedge clk) q <= ~d;", { model: modelOf((d) => d) }), isLast))).toBe(
    "failed",
  );
});

proving.each([
  ["an x", "always @* q = en ? 4'bx : 0;", isZero],
  ["a z", "wire [3:0] bus; assign bus = en ? 0 : 4'bz; always @* q = bus;", isZero],
  ["a register with no initial value", "always @(posedge clk) q <= q & d;", isZero],
  ["a bit out of range", "wire [2:0] none = 0; wire [2:0] all = d & none; always @* q = all[d];", isZero],
  ["a word out of range", "reg [3:0] m [0:1]; initial begin m[0] = 0; m[1] = 0; end always @* q = m[d];", isZero],
  ["a division by zero", "always @* q = 4'd15 / {3'd0, en};", (q) => q.eq(15)],
  [
    "a parallel case that overlaps",
    "always @* (* parallel_case *) case (1'b1) d[0]: q = 1; d[1]: q = 2; default: q = 0; endcase",
    (q) => q.ne(3),
  ],
])("%s may be anything", (_, body, claim) => {
  expect(verdictOf(Around(boxed(body), claim))).toBe("failed");
});

proving("a black box's memory keeps its initial words", () => {
  const rom = "reg [3:0] m [0:1]; initial begin m[0] = 3; m[1] = 5; end always @* q = m[en];";
  expect(verdictOf(Around(boxed(rom), (q) => q.eq(3).or(q.eq(5))))).toBe("proved");
});

proving.each([
  ["a gated clock", "always @(posedge (clk & en)) q <= d;", /theirs\.v:2: .* gated or derived clock/],
  ["a divided clock", "reg h = 0; always @(posedge clk) h <= !h; always @(posedge h) q <= d;", /gated or derived/],
  ["an inverted clock", "wire n = !clk; always @(posedge n) q <= d;", /gated or derived|falling/],
  ["a falling edge", "always @(negedge clk) q <= d;", /falling/],
  ["a latch", "always @* if (en) q = d;", /latch/],
  ["a clock used as data", "always @* q = d & {4{clk}};", /as data/],
  ["a gated memory", "reg [3:0] m [0:1]; always @(posedge (clk & en)) m[d[0]] <= d; always @* q = m[0];", /gated/],
  ["a memory on a falling edge", "reg [3:0] m [0:1]; always @(negedge clk) m[en] <= d; always @* q = m[0];", /falling/],
  ["two drivers", "wire [3:0] w; assign w = d + 1; assign w = 0; always @* q = w;", /more than one driver/],
])("%s is refused", (_, body, message) => {
  expect(() => verdictOf(Around(boxed(body), isLast))).toThrow(message);
});

proving("a gated clock that no check depends on is no obstacle", () => {
  const body = `${register} (* keep *) reg idle; always @(posedge (clk & en)) idle <= d[0];`;
  expect(verdictOf(Around(boxed(body), isLast))).toBe("proved");
});

proving("a black box with no Verilog is refused", () => {
  expect(() => verdictOf(Around(blackBox("theirs", ports), isLast))).toThrow(/theirs has no Verilog/);
});

const counter = (options) => reg(UInt(3), options);

/** Two counters that step together. The second is made by `other`. */
const Twins = (other, extraPorts = {}, options = {}) =>
  defineModule(
    "Twins",
    { step: input(Bool), ...extraPorts },
    (io) => {
      const twins = [counter({ init: 0 }), other(io)];
      for (const count of twins)
        when(io.step.and(currentDomain().reset.eq(options.activeLow ?? false)), () => count.set(count.add(1)));
      assert(twins[0].eq(twins[1]), "they agree");
    },
    options,
  );

proving.each([{}, { activeLow: true }, { resetKind: "async" }])("reset can come again: %o", (style) => {
  const { status, counterexample } = prove(
    Twins(() => counter(), {}, style),
    { seconds },
  );
  expect(status).toBe("failed");
  expect(counterexampleTest(counterexample, { imports: "", design: "Twins" })).toMatch(
    /sim\.poke\(sim\.signal<BoolType>\("reset/,
  );
  expect(verdictOf(Twins(() => counter({ init: 0 }), {}, style))).toBe("proved");
});

proving("each reset can come alone", () => {
  const other = (io) => withDomain(clockDomain({ reset: io.clear }), () => counter({ init: 0 }));
  const { status, counterexample } = prove(Twins(other, { clear: input(Bool) }), { seconds });
  expect([status, counterexample.cycles.length]).toEqual(["failed", 2]);
});

proving("an assumption can say that reset comes once", () => {
  const other = () => {
    const { reset } = currentDomain();
    withDomain(clockDomain({}), () => {
      const released = reg(Bool, { init: false });
      when(reset.not(), () => released.set(true));
      when(released, () => assume(reset.not()));
    });
    return counter();
  };
  expect(verdictOf(Twins(other))).toBe("proved");
});

proving("an asynchronous reset can come and go between two edges", () => {
  const Pulse = defineModule("Pulse", { clear: input(Bool) }, (io) => {
    const early = withDomain(clockDomain({ reset: io.clear, resetKind: "async" }), () => reg(Bool, { init: false }));
    const late = withDomain(clockDomain({}), () => reg(Bool, { init: false }));
    early.set(true);
    late.set(io.clear.not());
    when(io.clear.not(), () => assert(early.eq(late)));
  });
  expect(verdictOf(Pulse)).toBe("failed");
});

proving("a synchronous implicit reset lasts until an edge, even where a black box takes it at once", () => {
  const text = `module theirs(input clk, input rst, output reg [2:0] q);
    always @(posedge clk or posedge rst) if (rst) q <= 0; else q <= q + 1; endmodule`;
  const files = [scratch({ "theirs.v": text })("theirs.v")];
  const Mixed = defineModule("Mixed", {}, () => {
    const count = counter({ init: 0 });
    count.set(count.add(1));
    assert(instance(importVerilog({ files })).q.eq(count));
  });
  expect(verdictOf(Mixed)).toBe("proved");
});

proving("with two clocks, reset comes too, and either clock may run ahead", () => {
  const Two = (claim) =>
    defineModule("Two", { other: input(Clock) }, (io) => {
      const far = withDomain(clockDomain({ clock: io.other }), () => counter({ init: 0 }));
      far.set(far.add(1));
      const [near, kept] = [counter({ init: 0 }), counter()];
      near.set(near.add(1));
      kept.set(near.add(1));
      withDomain(clockDomain({ clock: io.other }), () => assert(far.eq(far)));
      assert(claim({ near, kept }));
    });
  expect(verdictOf(Two(({ near, kept }) => near.eq(kept).or(near.eq(0))))).toBe("proved");
  expect(verdictOf(Two(({ near, kept }) => near.ne(0).or(kept.le(1))))).toBe("failed");
});

/** No run lasts beyond cycle 9. The first claim is inductive, and the second needs an invariant. */
const Doomed = (claim) =>
  defineModule("Doomed", {}, () => {
    const [age, even] = [reg(UInt(8), { init: 0 }), reg(UInt(8), { init: 0 })];
    age.set(age.add(1));
    even.set(even.add(2));
    assume(age.ne(10));
    assert(claim(even));
  });

proving.each([
  ["k-induction", (even) => even.bit(0).not(), { status: "proved", method: "k-induction" }, true],
  ["an invariant", (even) => even.ne(101), { status: "proved", method: "invariant" }, true],
  ["a search", (even) => even.ne(101), { status: "bounded", cycles: 10 }, false],
])("assumptions that allow no run of the depth are reported: %s", (_, claim, verdict, induction) => {
  expect(() => prove(Doomed(claim), { seconds, induction, depth: 11 })).toThrow(
    "No inputs keep the assumptions in cycle 10",
  );
  expect(prove(Doomed(claim), { seconds, induction, depth: 10 })).toMatchObject(verdict);
});

proving("holding a reset that is made of inputs does not keep an assumption", () => {
  const Cleared = defineModule("Cleared", { clear: input(Bool), value: input(UInt(2)) }, (io) =>
    withDomain(clockDomain({ reset: currentDomain().reset.or(io.clear) }), () => {
      assume(io.value.eq(1).and(io.value.eq(2)));
      assert(io.value.eq(3));
    }),
  );
  expect(() => verdictOf(Cleared)).toThrow("No inputs keep the assumptions in cycle 0");
});

/**
 * Puts a z3 first on PATH that, while HALT is set, ends at that question: with the word that z3 prints at its time
 * limit, or in silence, which breaks the pipe.
 */
function useHaltingSolver() {
  const path = scratch({
    z3: `#!${process.execPath}
      const args = process.argv.slice(2).filter((arg) => !arg.startsWith("-T"));
      const z3 = require("node:child_process").spawn(${JSON.stringify(findTool("z3"))}, args, { stdio: ["pipe", 1, 2] });
      const [question, lastWord] = (process.env.HALT ?? "").split(" ");
      let asked = 0;
      const lines = require("node:readline").createInterface({ input: process.stdin });
      lines.on("line", (line) => {
        if (line !== "(check-sat)" || ++asked !== Number(question)) return z3.stdin.write(line + "\\n");
        z3.kill("SIGKILL");
        if (lastWord) require("node:fs").writeSync(1, lastWord + "\\n");
        process.exit(0);
      });
      lines.on("close", () => z3.stdin.end());
      z3.on("exit", () => process.exit(0));`,
  });
  chmodSync(path("z3"), 0o755);
  vi.stubEnv("PATH", path() + delimiter + process.env.PATH);
}

const Late = defineModule("Late", { step: input(Bool) }, (io) => {
  const count = reg(UInt(8), { init: 0 });
  when(io.step, () => count.set(count.add(1)));
  assert(count.ne(7));
  cover(count.eq(6));
});

proving.each(["timeout", ""])("a search that is stopped is bounded where it got to, and is not kept: %j", (word) => {
  useHaltingSolver();
  vi.stubEnv("HALT", `7 ${word}`);
  // Silence means the limit only once the time is up.
  let now = 0;
  if (word === "") vi.spyOn(performance, "now").mockImplementation(() => (now += 1000 * seconds));
  const options = { seconds, induction: false, depth: 10 };
  const { status, cycles, cutShort, covers } = prove(Late, options);
  // Six questions clear the cycle of reset, the step by which checks lag, and four cycles.
  expect([status, cycles, cutShort, covers[0].cycle]).toEqual(["bounded", 4, true, undefined]);
  vi.stubEnv("HALT", "");
  expect(verdictOf(Late, options)).toBe("failed");
});

proving("a solver that dies before its time is an error", () => {
  useHaltingSolver();
  vi.stubEnv("HALT", "1");
  expect(() => prove(Late, { seconds, induction: false, depth: 9 })).toThrow("yosys-smtbmc failed");
});

proving("there is no proof until the assumptions are known to allow a run", () => {
  useHaltingSolver();
  vi.stubEnv("HALT", "9 timeout");
  expect(
    prove(
      Doomed((even) => even.bit(0).not()),
      { seconds },
    ),
  ).toMatchObject({ status: "bounded", cutShort: true });
});
