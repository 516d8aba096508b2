import { cat, Enum, indexBits, lit, match, mux, reg, UInt, when } from "../../../hdl/index.js";
import { bitsFrom, field } from "../../common/fields.js";

/** What to do with a result, in the one cycle for which it shows. It must leave the calling state. */
type Then = (result: UInt) => void;

/**
 * Long arithmetic for a state machine. Call one method in a state: it starts the work and keeps the state waiting.
 * Operands are sampled in the first cycle, and results are modulo 2^width.
 */
export interface Calculator {
  /** `addend + left * right`, in 2 cycles and one for every four bits that `right` really has. */
  multiplyAdd(addend: UInt | 0, left: UInt, right: UInt, then: Then): void;
  /** `minuend - left * right`, in the same time. */
  multiplySubtract(minuend: UInt, left: UInt, right: UInt, then: Then): void;
  /** The quotient, in `bits + 2` cycles. One that needs more than `bits` bits comes out as all ones. */
  divide(dividend: UInt, divisor: UInt, bits: number, then: Then): void;
}

const digitBits = 4;

/** One multiplier and divider, shared by all the states that call it. `rightBits` bounds `right` and quotients. */
export function calculator(width: number, rightBits: number): Calculator {
  const phase = reg(Enum("Free", "Multiplying", "Dividing", "Done"), { init: "Free" });
  const sum = reg(UInt(width));
  const left = reg(UInt(width));
  const right = reg(UInt(rightBits));
  const stepsLeft = reg(UInt(indexBits(rightBits)));

  match(phase, {
    Multiplying: () => {
      sum.set(sum.add(left.mul(right.truncate(digitBits)).truncate(width)));
      left.set(left.shl(digitBits));
      right.set(right.shr(digitBits));
      when(bitsFrom(right, digitBits).eq(0), () => phase.set("Done"));
    },
    Dividing: () => {
      // The dividend's low bits leave the top of `right` as the quotient's come in at the bottom.
      const shifted = cat(sum.truncate(width - 1), right.bit(rightBits - 1));
      const difference = shifted.subWide(left).asUInt();
      const fits = difference.bit(width).not();
      sum.set(mux(fits, difference.truncate(width), shifted));
      right.set(cat(right.truncate(rightBits - 1), fits));
      stepsLeft.set(stepsLeft.sub(1));
      when(stepsLeft.eq(0), () => phase.set("Done"));
    },
    Done: () => phase.set("Free"),
    Free: () => {},
  });

  const multiplyAdd: Calculator["multiplyAdd"] = (addend, first, second, then) => {
    when(phase.is("Free"), () => {
      sum.set(addend === 0 ? 0 : field(addend, 0, width));
      left.set(field(first, 0, width));
      right.set(second.extend(rightBits));
      phase.set("Multiplying");
    }).elseWhen(phase.is("Done"), () => then(sum));
  };
  return {
    multiplyAdd,
    // a - b is ~(~a + b).
    multiplySubtract: (minuend, first, second, then) =>
      multiplyAdd(field(minuend, 0, width).not(), first, second, (result) => then(result.not())),
    divide(dividend, divisor, bits, then) {
      when(phase.is("Free"), () => {
        sum.set(field(dividend, bits, width));
        left.set(field(divisor, 0, width));
        right.set(cat(field(dividend, 0, bits), lit(UInt(rightBits - bits), 0)));
        stepsLeft.set(bits - 1);
        phase.set("Dividing");
      }).elseWhen(phase.is("Done"), () => then(right.truncate(bits)));
    },
  };
}
