import {
  Bool,
  connect,
  fire,
  input,
  instance,
  mux,
  output,
  reg,
  Struct,
  UInt,
  Valid,
  when,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { type HistogramShape, Words } from "./shape.js";
import { Bin, Statistics } from "./statistics.js";

/** Scans the bins after reset, to zero them, and after each `start`, to send them. `done` pulses after either. */
export function Report(shape: HistogramShape) {
  const Pixel = UInt(shape.pixelBits);
  const topBin = 2 ** shape.pixelBits - 1;
  const ports = {
    settings: input(Struct({ noise: UInt(shape.countBits), emitBins: Bool, emitStatistics: Bool })),
    touched: input(Valid(Pixel)),
    start: input(Bool),
    scan: output(Valid(Pixel)),
    scanned: input(UInt(shape.countBits)),
    out: output(Words),
    done: output(Bool),
  };
  return defineBlock("HistogramReport", shape, ports, (io) => {
    const { noise, emitBins, emitStatistics } = io.settings;
    const clearing = reg(Bool, { init: true });
    const scanning = reg(Bool, { init: true });
    // The bins still to scan. While pixels are counted, it grows to hold each one.
    const lowest = reg(Pixel, { init: 0 });
    const highest = reg(Pixel, { init: topBin });
    const reading = reg(Struct({ valid: Bool, value: Pixel, last: Bool }), { init: { valid: false } });
    const bin = reg(Valid(Bin(shape)), { init: { valid: false } });

    when(io.touched.valid, () => {
      when(io.touched.bits.lt(lowest), () => lowest.set(io.touched.bits));
      when(io.touched.bits.gt(highest), () => highest.set(io.touched.bits));
    });
    when(io.start, () => {
      scanning.set(true);
      when(emitBins, () => {
        lowest.set(0);
        highest.set(topBin);
      });
    });

    const sendsBin = bin.valid.and(emitBins);
    const advances = sendsBin.not().or(io.out.ready);
    const last = lowest.ge(highest);
    connect(io.scan, { valid: scanning.and(advances), bits: lowest });
    when(io.scan.valid, () => {
      lowest.set(mux(last, topBin, lowest.add(1)));
      when(last, () => {
        highest.set(0);
        scanning.set(false);
        clearing.set(false);
      });
    });
    when(advances, () => {
      connect(reading, { valid: scanning.and(clearing.not()), value: lowest, last });
      const count = mux(io.scanned.gt(noise), io.scanned, 0);
      connect(bin, { valid: reading.valid, bits: { value: reading.value, count, last: reading.last } });
    });

    const binLeaves = bin.valid.and(advances);
    const statistics = instance(Statistics(shape));
    connect(statistics.bin, { valid: binLeaves.and(emitStatistics), bits: bin.bits });
    statistics.out.ready.set(io.out.ready);

    const endsWithBin = bin.bits.last.and(emitStatistics.not());
    io.out.valid.set(sendsBin.or(statistics.out.valid));
    connect(io.out.bits, mux(bin.valid, { data: bin.bits.count.extend(32), last: endsWithBin }, statistics.out.bits));
    io.done.set(
      clearing.and(last).or(binLeaves.and(endsWithBin)).or(fire(statistics.out).and(statistics.out.bits.last)),
    );
  });
}
