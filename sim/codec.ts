import { type NetSignal, show } from "../hdl/backend.js";
import { InputError } from "../hdl/index.js";

/** What a testbench needs to know of a leaf's type. */
export interface LeafShape {
  readonly kind: NetSignal["kind"];
  readonly width: number;
  readonly encodings?: ReadonlyMap<string, bigint>;
  /** Set on a fixed-point value. */
  readonly fractionBits?: number;
}

export type LeafValue = boolean | number | bigint | string;

/** The widest value that a JavaScript number holds exactly. */
export const exactBits = 53;

const wordRange = 2 ** 32;

/** Turns the values that tests use into 32-bit words, lowest first, and back. */
export class Codec {
  readonly name: string;
  readonly kind: LeafShape["kind"];
  readonly width: number;
  /** Set on a fixed-point value. Its numbers are real values, and its bigints the raw integers. */
  readonly fractionBits: number | undefined;
  /** How many words a value takes. */
  readonly size: number;
  private readonly topMask: number;
  private readonly encodings: ReadonlyMap<string, bigint> | undefined;
  private readonly names: ReadonlyMap<number | bigint, string> | undefined;
  private readonly least: number;
  private readonly bound: number;

  constructor(name: string, { kind, width, encodings, fractionBits }: LeafShape) {
    this.name = name;
    this.kind = kind;
    this.width = width;
    this.fractionBits = fractionBits;
    this.size = Math.ceil(width / 32);
    this.topMask = (-1 >>> (-width & 31)) | 0;
    this.encodings = encodings;
    this.names = encodings && new Map([...encodings].map(([key, bits]) => [width > 32 ? bits : Number(bits), key]));
    const signed = kind === "sint" && width > 0;
    this.least = signed ? -(2 ** (width - 1)) : 0;
    this.bound = 2 ** (signed ? width - 1 : width);
  }

  /** Writes nothing if the value does not fit. */
  encode(value: unknown, words: Uint32Array, at: number): void {
    if (this.fractionBits !== undefined && typeof value !== "bigint") {
      this.encodeReal(value, 2 ** this.fractionBits, words, at);
    } else if (typeof value === "number") {
      if (!Number.isSafeInteger(value) || value < this.least || value >= this.bound) throw this.refusal(value);
      this.encodeNumber(value, words, at);
    } else if (typeof value === "boolean" && this.width === 1 && this.kind !== "sint") {
      words[at] = value ? 1 : 0;
    } else if (typeof value === "bigint") {
      const fitted = this.kind === "sint" ? BigInt.asIntN(this.width, value) : BigInt.asUintN(this.width, value);
      if (fitted !== value) throw this.refusal(value);
      this.encodeBits(value, words, at);
    } else {
      const bits = this.encodings?.get(value as string);
      if (bits === undefined) throw this.refusal(value);
      this.encodeBits(bits, words, at);
    }
  }

  /** Writes the lowest `width` bits. */
  encodeBits(bits: bigint, words: Uint32Array, at: number): void {
    const { size } = this;
    for (let index = 0, rest = bits; index < size; index += 2) {
      pair[0] = rest;
      words[at + index] = halves[0];
      if (index + 1 < size) words[at + index + 1] = halves[1];
      if (index + 2 < size) rest >>= 64n;
    }
    if (size > 0) words[at + size - 1] &= this.topMask;
  }

  /** A boolean, an enum's name, or a number: a `bigint` if `big`. */
  decode(words: Uint32Array, at: number, big: boolean): LeafValue {
    const { kind, width, names } = this;
    if (kind === "bool" || kind === "clock") return words[at] !== 0;
    if (names) {
      const bits = width > 32 ? this.decodeBits(words, at) : width === 0 ? 0 : words[at];
      return names.get(bits) ?? `unnamed(${bits})`;
    }
    if (big) return kind === "sint" ? BigInt.asIntN(width, this.decodeBits(words, at)) : this.decodeBits(words, at);
    if (width > exactBits) {
      throw new InputError(
        `${this.name} has ${width} bits, but a number holds only ${exactBits} exactly. Read it with peekBig.`,
      );
    }
    const bits = width === 0 ? 0 : width <= 32 ? words[at] : words[at] + words[at + 1] * wordRange;
    const integer = bits >= this.bound ? bits - 2 * this.bound : bits;
    return this.fractionBits === undefined ? integer : integer / 2 ** this.fractionBits;
  }

  decodeBits(words: Uint32Array, at: number): bigint {
    let bits = 0n;
    for (let index = (this.size - 1) & ~1; index >= 0; index -= 2) {
      halves[0] = words[at + index];
      halves[1] = index + 1 < this.size ? words[at + index + 1] : 0;
      bits = bits === 0n ? pair[0] : (bits << 64n) | pair[0];
    }
    return bits;
  }

  /** A value as a message shows it: `true`, `"IDLE"`, `-3` or `255 (0xff)`. */
  describe(words: Uint32Array, at: number): string {
    const value = this.decode(words, at, true);
    if (this.fractionBits !== undefined) {
      return this.width > exactBits ? `${value} * 2^${-this.fractionBits}` : `${this.decode(words, at, false)}`;
    }
    return typeof value === "bigint" && value > 9n ? `${value} (0x${value.toString(16)})` : show(value);
  }

  private encodeReal(value: unknown, scale: number, words: Uint32Array, at: number): void {
    const raw = typeof value === "number" ? value * scale : Number.NaN;
    const isInRange = raw >= this.least && raw < this.bound;
    if (!isInRange || !Number.isInteger(raw) || raw / scale !== value) {
      throw new InputError(
        `${this.name} holds a number from ${this.least / scale} to below ${this.bound / scale} in steps of ${1 / scale}, ` +
          `but was given ${show(value)}.${isInRange ? " Round it with quantize(type, value)." : ""}`,
      );
    }
    if (Number.isSafeInteger(raw)) this.encodeNumber(raw, words, at);
    else this.encodeBits(BigInt(raw), words, at);
  }

  private encodeNumber(value: number, words: Uint32Array, at: number): void {
    const { size } = this;
    if (size === 0) return;
    words[at] = value;
    if (size > 1) words[at + 1] = Math.floor(value / wordRange);
    for (let index = 2; index < size; index++) words[at + index] = value < 0 ? -1 : 0;
    words[at + size - 1] &= this.topMask;
  }

  private refusal(value: unknown): InputError {
    const { name, kind, width } = this;
    if (typeof value === "number" && Number.isInteger(value) && !Number.isSafeInteger(value) && width > exactBits) {
      return new InputError(`${name} was given ${value}, which is too large to be exact as a number. Use a bigint.`);
    }
    const power = kind === "sint" ? width - 1 : width;
    const [least, most] = power > 32 ? [`-2^${power}`, `2^${power} - 1`] : [this.least, this.bound - 1];
    const wanted = this.encodings
      ? `one of ${[...this.encodings.keys()].map(show).join(", ")}`
      : kind === "bool"
        ? "true or false"
        : `a ${this.fractionBits === undefined ? "whole number" : "raw integer"} from ${kind === "sint" ? least : 0} to ${most} (${width} ${width === 1 ? "bit" : "bits"})`;
    return new InputError(`${name} holds ${wanted}, but was given ${show(value)}.`);
  }
}

// One 64-bit value seen both ways, which splits and joins bigints without arithmetic.
const pair = new BigUint64Array(1);
const halves = new Uint32Array(pair.buffer);
