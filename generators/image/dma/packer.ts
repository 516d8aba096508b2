import {
  at,
  Bool,
  connect,
  Decoupled,
  fire,
  indexBits,
  input,
  instance,
  lit,
  mux,
  output,
  pack,
  reg,
  Struct,
  UInt,
  unpack,
  Vec,
  when,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { Fifo } from "../../common/fifo.js";
import { type DmaShape, storageFor } from "../options.js";
import { imageFields } from "./address-generator.js";
import { Burst, BurstCutter, Runs, Span, walkLanes } from "./runs.js";

/** Packs one image's words into beats, and offers each burst once all of its beats are buffered. */
export function Packer(shape: DmaShape) {
  const { dataBits, fifoBeats } = shape;
  const lanes = dataBits / 8;
  const Beat = Struct({ data: UInt(dataBits), strobe: UInt(lanes) });
  const ports = {
    image: input(Struct(imageFields(shape))),
    start: input(Bool),
    in: input(Decoupled(UInt(32))),
    bursts: output(Decoupled(Burst(shape))),
    beats: output(Decoupled(Beat)),
    exhausted: output(Bool),
  };
  return defineBlock("ImagePacker", shape, ports, (io) => {
    const runs = instance(Runs(shape));
    const spans = instance(Fifo({ type: Span(shape), depth: 2 }));
    const cutter = instance(BurstCutter(shape));
    const beats = instance(Fifo({ type: Beat, depth: fifoBeats, storage: storageFor(fifoBeats) }));
    connect(runs.image, io.image);
    runs.start.set(io.start);

    const { size } = io.image;
    const takes = fire(io.in);
    const walk = walkLanes(runs.out.bits, size, takes);
    io.in.ready.set(runs.out.valid.and(beats.in.ready).and(spans.in.ready.or(walk.startsRun.not())));
    runs.out.ready.set(takes.and(walk.endsRun));
    spans.in.valid.set(takes.and(walk.startsRun));
    connect(spans.in.bits, runs.out.bits.span);
    connect(cutter.in, spans.out);

    // A word is aligned to its size, so each lane can only get the byte at its own place modulo that size.
    const bytes = unpack(Vec(4, UInt(8)), io.in.bits);
    const within = size.sub(1).truncate(2);
    const partial = reg(Vec(lanes, UInt(8)));
    const filled = reg(UInt(lanes), { init: 0 });
    const covered = lit(UInt(lanes), 1).shl(size).sub(1).shl(walk.lane);
    const merged = partial.map((byte, lane) => mux(covered.bit(lane), at(bytes, within.and(lane % 4)), byte));
    when(takes, () => {
      connect(partial, merged);
      filled.set(mux(walk.endsBeat, 0, filled.or(covered)));
    });
    beats.in.valid.set(takes.and(walk.endsBeat));
    connect(beats.in.bits, { data: pack(merged), strobe: filled.or(covered) });
    connect(io.beats, beats.out);

    const unclaimed = reg(UInt(indexBits(fifoBeats + 1)), { init: 0 });
    const { length } = cutter.out.bits;
    const isBuffered = unclaimed.gt(length);
    io.bursts.valid.set(cutter.out.valid.and(isBuffered));
    connect(io.bursts.bits, cutter.out.bits);
    cutter.out.ready.set(io.bursts.ready.and(isBuffered));
    unclaimed.set(unclaimed.add(mux(fire(io.bursts), length.resize(unclaimed.width).not(), 0)).add(beats.in.valid));
    io.exhausted.set(runs.out.valid.not().and(unclaimed.eq(0)));
  });
}
