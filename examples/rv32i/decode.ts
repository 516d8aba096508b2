import { type Bool, cat, lit, mux, UInt } from "ferrite-hdl";
import { anyOf } from "ferrite-hdl/generators";

const signExtend = (bits: UInt): UInt => bits.asSInt().extend(32).asUInt();

/** Splits an instruction into the fields of "The RISC-V Instruction Set Manual, Volume I" (Waterman and Asanović). */
export function decode(word: UInt) {
  const opcode = word.slice(6, 0);
  const funct3 = word.slice(14, 12);
  const funct7 = word.slice(31, 25);
  const is = {
    lui: opcode.eq(0b0110111),
    auipc: opcode.eq(0b0010111),
    jal: opcode.eq(0b1101111),
    jalr: opcode.eq(0b1100111),
    branch: opcode.eq(0b1100011),
    load: opcode.eq(0b0000011),
    store: opcode.eq(0b0100011),
    immediateOperation: opcode.eq(0b0010011),
    registerOperation: opcode.eq(0b0110011),
    fence: opcode.eq(0b0001111),
    ecall: word.eq(0x00000073),
    ebreak: word.eq(0x00100073),
  };

  const funct3In = (...values: number[]): Bool => anyOf(values.map((value) => funct3.eq(value)));
  const knownVariant = funct7.eq(0).or(funct7.eq(0b0100000).and(funct3In(0, 5)));
  const legal = anyOf([
    is.lui,
    is.auipc,
    is.jal,
    is.jalr.and(funct3In(0)),
    is.branch.and(funct3In(0, 1, 4, 5, 6, 7)),
    is.load.and(funct3In(0, 1, 2, 4, 5)),
    is.store.and(funct3In(0, 1, 2)),
    is.immediateOperation.and(knownVariant.or(funct3In(1, 5).not())),
    is.registerOperation.and(knownVariant),
    is.fence.and(funct3In(0)),
  ]);

  const zero = lit(UInt(1), 0);
  const sign = word.bit(31);
  const branchOffset = signExtend(cat(sign, word.bit(7), word.slice(30, 25), word.slice(11, 8), zero));
  const jumpOffset = signExtend(cat(sign, word.slice(19, 12), word.bit(20), word.slice(30, 21), zero));
  const upper = cat(word.slice(31, 12), lit(UInt(12), 0));
  return {
    is,
    legal,
    funct3,
    /** Turns `add` into `sub`, and `srl` into `sra`. */
    alternate: word.bit(30),
    rd: word.slice(11, 7),
    rs1: word.slice(19, 15),
    rs2: word.slice(24, 20),
    immediate: signExtend(cat(funct7, mux(is.store, word.slice(11, 7), word.slice(24, 20)))),
    upper,
    pcOffset: mux(is.branch, branchOffset, mux(is.jal, jumpOffset, upper)),
  };
}
