import { at, Bool, indexBits, lit, memory, mux, reg, type SInt, UInt, Vec, when } from "../../../hdl/index.js";
import { wrapIncrement } from "../../common/counters.js";
import { delayed } from "../../common/delay.js";
import { oneHotDecode } from "../../common/encoders.js";
import { bitsFrom, field } from "../../common/fields.js";
import { indexSweep } from "../../common/index-sweep.js";

const multipliers = [0x9e3779b1, 0x85ebca6b, 0xc2b2ae35];
const rowBits = 16;

export interface BloomFilter {
  /** The request ends in this cycle, its third. */
  readonly taken: Bool;
  /** A look-up has found its line: three cycles after `taken`. */
  readonly found: Bool;
  /** No request is under way, and the filter is not being cleared. */
  readonly resting: Bool;
}

/** A Bloom filter with three multiplicative hashes, which take turns at one pipelined multiplier and one RAM. */
export function bloomFilter(
  request: { valid: Bool; line: SInt; insert: Bool },
  { bits, clear }: { bits: number; clear: Bool },
): BloomFilter {
  const rows = memory(Vec(rowBits, Bool), { depth: bits / rowBits, readDuringWrite: "forbidden" });
  const clearing = indexSweep(bits / rowBits, { restart: clear });
  const hash = reg(UInt(2), { init: 0 });
  when(request.valid, () => hash.set(wrapIncrement(hash, multipliers.length)));
  const taken = hash.eq(multipliers.length - 1);

  const multiplying = request.valid;
  const adding = delayed(multiplying, { init: false });
  const probing = delayed(adding, { init: false });
  const testing = delayed(probing, { init: false });

  // The 32-bit product is made in two halves, each a short tree of adders.
  const line = request.line.extend(Math.max(32, request.line.width)).asUInt();
  const half = (shift: number): UInt =>
    at(
      multipliers.map((each) => lit(UInt(16), (each >>> shift) & 0xffff)),
      hash,
    );
  const halves = delayed(
    {
      low: field(line, 0, 32).mul(half(0)).truncate(32),
      high: field(line, 0, 16).mul(half(16)).truncate(16),
      insert: request.insert,
      last: taken,
    },
    { enable: multiplying },
  );
  const position = bitsFrom(bitsFrom(halves.low, 16).add(halves.high), 16 - indexBits(bits));
  const probe = delayed(
    {
      row: bitsFrom(position, indexBits(rowBits)),
      column: position.truncate(indexBits(rowBits)),
      insert: halves.insert,
      last: halves.last,
    },
    { enable: adding },
  );

  const row = rows.read(probe.row, { enable: probing.and(probe.insert.not()).and(clearing.active.not()) });
  when(clearing.active.or(probing.and(probe.insert)), () =>
    rows.write(mux(clearing.active, clearing.index, probe.row), Array(rowBits).fill(clearing.active.not()), {
      mask: oneHotDecode(probe.column, rowBits).map((chosen) => chosen.or(clearing.active)),
    }),
  );

  const test = delayed({ column: probe.column, insert: probe.insert, last: probe.last }, { enable: probing });
  const allSetSoFar = reg(Bool, { init: true });
  const allSet = allSetSoFar.and(at(row, test.column));
  when(testing, () => allSetSoFar.set(allSet.or(test.last)));
  return {
    taken,
    found: testing.and(test.last).and(test.insert.not()).and(allSet),
    resting: adding.or(probing).or(clearing.active).not(),
  };
}
