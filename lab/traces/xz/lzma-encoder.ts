import * as model from "./lzma-model.js";
import { RangeEncoder } from "./range-encoder.js";
import { Window } from "./window.js";

const contextBits = 3;
/** Lines of text have no alignment, so positions are no context. */
export const encoderProperties: number = contextBits;

/** Matches are found by the hash of their first bytes: of a few, and of more than a line of a trace. */
const hashedLengths: readonly number[] = [8, 32];
const hashBits = 18;

/** Packs greedily, with the longest match at a recent distance or where the next bytes were last seen. */
export class LzmaEncoder {
  private readonly window: Window;
  private readonly coder = new RangeEncoder();
  /** For each hashed length and hash, one more than the latest position. */
  private readonly latest = new Int32Array(hashedLengths.length << hashBits);
  /** The last four distances, newest first. */
  private readonly distances = Int32Array.of(1, 1, 1, 1);
  private state = 0;
  private at = 0;

  constructor(dictionarySize: number) {
    this.window = new Window(dictionarySize);
  }

  /** Bytes that were added, and are not yet packed. */
  get waiting(): number {
    return this.window.end - this.at;
  }

  /** Takes up to 2 MiB, when nothing is waiting. */
  add(bytes: Buffer): void {
    const { window, latest } = this;
    const dropped = window.reserve(bytes.length);
    if (dropped > 0) {
      this.at -= dropped;
      for (let index = 0; index < latest.length; index++) latest[index] = Math.max(latest[index] - dropped, 0);
    }
    window.end += bytes.copy(window.bytes, window.end);
  }

  /** Packs as many of the waiting bytes as fit in one LZMA2 chunk. */
  pack(): { packed: Buffer; count: number } {
    const start = this.at;
    while (this.waiting > 0 && !this.coder.isFull) this.at += this.packet();
    return { packed: this.coder.finish(), count: this.at - start };
  }

  /** Writes one packet, and says how many bytes it stands for. */
  private packet(): number {
    const { distances, latest, at } = this;
    let age = 0;
    let repeatLength = 0;
    for (let index = 0; index < distances.length; index++) {
      const length = this.lengthAt(distances[index]);
      if (length <= repeatLength) continue;
      repeatLength = length;
      age = index;
    }
    let distance = 0;
    let matchLength = 0;
    for (let table = 0; table < hashedLengths.length && hashedLengths[table] <= this.waiting; table++) {
      const entry = (table << hashBits) + this.hash(hashedLengths[table]);
      const candidate = at + 1 - latest[entry];
      const length = this.lengthAt(candidate);
      latest[entry] = at + 1;
      if (length <= matchLength) continue;
      matchLength = length;
      distance = candidate;
    }
    // A new distance costs several bytes more than a recent one, and a literal less than a short match that breaks step.
    if (matchLength >= 8 && matchLength > repeatLength + 4 && !this.resumesAfterLiteral(matchLength)) {
      return this.match(distance, matchLength);
    }
    return repeatLength >= model.shortestMatch ? this.repeat(age, repeatLength) : this.literal();
  }

  /** Whether the newest distance matches again after one odd byte, for about as far as `length`. */
  private resumesAfterLiteral(length: number): boolean {
    return this.lengthAt(this.distances[0], this.at + 1) + 4 >= length;
  }

  private hash(length: number): number {
    const { view } = this.window;
    let hash = 0;
    for (let offset = 0; offset < length; offset += 4) {
      hash = Math.imul((hash ^ (hash >>> 15)) + view.getInt32(this.at + offset, true), 0x9e3779b1);
    }
    return hash >>> (32 - hashBits);
  }

  private lengthAt(distance: number, at: number = this.at): number {
    const { bytes, end, size } = this.window;
    if (distance > at || distance > size) return 0;
    const most = Math.min(end - at, model.longestMatch);
    let length = 0;
    while (length < most && bytes[at + length] === bytes[at + length - distance]) length++;
    return length;
  }

  private literal(): number {
    const { coder, state, at } = this;
    const { bytes } = this.window;
    coder.bit(model.isMatch + (state << 4), 0);
    const base = model.literals + ((at > 0 ? bytes[at - 1] : 0) >>> (8 - contextBits)) * model.literalProbabilities;
    let agreeing = state < model.firstStateAfterMatch ? 0 : 0x100;
    let expected = agreeing ? bytes[at - this.distances[0]] : 0;
    for (let place = 7; place >= 0; place--) {
      const bit = (bytes[at] >>> place) & 1;
      expected <<= 1;
      coder.bit(base + agreeing + (expected & agreeing) + ((0x100 | bytes[at]) >>> (place + 1)), bit);
      agreeing &= expected ^ (bit - 1);
    }
    this.state = model.stateAfterLiteral(state);
    return 1;
  }

  private match(distance: number, length: number): number {
    const { coder, state } = this;
    coder.bit(model.isMatch + (state << 4), 1);
    coder.bit(model.isRepeat + state, 0);
    this.length(model.matchLengths, length);
    this.distance(distance - 1, length);
    model.makeNewest(this.distances, 3, distance);
    this.state = model.stateAfterMatch(state);
    return length;
  }

  private repeat(age: number, length: number): number {
    const { coder, state, distances } = this;
    coder.bit(model.isMatch + (state << 4), 1);
    coder.bit(model.isRepeat + state, 1);
    coder.bit(model.isOlderRepeat + state, Number(age > 0));
    if (age === 0) coder.bit(model.isLongRepeat + (state << 4), 1);
    else coder.bit(model.isThirdOrFourth + state, Number(age > 1));
    if (age > 1) coder.bit(model.isFourth + state, age - 2);
    this.length(model.repeatLengths, length);
    model.makeNewest(distances, age, distances[age]);
    this.state = model.stateAfterRepeat(state);
    return length;
  }

  private length(base: number, length: number): void {
    const { coder } = this;
    const excess = length - model.shortestMatch;
    coder.bit(base, Number(excess >= 8));
    if (excess >= 8) coder.bit(base + 1, Number(excess >= 16));
    if (excess < 8) coder.tree(base + model.shortLengths, 3, excess);
    else if (excess < 16) coder.tree(base + model.middleLengths, 3, excess - 8);
    else coder.tree(base + model.longLengths, 8, excess - 16);
  }

  private distance(value: number, length: number): void {
    const { coder } = this;
    const lowBits = 30 - Math.clz32(value);
    const slot = value < 4 ? value : 2 * lowBits + (value >>> lowBits);
    coder.tree(model.distanceSlots + 64 * Math.min(length - model.shortestMatch, 3), 6, slot);
    if (slot < 4) return;
    const top = (value >>> lowBits) << lowBits;
    if (slot < model.firstFarSlot) {
      coder.reversedTree(model.nearDistances + top - slot, lowBits, value);
    } else {
      coder.evenBits(lowBits - 4, value >>> 4);
      coder.reversedTree(model.alignBits, 4, value);
    }
  }
}
