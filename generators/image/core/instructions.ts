/** The pixel core's instruction set, which the hardware and the assembler share. */
import { Bool, Enum, Struct, UInt } from "../../../hdl/index.js";

// biome-ignore format: a table.
export const Operation = Enum(
  "HALT", "MOV", "ADD", "SUB", "AND", "OR", "XOR", "SHL", "SHR", "SRA", "MIN", "MAX",
  "MUL", "MAC", "ABSD", "CLIP", "SLT", "SHI", "DIV", "LD", "ST", "BZ", "BNZ", "LOOP",
);
export type OperationName = (typeof Operation.names)[number];

export const withoutResult: readonly OperationName[] = ["HALT", "DIV", "ST", "BZ", "BNZ", "LOOP"];

/** Lowest field first. In a LOOP, `destination` and `a` together hold the length of the body. */
export const Instruction = Struct({
  b: UInt(12),
  immediate: Bool,
  toY: Bool,
  toX: Bool,
  popsHistogram: Bool,
  popsPixel: Bool,
  a: UInt(5),
  destination: UInt(5),
  operation: Operation,
});

export const lastGeneralRegister = 28;
export const streamRegisters = { quotient: 29, pixel: 30, histogram: 31 } as const;
export const deepestLoop = 2;
export const mostQuotients = 32;

/** Why the core halted. */
export const FaultCause = Enum(
  "NONE",
  "UNKNOWN_OPERATION",
  "READ_ONLY_REGISTER",
  "NO_RESULT",
  "BAD_LOOP",
  "NO_QUOTIENT",
  "TOO_MANY_QUOTIENTS",
  "PC_OUTSIDE",
);
