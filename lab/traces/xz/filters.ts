/** Undoes the filters that xz can put before LZMA2: delta, and those that make the branches in machine code absolute. */
import { type Chunks, corrupt, PackedDataError } from "../byte-reader.js";

/** Restores bytes in place, given the position of the first, and says how many are done. The rest come again. */
type Converter = (bytes: Buffer, position: number) => number;

const deltaId = 3;

const branchFilters: Readonly<Record<number, () => Converter>> = {
  4: x86,
  5: () => eachInstruction(4, 4, powerPc),
  6: () => eachInstruction(16, 16, itanium),
  7: () => eachInstruction(4, 4, arm),
  8: () => eachInstruction(4, 2, armThumb),
  9: () => eachInstruction(4, 4, sparc),
};

export async function* unfilter(chunks: Chunks, id: number, properties: Buffer): Chunks {
  if (id !== deltaId && !(id in branchFilters)) {
    throw new PackedDataError(`uses filter ${id}, which Ferrite lacks; pipe it through xzcat, and name - as the trace`);
  }
  if (!(id === deltaId ? [1] : [0, 4]).includes(properties.length)) throw corrupt();
  const convert = id === deltaId ? delta(properties[0] + 1) : branchFilters[id]();
  let position = properties.length === 4 ? properties.readInt32LE() : 0;
  let carried: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([carried, chunk]);
    const done = convert(bytes, position);
    position = (position + done) | 0;
    carried = bytes.subarray(done);
    yield bytes.subarray(0, done);
  }
  yield carried;
}

function delta(distance: number): Converter {
  const history = new Uint8Array(256);
  return (bytes, position) => {
    for (let at = 0; at < bytes.length; at++) {
      bytes[at] += history[(position + at - distance) & 0xff];
      history[(position + at) & 0xff] = bytes[at];
    }
    return bytes.length;
  };
}

/** `restore` says whether it found a branch, which is then passed over whole. */
function eachInstruction(
  length: number,
  alignment: number,
  restore: (bytes: Buffer, at: number, address: number) => boolean,
): Converter {
  return (bytes, position) => {
    let at = 0;
    while (at + length <= bytes.length) at += restore(bytes, at, (position + at) | 0) ? length : alignment;
    return at;
  };
}

function powerPc(bytes: Buffer, at: number, address: number): boolean {
  const word = bytes.readInt32BE(at);
  if ((word & 0xfc000003) !== 0x48000001) return false;
  bytes.writeInt32BE(0x48000001 | ((word - address) & 0x03fffffc), at);
  return true;
}

function arm(bytes: Buffer, at: number, address: number): boolean {
  if (bytes[at + 3] !== 0xeb) return false;
  bytes.writeUIntLE((bytes.readUIntLE(at, 3) - ((address + 8) >>> 2)) & 0xffffff, at, 3);
  return true;
}

function armThumb(bytes: Buffer, at: number, address: number): boolean {
  if ((bytes[at + 1] & 0xf8) !== 0xf0 || (bytes[at + 3] & 0xf8) !== 0xf8) return false;
  const target = ((bytes.readUInt16LE(at) & 0x7ff) << 11) | (bytes.readUInt16LE(at + 2) & 0x7ff);
  const offset = target - ((address + 4) >>> 1);
  bytes.writeUInt16LE(0xf000 | ((offset >>> 11) & 0x7ff), at);
  bytes.writeUInt16LE(0xf800 | (offset & 0x7ff), at + 2);
  return true;
}

function sparc(bytes: Buffer, at: number, address: number): boolean {
  const word = bytes.readInt32BE(at);
  if (word >>> 22 !== 0x100 && word >>> 22 !== 0x1ff) return false;
  const offset = ((word - (address >>> 2)) << 9) >> 9;
  bytes.writeInt32BE(0x40000000 | (offset & 0x3fffffff), at);
  return true;
}

/** For each template of a bundle, a bit for each of its three slots that holds a branch. */
const branchSlots: Readonly<Record<number, number>> = { 16: 4, 18: 6, 22: 7, 24: 4, 28: 4 };

function itanium(bytes: Buffer, at: number, address: number): boolean {
  const slots = branchSlots[bytes[at] & 0x1e] ?? 0;
  for (let slot = 0; slot < 3; slot++) {
    if ((slots & (1 << slot)) === 0) continue;
    const firstBit = 5 + 41 * slot;
    const place = at + (firstBit >>> 3);
    const shift = BigInt(firstBit & 7);
    const field = BigInt(bytes.readUIntLE(place, 6));
    const instruction = field >> shift;
    if (((instruction >> 37n) & 0xfn) !== 5n || ((instruction >> 9n) & 7n) !== 0n) continue;
    const scatter = (value: bigint): bigint => (((value & 0xfffffn) << 13n) | ((value & 0x100000n) << 16n)) << shift;
    const target = ((instruction >> 13n) & 0xfffffn) | ((instruction >> 16n) & 0x100000n);
    bytes.writeUIntLE(Number((field & ~scatter(-1n)) | scatter(target - BigInt(address >>> 4))), place, 6);
  }
  return true;
}

const isSignByte = (byte: number): boolean => byte === 0 || byte === 0xff;

/**
 * A call or a jump is E8 or E9 and a small offset. Instructions have no alignment, so what is done with one depends on
 * whether the three bytes before it held such an opcode that was left alone.
 */
function x86(): Converter {
  /** Bit n is set if the byte n + 1 places back was such an opcode. */
  let passed = 0;
  return (bytes, position) => {
    let at = 0;
    while (at + 5 <= bytes.length) {
      const isOpcode = (bytes[at] & 0xfe) === 0xe8;
      // Where in this offset the earlier opcode's offset would end.
      const overlap = 4 - (32 - Math.clz32(passed));
      const isClear = passed === 0 || ((passed & (passed - 1)) === 0 && !isSignByte(bytes[at + overlap]));
      if (!isOpcode || !isClear || !isSignByte(bytes[at + 4])) {
        passed = ((passed << 1) | Number(isOpcode)) & 7;
        at++;
        continue;
      }
      const next = position + at + 5;
      let offset = (bytes.readInt32LE(at + 1) - next) | 0;
      if (passed !== 0 && isSignByte((offset >>> (8 * overlap - 8)) & 0xff)) {
        offset = ((offset ^ ((1 << (8 * overlap)) - 1)) - next) | 0;
      }
      bytes.writeInt32LE((offset << 7) >> 7, at + 1);
      passed = 0;
      at += 5;
    }
    return at;
  };
}
