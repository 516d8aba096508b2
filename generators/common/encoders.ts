import { Bool, InputError, indexBits, lit, mux, pack, typeOf, UInt, unpack } from "../../hdl/index.js";
import { anyOf, reduceTree, sumOf } from "./reduce.js";

/** A row of bits: a list, or a word with bit 0 first. */
export type Bits = readonly Bool[] | UInt;

/** Up to this width, plain gates take fewer LUTs than a carry chain. */
const widestWithoutCarry = 8;

/** The bits of a word, lowest first. */
export function bitsOf(bits: Bits): Bool[] {
  return "width" in bits ? Array.from({ length: bits.width }, (_, index) => bits.bit(index)) : [...bits];
}

/** How many bits are set. */
export function popCount(bits: Bits): UInt {
  const ones = bitsOf(bits).map((bit) => pack(bit));
  return ones.length === 0 ? lit(UInt(0), 0) : sumOf(ones).truncate(indexBits(ones.length + 1));
}

/** The index of the lowest bit that is set; 0 if none is. */
export function priorityEncode(bits: Bits): UInt {
  return oneHotEncode(priorityOneHot(bits));
}

/** How many zeros stand above the highest bit that is set; the width if none is. */
export function leadingZeros(bits: Bits): UInt {
  return priorityEncode([...bitsOf(bits).reverse(), lit(Bool, true)]);
}

/** Ones in every place above the lowest bit that is set. */
export function aboveLowest(word: UInt): UInt {
  if (word.width > widestWithoutCarry) return word.xor(word.neg());
  const bits = bitsOf(word);
  return pack(bits.map((_, index) => anyOf(bits.slice(0, index))));
}

/** Keeps only the lowest bit that is set. */
export function priorityOneHot(bits: Bits): Bool[] {
  const word = pack(bits);
  return bitsOf(word.and(aboveLowest(word).not()));
}

/** The index of the one bit that is set; 0 if none is. */
export function oneHotEncode(bits: Bits): UInt {
  const list = bitsOf(bits);
  const place = (_: unknown, position: number): Bool => anyOf(list.filter((_, index) => (index >> position) & 1));
  return pack(Array.from({ length: indexBits(list.length) }, place));
}

/** `count` bits, of which only number `index` is set. */
export function oneHotDecode(index: UInt, count: number): Bool[] {
  return Array.from({ length: count }, (_, each) => (each < 2 ** index.width ? index.eq(each) : lit(Bool, false)));
}

/** The value whose `select` bit is set; all zeros if none is. At most one may be. */
export function oneHotMux<V extends object>(select: Bits, values: readonly V[]): V {
  const bits = bitsOf(select);
  if (bits.length !== values.length || values.length === 0) {
    throw new InputError(
      `oneHotMux needs one select bit for each value, and at least one, but it has ${bits.length} for ${values.length}.`,
    );
  }
  const masked = values.map((value, index) => mux(bits[index], pack(value), 0));
  return unpack(
    typeOf(values[0]),
    reduceTree(masked, (left, right) => left.or(right)),
  ) as V;
}

/** The Gray code of a number: neighbouring numbers differ in one bit. */
export function toGray(value: UInt): UInt {
  return value.xor(value.shr(1));
}

/** The number that a Gray code stands for. */
export function fromGray(code: UInt): UInt {
  return pack(bitsOf(code).map((_, index) => code.slice(code.width - 1, index).xorR()));
}
