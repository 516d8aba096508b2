import { at, Bool, cat, defineModule, input, lit, output, reg, SInt, UInt, Vec, wire } from "ferrite-hdl";
import { seededRandom } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { faultsOf, onBothEngines } from "./support.js";

const bitsOf = (value: bigint, width: number) => Array.from({ length: width }, (_, bit) => (value >> BigInt(bit)) & 1n);
const joined = (bits: bigint[]) => BigInt(`0b${bits.toReversed().join("")}`);

for (const [whole, width] of [
  [12, 4],
  [70, 33],
  [8, 8],
]) {
  onBothEngines(`${width} bits of ${whole} are read and set at every offset, and none past the top`, (start) => {
    const ports = {
      word: input(SInt(whole)),
      offset: input(UInt(7)),
      part: input(UInt(width)),
      read: output(UInt(width)),
      changed: output(Vec(2, SInt(whole))),
      pick: input(Bool),
      edge: output(UInt(whole)),
      top: output(UInt(width)),
    };
    const sim = start(
      defineModule("Part", ports, (io) => {
        io.read.set(io.word.sliceAt(io.offset, width));
        for (const each of io.changed) each.set(io.word);
        at(io.changed, io.pick).setSliceAt(io.offset, width, io.part);
        const lastTwo = lit(UInt(7), whole - 2);
        io.top.set(io.word.sliceAt(lastTwo, width));
        io.edge.set(0);
        io.edge.setSliceAt(lastTwo, width, io.part);
      }),
    );
    const random = seededRandom(whole);
    for (let offset = 0; offset < 128; offset++) {
      const [word, part] = [BigInt.asIntN(whole, random.bits(whole)), random.bits(width)];
      const read = (from: number) => joined(bitsOf(0n, width).map((_, bit) => bitsOf(word, whole)[from + bit] ?? 0n));
      const set = (old: bigint, from: number) =>
        joined(bitsOf(old, whole).map((kept, bit) => bitsOf(part, width)[bit - from] ?? kept));
      sim.poke(sim.io, { word, offset, part, pick: true });
      sim.expect(sim.io, {
        read: read(offset),
        changed: [word, BigInt.asIntN(whole, set(word, offset))],
        top: read(whole - 2),
        edge: set(0n, whole - 2),
      });
    }
  });
}

test.each<[string, (io) => unknown]>([
  ["Bits 9 down to 6 are not within `x`", (io) => io.x.sliceAt(6, 4)],
  ["Bits 8 down to 0 are not within `x`", (io) => io.x.sliceAt(io.x, 9)],
  ["The width of a slice must be a whole number", (io) => io.x.sliceAt(0, io.x)],
  ["Expected a UInt for the offset into `x`", (io) => io.x.sliceAt(io.x.asSInt(), 2)],
  ["holds 4 bits, but `x` has 8", (io) => reg(UInt(16)).setSliceAt(io.x, 4, io.x)],
  [
    "wraps at 2 bits, and is then widened to 3 for the offset into `x`",
    (io) => io.x.sliceAt(io.x.truncate(2).shl(1), 2),
  ],
  ["Use .shlWide()", (io) => reg(UInt(32)).setSliceAt(io.x.truncate(2).shl(3), 8, io.x)],
  ["is never driven", (io) => wire(UInt(16)).setSliceAt(io.x, 8, io.x)],
])("a fault says: %s", (text, body) => {
  expect(faultsOf({ x: input(UInt(8)) }, body)).toEqual([expect.stringContaining(text)]);
});

test("an offset may wrap where it spans the word, as in a rotation", () => {
  expect(faultsOf({ x: input(UInt(8)) }, (io) => cat(io.x, io.x).sliceAt(io.x.truncate(3).neg(), 8))).toEqual([]);
});
