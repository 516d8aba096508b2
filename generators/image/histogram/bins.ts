import { Bool, connect, fire, instance, memory, mux, reg, Struct, UInt, when } from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { saturate } from "../../common/saturate.js";
import { Decoupler } from "./decoupler.js";
import { binPorts, type HistogramShape, passesMask } from "./shape.js";

/** Read, add and write overlap, with no stall and no forwarding: the de-coupler keeps equal bins apart. */
export const PipelinedBins = (shape: HistogramShape, depth: number) =>
  defineBlock("PipelinedBins", { ...shape, depth }, binPorts(shape), (io) => {
    const { pixelBits, countBits } = shape;
    const bins = memory(UInt(countBits), { depth: 2 ** pixelBits, readDuringWrite: "forbidden" });
    const decoupler = instance(Decoupler({ ...shape, depth }));
    connect(decoupler.in, io.in);
    connect(decoupler.mask, io.mask);
    const { pair } = decoupler;

    const reads = pair.valid.or(io.scan.valid);
    const bin = mux(io.scan.valid, io.scan.bits, pair.bits.value);
    const old = bins.read(bin, { enable: reads });

    const Stage = Struct({ valid: Bool, last: Bool, bin: UInt(pixelBits), count: UInt(countBits + 1) });
    const adding = reg(Stage, { init: { valid: false, last: false } });
    const writing = reg(Stage, { init: { valid: false, last: false } });
    const zeroing = reg(Bool);
    zeroing.set(io.scan.valid);
    connect(adding, { valid: reads, last: decoupler.flushed, bin, count: pair.bits.count });
    connect(writing, { ...adding, count: mux(zeroing, 0, adding.count.add(old)) });
    when(writing.valid, () => bins.write(writing.bin, saturate(writing.count, UInt(countBits))));

    connect(io.touched, { valid: pair.valid, bits: pair.bits.value });
    io.counted.set(writing.last);
    io.saturated.set(decoupler.saturated.or(writing.valid.and(writing.count.bit(countBits))));
    io.scanned.set(old);
  });

/** One RAM port, so read, add and write take a cycle each, and the next pixel waits for all three. */
export const NaiveBins = (shape: HistogramShape) =>
  defineBlock("NaiveBins", shape, binPorts(shape), (io) => {
    const { pixelBits, countBits } = shape;
    const bins = memory(UInt(countBits), { depth: 2 ** pixelBits });
    const adding = reg(Bool, { init: false });
    const writing = reg(Bool, { init: false });
    const held = reg(Struct({ pixel: UInt(pixelBits), last: Bool, counts: Bool }));
    const total = reg(UInt(countBits + 1));

    const stores = writing.and(held.counts);
    const bin = mux(io.scan.valid, io.scan.bits, mux(writing, held.pixel, io.in.bits.pixel));
    const old = bins.read(bin, { enable: fire(io.in).or(io.scan.valid) });
    when(stores.or(io.scan.valid), () => bins.write(bin, mux(io.scan.valid, 0, saturate(total, UInt(countBits)))));

    when(fire(io.in), () => connect(held, { ...io.in.bits, counts: passesMask(io.in.bits.pixel, io.mask) }));
    adding.set(fire(io.in));
    writing.set(adding);
    total.set(old.addWide(1));

    io.in.ready.set(adding.or(writing).not());
    connect(io.touched, { valid: adding.and(held.counts), bits: held.pixel });
    io.counted.set(writing.and(held.last));
    io.saturated.set(stores.and(total.bit(countBits)));
    io.scanned.set(old);
  });
