import { Bool, Enum, InputError, Struct, UInt } from "../../hdl/index.js";

/** Each operation's operands, in the order of the opcodes. `d` and `a` are registers, `b` may be a number, `n` is one. */
const operands = {
  HALT: "",
  POP: "da",
  PUSH: "ab",
  ADD: "dab",
  SUB: "dab",
  MUL: "dab",
  AND: "dab",
  OR: "dab",
  XOR: "dab",
  SHL: "dab",
  SHR: "dab",
  MIN: "dab",
  MAX: "dab",
  SLT: "dab",
  CMOV: "dab",
  LOOP: "an",
};
type Name = keyof typeof operands;
const names = Object.keys(operands) as Name[];

export const Operation = Enum(...names);

/** A word of the program, lowest field first. The top bit of the five-bit opcode names no operation. */
export const Instruction = Struct({
  b: UInt(18),
  immediate: Bool,
  a: UInt(4),
  destination: UInt(4),
  operation: Operation,
  unknown: Bool,
});

/**
 * Turns a program for `StreamEngine` into its words. Instructions stand on their own lines or between semicolons, as in
 * `POP r4, r1; MUL r4, r4, 3`, and `#` starts a comment. A mistake is an `InputError` that names `file` and the line.
 */
export function assembleSimd(source: string, { file = "program" }: { file?: string } = {}): number[] {
  return source.split(/\r\n|\r|\n/).flatMap((line, index) => {
    const statements = line
      .split("#")[0]
      .split(";")
      .map((text) => text.trim());
    return statements
      .filter(Boolean)
      .map((statement) =>
        encode(statement, (cause) => new InputError(`${file}:${index + 1}: in "${statement}", ${cause}.`)),
      );
  });
}

function encode(statement: string, mistake: (cause: string) => Error): number {
  const [word, ...given] = statement.split(/[\s,]+/);
  const name = names.find((each) => each === word.toUpperCase());
  if (name === undefined) throw mistake(`"${word}" is no instruction. Use one of ${names.join(", ")}`);
  const wanted = [...operands[name]];
  if (given.length !== wanted.length)
    throw mistake(`${name} takes ${wanted.length} operands, but it has ${given.length}`);

  const register = (text: string): number => {
    if (!/^r(\d|1[0-5])$/i.test(text)) throw mistake(`"${text}" must be a register from r0 to r15`);
    return Number(text.slice(1));
  };
  const number = (text: string, lowest: number, highest: number): number => {
    const [, sign, digits] = /^([+-]?)(\d+|0x[\da-f]+)$/i.exec(text) ?? [];
    const value = Number(digits) * (sign === "-" ? -1 : 1);
    if (!(value >= lowest && value <= highest))
      throw mistake(`"${text}" must be a whole number from ${lowest} to ${highest}`);
    return (1 << 18) | (value & 0x3ffff);
  };
  const field = (kind: string, text: string): number => {
    if (kind === "a") return register(text) << 19;
    if (kind === "n") return number(text, 1, 1023);
    if (kind === "b") return /^r/i.test(text) ? register(text) : number(text, -(2 ** 17), 2 ** 17 - 1);
    return register(text) << 23;
  };
  return wanted.reduce((bits, kind, place) => bits | field(kind, given[place]), names.indexOf(name) << 27);
}
