import { expect, test } from "vitest";
import { programs } from "../../../examples/image/programs.js";
import { assemblePixelProgram as assemble, PixelCore } from "../../../generators/index.js";
import { seededRandom, simulate } from "../../../sim/index.js";
import { runPixelProgram } from "../../models/pixel-core.js";

function run(words, { registers = {}, pixels = [], bins = [], stall = 0, ...options } = {}) {
  const sim = simulate(PixelCore(options));
  const write = (port, index, data) => {
    sim.poke(port, { index, write: { valid: true, bits: { data, strobe: 15 } } });
    sim.step();
    sim.poke(port.write.valid, false);
  };
  for (const [index, word] of words.entries()) write(sim.io.program, index, word);
  for (const [number, value] of Object.entries(registers)) write(sim.io.registers, number - 1, value);
  sim.source(sim.io.pixel, { stall }).push(...pixels);
  sim.source(sim.io.histogram, { stall }).push(...bins);
  const [x, y] = [sim.io.x, sim.io.y].map((port) => sim.sink(port, { stall: stall * 1.8 }).items);
  sim.poke(sim.io.start, true);
  sim.step();
  sim.poke(sim.io.start, false);
  const cycles = sim.stepUntil(sim.io.halted, { limit: 100_000 });
  sim.step(300);
  const read = (_, index) => {
    sim.poke(sim.io.registers, { index, read: true });
    sim.step();
    return sim.peek(sim.io.registers.readData);
  };
  return { x, y, registers: Array.from({ length: 28 }, read), cycles, fault: sim.peek(sim.io.fault) };
}

test("the copy program has the spec's words", () => {
  expect(assemble(programs.copy)).toEqual([0xb8020001, 0x0801401e, 0]);
  expect(assemble("\uFEFFloop R1, end\r\n\r\n  mov.X.p r0 , r30 // one pixel\r\nend: halt")).toEqual(
    assemble(programs.copy),
  );
});

test.each([
  ["copy", { 1: 16 }, 18],
  ["convolution", { 1: 16 }, 194],
  ["mean", { 1: 4, 2: 4 }, 166],
  ["histogram", {}, 258],
  ["equalisingMap", { 1: 16 }, 3589],
  ["applyMap", { 1: 16 }, 34],
])("%s takes the spec's cycles", (name, registers, cycles) => {
  const streams = { pixels: Array(200).fill(1), bins: Array(256).fill(1) };
  expect(run(assemble(programs[name]), { registers, ...streams })).toMatchObject({ cycles, fault: { cause: "NONE" } });
});

test.each([4, 8, 16, 32])("random programs match the model under stalls, with divideLatency %i", (divideLatency) => {
  const random = seededRandom(divideLatency);
  const source = () => `r${random.pick([random.below(8), random.below(29), 30, 31])}`;
  const operand = () => (random.chance(0.4) ? random.below(4096) - 2048 : source());
  const flags = (letters) => [...letters].map((letter) => (random.chance(0.3) ? `.${letter}` : "")).join("");
  const target = () => `r${random.below(8)}`;
  let labels = 0;
  const plain = () =>
    `${random.pick("ADD SUB AND OR XOR SHL SHR SRA MIN MAX MUL MAC ABSD CLIP SLT SHI LD".split(" "))}${flags("phxy")} ${target()},${source()},${operand()}`;
  const block = (depth) =>
    Array.from({ length: 6 }, () => {
      const label = `l${labels++}`;
      return random.pick([
        plain,
        plain,
        () => `MOV${flags("phxy")} r${random.below(29)},${operand()}`,
        () => `ST${flags("ph")} ${target()},r0,${random.below(4)}; LD.x ${target()},r0,${random.below(4)}`,
        () => `DIV ${source()},${operand()}; DIV.p r31,r30; ADD.y ${target()},r29,r29; MOV.x r1,r29`,
        () => `${random.pick(["BZ", "BNZ"])} ${source()},${label}; ${plain()}; ${label}: ${plain()}`,
        () => (depth < 2 ? `LOOP ${random.below(4)},${label}; ${block(depth + 1)}; ${label}: ${plain()}` : plain()),
      ])();
    }).join("\n");
  for (let round = 0; round < 8; round++) {
    const words = assemble(`${block(0)}\n${block(0)}\n${block(0)}\nHALT`);
    const streams = {
      pixels: Array.from({ length: 2000 }, () => random.below(256)),
      bins: Array.from({ length: 2000 }, () => random.below(2 ** 32)),
    };
    expect(run(words, { ...streams, stall: 0.4, divideLatency, fifoDepth: 4, programWords: 1024 })).toMatchObject(
      runPixelProgram(words, streams),
    );
  }
});

const loopOnce = (length) => assemble("LOOP 1,1; HALT")[0] + (length - 1) * 2 ** 17;

test.each([
  ["UNKNOWN_OPERATION", [24 * 2 ** 27], 0],
  ["READ_ONLY_REGISTER", [2 ** 27 + 29 * 2 ** 22], 0],
  ["NO_RESULT", [2 ** 14], 0],
  ["BAD_LOOP", [loopOnce(9), loopOnce(6), loopOnce(3)], 2],
  ["BAD_LOOP", [loopOnce(0)], 0],
  ["NO_QUOTIENT", assemble("MOV r1,1; MOV r1,r29"), 1],
  ["TOO_MANY_QUOTIENTS", assemble("LOOP 32,1; DIV r0,1; DIV r0,1"), 2],
  ["PC_OUTSIDE", assemble("MOV r1,300; BZ r0,r1"), 300],
])("the fault %s halts it", (cause, words, pc) => {
  expect(run(words).fault).toEqual({ cause, pc });
});

test.each([
  ["NOP", "there is no such operation"],
  ["MOV.z r1,1", "there is no flag .z"],
  ["MOV r30,1", '"r30" must be a register from r0 to r28'],
  ["ADD r1,r2", "ADD takes rd, A, B"],
  ["MOV r1,5000", "5000 is outside -2048 to 2047. Build it in a register"],
  ["ST.x r1,r0,0", "ST has no result to send"],
  ["BZ r1,nowhere", '"nowhere" is no number, and no label'],
  ["LOOP 2,9", "the body runs past the end"],
  ["LOOP 2,2; LOOP 2,1; HALT", "an inner body must end before the outer one does"],
  ["LOOP 2,1; BZ r0,2", "a branch cannot end a loop's body"],
  ["BZ r0,3; LOOP 2,1; HALT", "a branch cannot enter or leave"],
])("the assembler refuses %s, with its line", (text, cause) => {
  const attempt = () => assemble(`MOV r1,0\n${text}\nHALT`, { file: "blur.s" });
  expect(attempt).toThrow(/^blur\.s:2: in "/);
  expect(attempt).toThrow(cause);
});
