import {
  at,
  type Bool,
  cat,
  connect,
  defineModule,
  Enum,
  flipped,
  lit,
  match,
  memory,
  mux,
  output,
  reg,
  Struct,
  UInt,
  Valid,
  when,
} from "ferrite-hdl";
import { anyOf } from "ferrite-hdl/generators";
import { decode } from "./decode.js";

const Word = UInt(32);

/** Why the core has stopped. */
export const Trap = Enum("None", "Ecall", "Ebreak", "Illegal", "Misaligned");

/** A finished instruction. `rd` is 0 if it wrote no register. */
export const Retired = Valid(Struct({ pc: Word, rd: UInt(5), value: Word }));

/** `readData` is the word around the `readAddress` of the cycle before. */
const Bus = Struct({
  readAddress: Word,
  readData: flipped(Word),
  write: Valid(Struct({ address: Word, data: Word, strobe: UInt(4) })),
});

function calculate(funct3: UInt, { a, b }: { a: UInt; b: UInt }, subtract: Bool, arithmetic: Bool): UInt {
  const amount = b.truncate(5);
  const asWord = (bit: Bool): UInt => cat(lit(UInt(31), 0), bit);
  const results = [
    mux(subtract, a.sub(b), a.add(b)),
    a.shl(amount),
    asWord(a.asSInt().lt(b.asSInt())),
    asWord(a.lt(b)),
    a.xor(b),
    mux(arithmetic, a.asSInt().shr(amount).asUInt(), a.shr(amount)),
    a.or(b),
    a.and(b),
  ];
  return at(results, funct3);
}

function branchHolds(funct3: UInt, a: UInt, b: UInt): Bool {
  const less = mux(funct3.bit(1), a.lt(b), a.asSInt().lt(b.asSInt()));
  return mux(funct3.bit(2), less, a.eq(b)).xor(funct3.bit(0));
}

/** Picks a load's byte or half out of the word, and extends it. */
function loadedValue(word: UInt, funct3: UInt, offset: UInt): UInt {
  const moved = word.shr(offset.shlWide(3));
  const extended = (part: UInt): UInt => mux(funct3.bit(2), part.extend(32), part.asSInt().extend(32).asUInt());
  return mux(funct3.bit(1), word, mux(funct3.bit(0), extended(moved.truncate(16)), extended(moved.truncate(8))));
}

/**
 * An RV32I core that starts at address 0. Loads take two cycles and everything else one: each instruction fetches the
 * next as it runs. It has no trap handlers, so a trap stops it until reset.
 */
export function Core() {
  return defineModule("Core", { bus: output(Bus), retired: output(Retired), trap: output(Trap) }, (io) => {
    const state = reg(Enum("Start", "Execute", "Load", "Stopped"), { init: "Start" });
    const trap = reg(Trap, { init: "None" });
    const pc = reg(Word, { init: 0 });
    const load = reg(Struct({ rd: UInt(5), funct3: UInt(3), offset: UInt(2) }));
    const registers = memory(Word, { depth: 32 });

    const { is, legal, funct3, alternate, rd, rs1, rs2, immediate, upper, pcOffset } = decode(io.bus.readData);
    const source1 = mux(rs1.eq(0), 0, registers.readAsync(rs1));
    const source2 = mux(rs2.eq(0), 0, registers.readAsync(rs2));
    const operands = { a: source1, b: mux(is.registerOperation, source2, immediate) };
    const calculated = calculate(funct3, operands, alternate.and(is.registerOperation), alternate);
    const following = pc.add(4);
    const relative = pc.add(pcOffset);
    const address = source1.add(immediate);
    const offset = address.truncate(2);

    const jumps = is.jal.or(is.branch.and(branchHolds(funct3, source1, source2)));
    const next = mux(is.jalr, address.and(0xfffffffe), mux(jumps, relative, following));
    const result = mux(is.lui, upper, mux(is.auipc, relative, mux(is.jal.or(is.jalr), following, calculated)));
    const hasResult = anyOf([is.lui, is.auipc, is.jal, is.jalr, is.immediateOperation, is.registerOperation]);
    const straddles = mux(funct3.bit(1), offset.ne(0), funct3.bit(0).and(offset.bit(0)));
    const misaligned = next.bit(1).or(is.load.or(is.store).and(straddles));
    const lanes = mux(funct3.bit(1), 0b1111, mux(funct3.bit(0), 0b0011, lit(UInt(4), 0b0001)));

    io.bus.readAddress.set(pc);
    io.bus.write.valid.set(false);
    connect(io.bus.write.bits, { address, data: source2.shl(offset.shlWide(3)), strobe: lanes.shl(offset) });
    connect(io.retired, { valid: false, bits: { pc, rd: mux(hasResult, rd, 0), value: result } });
    io.trap.set(trap);

    const stop = (cause: "Ecall" | "Ebreak" | "Illegal" | "Misaligned") => (): void => {
      trap.set(cause);
      state.set("Stopped");
    };
    const retire = (nextPc: UInt): void => {
      io.retired.valid.set(true);
      io.bus.readAddress.set(nextPc);
      pc.set(nextPc);
    };
    match(state, {
      Start: () => state.set("Execute"),
      Execute: () =>
        when(is.ecall, stop("Ecall"))
          .elseWhen(is.ebreak, stop("Ebreak"))
          .elseWhen(legal.not(), stop("Illegal"))
          .elseWhen(misaligned, stop("Misaligned"))
          .elseWhen(is.load, () => {
            io.bus.readAddress.set(address);
            connect(load, { rd, funct3, offset });
            state.set("Load");
          })
          .otherwise(() => {
            io.bus.write.valid.set(is.store);
            retire(next);
          }),
      Load: () => {
        io.retired.bits.rd.set(load.rd);
        io.retired.bits.value.set(loadedValue(io.bus.readData, load.funct3, load.offset));
        retire(following);
        state.set("Execute");
      },
      Stopped: () => {},
    });
    when(io.retired.valid, () => registers.write(io.retired.bits.rd, io.retired.bits.value));
  });
}
