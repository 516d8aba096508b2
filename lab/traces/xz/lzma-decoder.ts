import { corrupt } from "../byte-reader.js";
import * as model from "./lzma-model.js";
import type { Window } from "./window.js";

/** Decodes LZMA's packets, an LZMA2 chunk at a time. 32-bit values are kept signed, which V8 never boxes. */
export class LzmaDecoder {
  private readonly probabilities: Uint16Array = model.createProbabilities();
  /** The last four distances, less one, newest first. */
  private readonly distances = new Int32Array(4);
  private state = 0;
  private contextBits = 0;
  private literalPositionMask = 0;
  private positionMask = 0;
  private input: Buffer = Buffer.alloc(0);
  private used = 0;
  private range = 0;
  private code = 0;

  setProperties(byte: number): void {
    const literalPositionBits = Math.floor(byte / 9) % 5;
    const positionBits = Math.floor(byte / 45);
    this.contextBits = byte % 9;
    if (positionBits > 4 || this.contextBits + literalPositionBits > 4) throw corrupt();
    this.literalPositionMask = (1 << literalPositionBits) - 1;
    this.positionMask = (1 << positionBits) - 1;
  }

  resetState(): void {
    this.probabilities.fill(model.evenOdds);
    this.distances.fill(0);
    this.state = 0;
  }

  /** Adds `count` bytes to the window, which has room for them. They must take the whole of `input`. */
  decode(input: Buffer, window: Window, count: number): void {
    if (input.length < 5 || input[0] !== 0) throw corrupt();
    this.input = input;
    this.used = 5;
    this.range = -1;
    this.code = input.readInt32BE(1);
    this.decodePackets(window, window.end + count);
    if (this.used !== input.length || this.code !== 0) throw corrupt();
    window.end += count;
  }

  private decodePackets({ bytes, view, end: start, size }: Window, end: number): void {
    const { distances, positionMask } = this;
    for (let at = start; at < end; ) {
      const positionState = at & positionMask;
      if (this.bit(model.isMatch + (this.state << 4) + positionState) === 0) {
        bytes[at] = this.literal(bytes, at);
        at++;
        continue;
      }
      const length = this.bit(model.isRepeat + this.state) ? this.repeat(positionState) : this.match(positionState);
      const distance = (distances[0] >>> 0) + 1;
      const stop = at + length;
      if (distance > at || distance > size || stop > end) throw corrupt();
      if (distance < 8) {
        for (; at < stop; at++) bytes[at] = bytes[at - distance];
        continue;
      }
      // This may write up to seven bytes too many, for which the window has room.
      for (; at < stop; at += 8) {
        view.setInt32(at, view.getInt32(at - distance, true), true);
        view.setInt32(at + 4, view.getInt32(at - distance + 4, true), true);
      }
      at = stop;
    }
  }

  private literal(bytes: Buffer, at: number): number {
    const { contextBits, state } = this;
    const previous = at > 0 ? bytes[at - 1] : 0;
    const context = ((at & this.literalPositionMask) << contextBits) + (previous >>> (8 - contextBits));
    const base = model.literals + context * model.literalProbabilities;
    // After a match, the byte that would have come next is context too, for as long as its bits agree.
    let agreeing = state < model.firstStateAfterMatch ? 0 : 0x100;
    let expected = agreeing ? bytes[at - (this.distances[0] >>> 0) - 1] : 0;
    let symbol = 1;
    while (symbol < 0x100) {
      expected <<= 1;
      const bit = this.bit(base + agreeing + (expected & agreeing) + symbol);
      symbol = (symbol << 1) | bit;
      agreeing &= expected ^ (bit - 1);
    }
    this.state = model.stateAfterLiteral(state);
    return symbol & 0xff;
  }

  /** Reads a match at a new distance, and gives its length. */
  private match(positionState: number): number {
    const length = this.length(model.matchLengths, positionState);
    model.makeNewest(this.distances, 3, this.distance(length));
    this.state = model.stateAfterMatch(this.state);
    return length;
  }

  /** Reads a match at one of the last four distances, and gives its length. */
  private repeat(positionState: number): number {
    const { state } = this;
    if (this.bit(model.isOlderRepeat + state)) {
      const age = this.bit(model.isThirdOrFourth + state) ? 2 + this.bit(model.isFourth + state) : 1;
      model.makeNewest(this.distances, age, this.distances[age]);
    } else if (this.bit(model.isLongRepeat + (state << 4) + positionState) === 0) {
      this.state = model.stateAfterShortRepeat(state);
      return 1;
    }
    this.state = model.stateAfterRepeat(state);
    return this.length(model.repeatLengths, positionState);
  }

  private length(base: number, positionState: number): number {
    const { shortestMatch, shortLengths, middleLengths, longLengths } = model;
    if (this.bit(base) === 0) return shortestMatch + this.tree(base + shortLengths + 8 * positionState, 3);
    if (this.bit(base + 1) === 0) return shortestMatch + 8 + this.tree(base + middleLengths + 8 * positionState, 3);
    return shortestMatch + 16 + this.tree(base + longLengths, 8);
  }

  private distance(length: number): number {
    const slot = this.tree(model.distanceSlots + 64 * Math.min(length - model.shortestMatch, 3), 6);
    if (slot < 4) return slot;
    const lowBits = (slot >>> 1) - 1;
    const top = (2 | (slot & 1)) << lowBits;
    if (slot < model.firstFarSlot) return top | this.reversedTree(model.nearDistances + top - slot, lowBits);
    return top | (this.evenBits(lowBits - 4) << 4) | this.reversedTree(model.alignBits, 4);
  }

  private tree(base: number, bits: number): number {
    let node = 1;
    for (let left = bits; left > 0; left--) node = (node << 1) | this.bit(base + node);
    return node - (1 << bits);
  }

  /** A tree that gives the lowest bit first. */
  private reversedTree(base: number, bits: number): number {
    let node = 1;
    let value = 0;
    for (let place = 0; place < bits; place++) {
      const bit = this.bit(base + node);
      node = (node << 1) | bit;
      value |= bit << place;
    }
    return value;
  }

  private evenBits(bits: number): number {
    let value = 0;
    for (let left = bits; left > 0; left--) {
      this.range >>>= 1;
      const bit = this.code >>> 0 >= this.range ? 1 : 0;
      this.code = (this.code - (this.range & -bit)) | 0;
      value = (value << 1) | bit;
      this.normalize();
    }
    return value;
  }

  private bit(index: number): number {
    const { probabilities, range, code } = this;
    const probability = probabilities[index];
    const bound = Math.imul(range >>> 11, probability);
    let bit = 0;
    if (code >>> 0 < bound >>> 0) {
      this.range = bound;
      probabilities[index] = probability + ((2048 - probability) >>> 5);
    } else {
      this.range = (range - bound) | 0;
      this.code = (code - bound) | 0;
      probabilities[index] = probability - (probability >>> 5);
      bit = 1;
    }
    this.normalize();
    return bit;
  }

  private normalize(): void {
    if (this.range >>> 24 !== 0) return;
    this.range <<= 8;
    this.code = (this.code << 8) | this.input[this.used++];
  }
}
