import { expect, test } from "vitest";
import { assemble } from "../../examples/rv32i/assemble.js";
import { Computer } from "../../examples/rv32i/computer.js";
import { Core } from "../../examples/rv32i/core.js";
import { sortForever } from "../../examples/rv32i/program.js";
import { seededRandom, simulate } from "../../sim/index.js";
import { instructions, Rv32iModel } from "../models/rv32i.js";

test("random instructions retire, store and trap as the model's do", () => {
  const random = seededRandom(1);
  const sim = simulate(Core());
  const { bus, retired, trap } = sim.io;
  const model = new Rv32iModel(Array.from({ length: 1024 }, () => random.below(2 ** 32)));
  const ram = new DataView(model.ram.buffer.slice(0));
  const out = [];
  const traps = new Set();
  const finished = new Set();
  const branches = new Set();

  const randomWord = () => {
    const { mask, match } = random.pick(instructions);
    // Sparse words make equal operands and aligned addresses common; a stray bit makes nearly legal instructions.
    const free = random.below(2 ** 32) & (random.chance(0.5) ? -1 : random.below(2 ** 32));
    return ((free & ~mask) | match) ^ (random.chance(0.1) ? 1 << random.below(32) : 0);
  };
  sim.step();
  for (let count = 0; count < 30_000; count++) {
    const word = randomWord();
    const name = instructions.find(({ mask, match }) => (word & mask) === match)?.name;
    const expected = model.step(word);
    sim.poke(bus.readData, word >>> 0);
    if (typeof expected === "string") {
      sim.expect(sim.io, { retired: { valid: false }, bus: { write: { valid: false } } });
      sim.step(2);
      sim.expect(sim.io, { trap: expected, retired: { valid: false } });
      traps.add(expected);
      sim.reset();
      sim.expect(bus.readAddress, 0);
      sim.step();
      model.pc = 0;
      continue;
    }
    if (!sim.peek(retired.valid)) {
      const address = sim.peek(bus.readAddress);
      sim.step();
      sim.poke(bus.readData, ram.getUint32(address & 4092, true));
    }
    const { valid, bits } = sim.peek(bus.write);
    if (valid && bits.address >= 2 ** 31) out.push(bits.data);
    else if (valid) {
      for (const lane of [0, 1, 2, 3]) {
        if ((bits.strobe >> lane) & 1) ram.setUint8((bits.address & 4092) + lane, bits.data >>> (8 * lane));
      }
    }
    sim.expect(retired, { valid: true, bits: expected });
    sim.expect(bus.readAddress, model.pc);
    sim.expect(trap, "None");
    sim.step();
    finished.add(name);
    if (name.startsWith("b")) branches.add(`${name} ${model.pc === expected.pc + 4}`);
  }
  expect(new Uint8Array(ram.buffer)).toEqual(new Uint8Array(model.ram.buffer));
  expect(out).toEqual(model.out);
  expect([instructions.length, finished.size, branches.size]).toEqual([40, 38, 12]);
  expect(traps).toEqual(new Set(["Ecall", "Ebreak", "Illegal", "Misaligned"]));
});

test("the endless program sends the checksums of sorted random numbers", () => {
  let state = 1;
  const draw = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state;
  };
  const sim = simulate(Computer());
  for (let round = 0; round < 3; round++) {
    const bytes = new Uint8Array(Int32Array.from({ length: 32 }, draw).sort().buffer);
    sim.stepUntil(sim.io.out.valid);
    sim.expect(
      sim.io.out.bits,
      bytes.reduce((sum, byte) => (sum * 31 + byte) >>> 0, 0),
    );
    sim.step();
  }
});

test("the computer runs a program in step with the model, at one cycle an instruction and two a load", () => {
  const sim = simulate(Computer());
  const model = new Rv32iModel(sortForever);
  for (let count = 0; count < 4000; count++) {
    sim.step((model.ram.getUint8(model.pc) & 0x7f) === 0x03 ? 2 : 1);
    sim.expect(sim.io.retired, { valid: true, bits: model.step() });
  }
  expect(model.out).toHaveLength(1);
});

test("the assembler writes each instruction as the manual lists it", () => {
  const operands = { 0: "", 2: "x1, 8", 3: "x1, x2, 8" };
  for (const { name, mask, match } of instructions) {
    const count = /^(fence|ecall|ebreak)$/.test(name) ? 0 : /^(lui|auipc|jal)$/.test(name) ? 2 : 3;
    expect(assemble(`${name} ${operands[count]}`)[0] & mask, name).toBe(match);
  }
  expect(assemble("top:\r\n addi x2, x2, -16\n sw x1, 12(x2) # save\n jalr x0, 0(x1)")).toEqual([
    0xff010113, 0x00112623, 0x00008067,
  ]);
  expect(() => assemble("\nmul x1, x2, x3")).toThrow('Line 2: RV32I has no "mul" with 3 operands.');
  expect(() => assemble("jal x0, nowhere")).toThrow('Line 1: "nowhere" is not a register, a number or a label.');
});
