/** The language cases that have no state. Each is built from ports, and again from constants for each of its rows. */
import { Bool, cat, lit, pack, SInt, type Type, UInt, Vec, wire } from "ferrite-hdl";

export interface Formula {
  readonly inputs: readonly Type[];
  readonly outputs: readonly Type[];
  readonly logic: (...inputs) => unknown[];
  readonly rows: readonly (readonly [inputs: (number | bigint)[], outputs: (number | bigint)[]])[];
}

const [u8, s8] = [UInt(8), SInt(8)];

function wideValues(width: number): Formula {
  const [odd, ones] = [2n ** BigInt(width - 1) + 1n, 2n ** BigInt(width) - 1n];
  return {
    inputs: [UInt(width)],
    outputs: [UInt(width), UInt(width), UInt(width)],
    logic: (x) => [x, x.add(x), x.mul(x).truncate(width)],
    rows: [
      [[odd], [odd, 2, 1]],
      [[ones], [ones, ones - 1n, 1]],
    ],
  };
}

export const formulas: Readonly<Record<string, Formula>> = {
  "L1: an arithmetic shift feeds unsigned logic": {
    inputs: [SInt(12), UInt(3), UInt(12)],
    outputs: [UInt(12)],
    logic: (a, n, k) => [a.shr(n).asUInt().xor(k)],
    rows: [[[-1000, 3, 0x0f0], [0xf73]]],
  },
  "L2: shift amounts of 32 and above": {
    inputs: [UInt(7), UInt(16), UInt(40), SInt(16)],
    outputs: [UInt(16), UInt(16), UInt(40), SInt(16)],
    logic: (n, a, w, s) => [a.shr(n), a.shl(n), w.shr(n), s.shr(n)],
    rows: [
      [4, 0x0bee, 0xeef0, 0x0ab1234567, -19],
      [32, 0, 0, 0xab, -1],
      [33, 0, 0, 0x55, -1],
      [64, 0, 0, 0, -1],
    ].map(([n, ...outputs]) => [[n, 0xbeef, 0xab12345678, -300], outputs]),
  },
  "L3: unsigned and signed compare as integers, once converted": {
    inputs: [UInt(32), SInt(32)],
    outputs: [Bool],
    logic: (u, s) => [u.toSInt().lt(s)],
    rows: [
      [[0xfffffff0, 7], [0]],
      [[3, -2], [0]],
      [[3, 7], [1]],
    ],
  },
  "L4: dividing negatives, and dividing by zero": {
    inputs: [s8, s8],
    outputs: [s8, s8],
    logic: (a, b) => [a.div(b), a.rem(b)],
    rows: [
      [-11, 4, -2, -3],
      [11, -4, -2, 3],
      [-11, -4, 2, -3],
      [-3, 4, 0, -3],
      [-11, 0, -1, -11],
      [-128, -1, -128, 0],
    ].map(([a, b, ...outputs]) => [[a, b], outputs]),
  },
  "L5: reductions of no bits": {
    inputs: [UInt(0)],
    outputs: [Bool, Bool, Bool],
    logic: (v) => [v.andR(), v.orR(), v.xorR()],
    rows: [[[0], [1, 0, 0]]],
  },
  ...Object.fromEntries(
    [31, 32, 33, 53, 54, 64, 65].map((width) => [`L6: ${width} bits through poke and peek`, wideValues(width)]),
  ),
  "L7: the carry in a nested sum": {
    inputs: [u8, u8],
    outputs: [u8, UInt(16)],
    logic: (a, b) => [a.addWide(b).shr(1).truncate(8), a.add(b).extend(16)],
    rows: [
      [
        [200, 100],
        [150, 44],
      ],
    ],
  },
  "L18: bits that depend on other bits of their vector": {
    inputs: [UInt(4)],
    outputs: [UInt(5), UInt(5), UInt(5)],
    logic(p) {
      const [vector, bits, word] = [wire(Vec(5, Bool)), wire(UInt(5)), wire(UInt(5))];
      vector[0].set(true);
      bits.setBit(0, true);
      for (let i = 0; i < 4; i++) {
        vector[i + 1].set(vector[i].and(p.bit(i)));
        bits.setBit(i + 1, bits.bit(i).and(p.bit(i)));
      }
      word.set(cat(word.slice(3, 0).and(p), lit(Bool, true)));
      return [pack(vector), bits, word];
    },
    rows: [
      [[0b1011], [0b00111, 0b00111, 0b00111]],
      [[0b1111], [0b11111, 0b11111, 0b11111]],
    ],
  },
};
