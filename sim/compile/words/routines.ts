/**
 * Multiplication and division of values too wide to spell out limb by limb. Each routine finds its two operands side by
 * side at `address`, `limbs` 64-bit limbs in all, and puts its results after them.
 */
import type { HostFunction } from "../wasm/assembly.js";

export type Routine = "multiply" | "divide";

const base = 0x10000;

function significantDigits(digits: Uint16Array, start: number, count: number): number {
  let length = count;
  while (length > 0 && digits[start + length - 1] === 0) length--;
  return length;
}

/** The product, cut to the length of an operand. */
function multiply(digits: Uint16Array, a: number, count: number): void {
  const [b, product] = [a + count, a + 2 * count];
  digits.fill(0, product, product + count);
  for (let row = 0; row < count; row++) {
    const factor = digits[a + row];
    if (factor === 0) continue;
    let carry = 0;
    for (let column = 0; row + column < count; column++) {
      const sum = factor * digits[b + column] + digits[product + row + column] + carry;
      digits[product + row + column] = sum;
      carry = sum >>> 16;
    }
  }
}

/** The three digits of a number from `top` down, counting those below `start` as 0. */
function leading(digits: Uint16Array, start: number, top: number): number {
  const second = top - 1 >= start ? digits[top - 1] : 0;
  return (digits[top] * base + second) * base + (top - 2 >= start ? digits[top - 2] : 0);
}

/** Adds `factor` times the `length` digits at `from` to those at `to`, and returns the carry, which may be negative. */
function addMultiple(digits: Uint16Array, to: number, from: number, length: number, factor: number): number {
  let carry = 0;
  for (let index = 0; index < length; index++) {
    const sum = digits[to + index] + factor * digits[from + index] + carry;
    digits[to + index] = sum;
    carry = Math.floor(sum / base);
  }
  return carry;
}

/** The quotient, then the remainder, by long division. A zero divisor gives 0 and the dividend. */
function divide(digits: Uint16Array, a: number, count: number): void {
  const [b, quotient, remainder] = [a + count, a + 2 * count, a + 3 * count];
  digits.fill(0, quotient, remainder);
  digits.copyWithin(remainder, a, b);
  const length = significantDigits(digits, b, count);
  if (length === 0) return;
  const divisor = leading(digits, b, b + length - 1);
  for (let place = significantDigits(digits, a, count) - length; place >= 0; place--) {
    const [low, top] = [remainder + place, remainder + place + length];
    const overflow = place + length < count ? digits[top] : 0;
    // The guess from the leading digits is never too small, and at most two too large.
    let digit = Math.floor((overflow * base ** 3 + leading(digits, low, top - 1)) / divisor) + 1;
    let excess = overflow + addMultiple(digits, low, b, length, -digit);
    for (; excess < 0; digit--) excess += addMultiple(digits, low, b, length, 1);
    if (place + length < count) digits[top] = 0;
    digits[quotient + place] = digit;
  }
}

/** The routines, working in this memory. */
export function routinesIn(buffer: ArrayBuffer): Record<Routine, HostFunction> {
  const digits = new Uint16Array(buffer);
  return {
    multiply: (address, limbs) => multiply(digits, address >>> 1, 2 * limbs),
    divide: (address, limbs) => divide(digits, address >>> 1, 2 * limbs),
  };
}
