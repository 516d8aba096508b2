import { InputError } from "ferrite-hdl";

/** Turns operands into a word. Registers are their numbers, and a label is its distance from the instruction. */
type Encoder = (...operands: number[]) => number;

const bits = (value: number, high: number, low: number): number => (value >> low) & ((1 << (high - low + 1)) - 1);

const register =
  (funct3: number, funct7 = 0): Encoder =>
  (rd, rs1, rs2) =>
    (funct7 << 25) | (rs2 << 20) | (rs1 << 15) | (funct3 << 12) | (rd << 7) | 0x33;
const immediate =
  (funct3: number, funct7 = 0, opcode = 0x13): Encoder =>
  (rd, rs1, value) =>
    (funct7 << 25) | (value << 20) | (rs1 << 15) | (funct3 << 12) | (rd << 7) | opcode;
const indexed =
  (funct3: number, opcode = 0x03): Encoder =>
  (rd, offset, base) =>
    immediate(funct3, 0, opcode)(rd, base, offset);
const store =
  (funct3: number): Encoder =>
  (rs2, offset, base) =>
    (bits(offset, 11, 5) << 25) | (rs2 << 20) | (base << 15) | (funct3 << 12) | (bits(offset, 4, 0) << 7) | 0x23;
const branch =
  (funct3: number): Encoder =>
  (rs1, rs2, offset) => {
    const high = (bits(offset, 12, 12) << 6) | bits(offset, 10, 5);
    const low = (bits(offset, 4, 1) << 1) | bits(offset, 11, 11);
    return (high << 25) | (rs2 << 20) | (rs1 << 15) | (funct3 << 12) | (low << 7) | 0x63;
  };
const upper =
  (opcode: number): Encoder =>
  (rd, value) =>
    (value << 12) | (rd << 7) | opcode;
const jump: Encoder = (rd, offset) => {
  const high = (bits(offset, 20, 20) << 10) | bits(offset, 10, 1);
  return upper(0x6f)(rd, (high << 9) | (bits(offset, 11, 11) << 8) | bits(offset, 19, 12));
};

/** Instructions of one format, in the order of their `funct3`. A dash is a gap. */
const family = (names: string, encoder: (funct3: number) => Encoder): [string, Encoder][] =>
  names.split(" ").flatMap((name, funct3) => (name === "-" ? [] : [[name, encoder(funct3)]]));

const encoders = new Map<string, Encoder>([
  ...family("add sll slt sltu xor srl or and", register),
  ...family("addi slli slti sltiu xori srli ori andi", immediate),
  ...family("lb lh lw - lbu lhu", indexed),
  ...family("sb sh sw", store),
  ...family("beq bne - - blt bge bltu bgeu", branch),
  ["sub", register(0, 0x20)],
  ["sra", register(5, 0x20)],
  ["srai", immediate(5, 0x20)],
  ["lui", upper(0x37)],
  ["auipc", upper(0x17)],
  ["jal", jump],
  ["jalr", indexed(0, 0x67)],
  ["fence", () => 0x0ff0000f],
  ["ecall", () => 0x00000073],
  ["ebreak", () => 0x00100073],
]);

/**
 * Assembles RV32I for address 0: one instruction or `label:` a line, registers `x0` to `x31`, comments from `#`.
 * It is only for small examples, and does not check that an immediate fits.
 */
export function assemble(source: string): number[] {
  const labels = new Map<string, number>();
  const instructions: { line: number; words: string[] }[] = [];
  for (const [index, text] of source.split("\n").entries()) {
    const words = text.split("#")[0].match(/[^\s,()]+/g);
    if (words === null) continue;
    if (words[0].endsWith(":")) labels.set(words[0].slice(0, -1), instructions.length);
    else instructions.push({ line: index + 1, words });
  }
  return instructions.map(({ line, words: [name, ...operands] }, position) => {
    const encoder = encoders.get(name);
    if (encoder?.length !== operands.length) {
      throw new InputError(`Line ${line}: RV32I has no "${name}" with ${operands.length} operands.`);
    }
    const values = operands.map((operand) => {
      const target = labels.get(operand);
      const value = target === undefined ? Number(operand.replace(/^x/, "")) : (target - position) * 4;
      if (Number.isInteger(value)) return value;
      throw new InputError(`Line ${line}: "${operand}" is not a register, a number or a label.`);
    });
    return encoder(...values) >>> 0;
  });
}
