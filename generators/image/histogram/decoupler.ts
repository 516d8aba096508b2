import {
  assert,
  Bool,
  type BoolType,
  connect,
  cover,
  type DecoupledType,
  fire,
  indexBits,
  input,
  type Module,
  output,
  type Port,
  reg,
  Struct,
  type StructType,
  UInt,
  type UIntType,
  Valid,
  type ValidType,
  type Value,
  when,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { integer, type Options, resolveOptions } from "../../common/options.js";
import { anyOf } from "../../common/reduce.js";
import { Mask, Pixels, passesMask, resolveShape, shapeOptions } from "./shape.js";

export const decouplerOptions = { ...shapeOptions, depth: integer(3, [1, 8], "Slots.") };

type DecouplerPorts = {
  in: Port<"input", DecoupledType<StructType<{ pixel: UIntType; last: BoolType }>>>;
  mask: Port<"input", StructType<{ low: UIntType; high: UIntType }>>;
  pair: Port<"output", ValidType<StructType<{ value: UIntType; count: UIntType }>>>;
  flushed: Port<"output", BoolType>;
  saturated: Port<"output", BoolType>;
};

/**
 * Merges pixels into (value, count) pairs in which a value never comes back within `depth` cycles.
 *
 * A pixel that equals a slot adds to it; any other pushes the oldest slot out. After `last` the slots drain for
 * `depth` cycles, the only ones in which `in.ready` is low. `flushed` comes with the final pair.
 *
 *     cycle    0  1  2  3  4  5    6    7    8       depth 2
 *     pixel    7  7  4  7  9  -    -    -    -       9 is last
 *     pair     -  -  -  -  -  7:3  4:1  9:1  -
 *     flushed  0  0  0  0  0  0    0    1    0
 */
export function Decoupler(options?: Options<typeof decouplerOptions>): Module<DecouplerPorts> {
  const { depth, ...widths } = resolveOptions("Decoupler", decouplerOptions, options);
  const shape = resolveShape("Decoupler", widths, options);
  const Pair = Valid(Struct({ value: UInt(shape.pixelBits), count: UInt(shape.countBits) }));
  const ports = {
    in: input(Pixels(shape)),
    mask: input(Mask(shape)),
    pair: output(Pair),
    flushed: output(Bool),
    saturated: output(Bool),
  };
  return defineBlock("Decoupler", { ...shape, depth }, ports, (io) => {
    const { pixel, last } = io.in.bits;
    const slots = Array.from({ length: depth }, () => reg(Pair, { init: { valid: false } }));
    const pair = reg(Pair, { init: { valid: false } });
    const flushesLeft = reg(UInt(indexBits(depth + 1)), { init: 0 });
    const flushed = reg(Bool, { init: false });

    const flushing = flushesLeft.ne(0);
    const counts = fire(io.in).and(passesMask(pixel, io.mask));
    const matches = slots.map(({ valid, bits }) => valid.and(bits.value.eq(pixel)));
    const merges = anyOf(matches);

    pair.valid.set(false);
    connect(pair.bits, slots[0].bits);
    io.saturated.set(false);
    when(flushing.or(counts.and(merges.not())), () => {
      pair.valid.set(slots[0].valid);
      for (let slot = 1; slot < depth; slot++) connect(slots[slot - 1], slots[slot]);
      connect(slots[depth - 1], { valid: flushing.not(), bits: { value: pixel, count: 1 } });
    }).elseWhen(counts, () => {
      slots.forEach(({ bits: { count } }, slot) => {
        when(matches[slot], () => {
          when(count.andR(), () => io.saturated.set(true)).otherwise(() => count.set(count.add(1)));
        });
      });
    });

    when(flushing, () => flushesLeft.set(flushesLeft.sub(1)));
    when(fire(io.in).and(last), () => flushesLeft.set(depth));
    flushed.set(flushesLeft.eq(1));

    io.in.ready.set(flushing.not());
    connect(io.pair, pair);
    io.flushed.set(flushed);

    const tag = ({ valid, bits }: Value<typeof Pair>): Tag => ({ valid, value: bits.value });
    assertKeptApart(tag(io.pair), slots.map(tag));
  });
}

interface Tag {
  readonly valid: Bool;
  readonly value: UInt;
}

/**
 * Lines up the slots, the output and its past `depth` values. No two within `depth` places of each other are equal.
 * The claims about the slots make the one about the output inductive. Synthesis removes the history.
 */
function assertKeptApart(pair: Tag, slots: readonly Tag[]): void {
  const depth = slots.length;
  const line = [pair, ...slots];
  for (let age = 0; age < depth; age++) {
    const earlier = reg(Struct({ valid: Bool, value: UInt(pair.value.width) }), { init: { valid: false } });
    connect(earlier, line[0]);
    line.unshift(earlier);
  }
  const same = (a: Tag, b: Tag): Bool => a.valid.and(b.valid).and(a.value.eq(b.value));
  const repeats = (place: number): Bool =>
    anyOf(line.slice(place - depth, place).map((each) => same(each, line[place])));

  assert(repeats(depth).not(), `a pair's value differs from those of the ${depth} cycles before it`);
  for (let slot = 0; slot < depth; slot++) {
    assert(repeats(depth + 1 + slot).not(), `slot ${slot} differs from the ${depth} values ahead of it`);
  }
  cover(same(line[depth - 1], line[2 * depth]), "a value returns as early as it may");
}
