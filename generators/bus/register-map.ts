import { InputError } from "../../hdl/index.js";

/** The part of a value that lies in one byte of the address space. */
export interface Segment {
  readonly word: number;
  /** Its lowest bit in the word, and in the value. */
  readonly wordBit: number;
  readonly valueBit: number;
  readonly width: number;
}

/** Lays out values from byte `offset` on. Each starts at `bit` of a word of its own, and runs on into further words. */
export function layOut(offset: number, bit: number, widths: readonly number[]): Segment[][] {
  let firstWord = offset / 4;
  return widths.map((total) => {
    const segments: Segment[] = [];
    for (let valueBit = 0; valueBit < total; ) {
      const place = bit + valueBit;
      const width = Math.min(8 - (place % 8), total - valueBit);
      segments.push({ word: firstWord + Math.floor(place / 32), wordBit: place % 32, valueBit, width });
      valueBit += width;
    }
    firstWord += Math.max(1, Math.ceil((bit + total) / 32));
    return segments;
  });
}

/** The bits that a field takes, counted from bit 0 of address 0. */
export interface Claim {
  readonly name: string;
  readonly start: number;
  readonly width: number;
}

const addressOf = (bit: number): string => `bit ${bit % 32} of 0x${(Math.floor(bit / 32) * 4).toString(16)}`;

/** Refuses fields that overlap, or that the address cannot reach. */
export function checkClaims(claims: readonly Claim[], addressBits: number): void {
  const sorted = claims.toSorted((a, b) => a.start - b.start);
  for (const [index, { name, start, width }] of sorted.entries()) {
    const next = sorted.at(index + 1);
    if (next !== undefined && next.start < start + width) {
      throw new InputError(
        `AxiLiteRegisters: "${name}" and "${next.name}" both use ${addressOf(next.start)}. Move one of them.`,
      );
    }
    if (start + width > 8 * 2 ** addressBits) {
      throw new InputError(
        `AxiLiteRegisters: "${name}" reaches ${addressOf(start + width - 1)}, past ${addressBits} address bits. Raise addressBits.`,
      );
    }
  }
}
