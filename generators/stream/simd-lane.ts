import {
  Bool,
  indexBits,
  input,
  match,
  memory,
  mux,
  output,
  pack,
  Struct,
  UInt,
  Valid,
  when,
  wire,
} from "../../hdl/index.js";
import { defineBlock } from "../common/block.js";
import { Instruction } from "./simd-instructions.js";

/** One lane's registers and arithmetic. Reading, computing and writing all happen in one cycle. */
export const SimdLane = (dataBits: number) => {
  const Word = UInt(dataBits);
  const ports = {
    number: input(UInt(4)),
    instruction: input(Instruction),
    /** Which of the instruction's registers hold a value. The others read as 0, so `start` need not clear them. */
    written: input(Struct({ a: Bool, b: Bool, destination: Bool })),
    computes: input(Bool),
    popped: input(Valid(Word)),
    a: output(Word),
    b: output(Word),
  };
  return defineBlock("SimdLane", { dataBits }, ports, (io) => {
    const { instruction, written } = io;
    const registers = memory(Word, { depth: 16 });
    const read = (index: UInt, holdsValue: Bool): UInt =>
      mux(holdsValue, registers.readAsync(index), mux(index.eq(1), io.number, 0));
    const a = read(instruction.a, written.a);
    const constant = instruction.b.asSInt().extend(dataBits).asUInt();
    const b = mux(instruction.immediate, constant, read(instruction.b.truncate(4), written.b));

    const less = a.asSInt().lt(b.asSInt());
    const distance = b.truncate(indexBits(dataBits));
    const result = wire(Word);
    match(instruction.operation, {
      ADD: () => result.set(a.add(b)),
      SUB: () => result.set(a.sub(b)),
      MUL: () => result.set(a.mul(b).truncate(dataBits)),
      AND: () => result.set(a.and(b)),
      OR: () => result.set(a.or(b)),
      XOR: () => result.set(a.xor(b)),
      SHL: () => result.set(a.shl(distance)),
      SHR: () => result.set(a.shr(distance)),
      MIN: () => result.set(mux(less, a, b)),
      MAX: () => result.set(mux(less, b, a)),
      SLT: () => result.set(pack(less)),
      CMOV: () => result.set(mux(a.eq(0), 0, b)),
      otherwise: () => result.set(io.popped.bits),
    });

    const keepsOld = instruction.operation.is("CMOV").and(a.eq(0)).and(written.destination);
    when(io.popped.valid.or(io.computes.and(keepsOld.not())), () => registers.write(instruction.destination, result));
    io.a.set(a);
    io.b.set(b);
  });
};
