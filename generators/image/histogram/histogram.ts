import {
  Bool,
  type BoolType,
  connect,
  type DecoupledType,
  Enum,
  type EnumType,
  fire,
  input,
  instance,
  type Module,
  output,
  type Port,
  reg,
  Struct,
  type StructType,
  UInt,
  type UIntType,
  when,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { integer, type Options, resolveOptions } from "../../common/options.js";
import { NaiveBins, PipelinedBins } from "./bins.js";
import { Report } from "./report.js";
import { type HistogramShape, Mask, Pixels, resolveShape, shapeOptions, Words } from "./shape.js";

export const histogramOptions = { ...shapeOptions, depth: integer(3, [2, 8], "Slots in the de-coupler.") };

type HistogramPorts = {
  in: Port<"input", DecoupledType<StructType<{ pixel: UIntType; last: BoolType }>>>;
  out: Port<"output", DecoupledType<StructType<{ data: UIntType; last: BoolType }>>>;
  settings: Port<
    "input",
    StructType<{
      mask: StructType<{ low: UIntType; high: UIntType }>;
      noise: UIntType;
      emitBins: BoolType;
      emitStatistics: BoolType;
    }>
  >;
  state: Port<"output", EnumType<"CLEAR" | "COUNT" | "DRAIN" | "REPORT">>;
  busy: Port<"output", BoolType>;
  overflow: Port<"output", BoolType>;
};

/**
 * Counts one pixel a clock into a block RAM, whatever the data, then sends the bins or their statistics.
 *
 * N pixels back to back are counted after N + depth + 3 cycles. `in.ready` is high only in COUNT: after reset a bin
 * is zeroed in each cycle, and after `last` the report zeroes each bin that it reads.
 */
export function Histogram(options?: Options<typeof histogramOptions>): Module<HistogramPorts> {
  const { depth, ...widths } = resolveOptions("Histogram", histogramOptions, options);
  const shape = resolveShape("Histogram", widths, options);
  return histogramUnit("Histogram", { ...shape, depth }, PipelinedBins(shape, depth));
}

/** `Histogram` without the de-coupler, on a single-port RAM: three cycles for each pixel. */
export function NaiveHistogram(options?: Options<typeof shapeOptions>): Module<HistogramPorts> {
  const shape = resolveShape("NaiveHistogram", resolveOptions("NaiveHistogram", shapeOptions, options), options);
  return histogramUnit("NaiveHistogram", shape, NaiveBins(shape));
}

function histogramUnit(name: string, shape: HistogramShape & { depth?: number }, Bins: ReturnType<typeof NaiveBins>) {
  const State = Enum("CLEAR", "COUNT", "DRAIN", "REPORT");
  const ports = {
    in: input(Pixels(shape)),
    out: output(Words),
    settings: input(Struct({ mask: Mask(shape), noise: UInt(shape.countBits), emitBins: Bool, emitStatistics: Bool })),
    state: output(State),
    busy: output(Bool),
    overflow: output(Bool),
  };
  return defineBlock(name, shape, ports, (io) => {
    const state = reg(State, { init: "CLEAR" });
    const busy = reg(Bool, { init: true });
    const overflow = reg(Bool, { init: false });
    const bins = instance(Bins);
    const report = instance(Report(shape));

    const { mask, ...reportSettings } = io.settings;
    bins.in.valid.set(io.in.valid.and(state.is("COUNT")));
    io.in.ready.set(bins.in.ready.and(state.is("COUNT")));
    connect(bins.in.bits, io.in.bits);
    connect(bins.mask, mask);
    connect(bins.scan, report.scan);
    connect(report.settings, reportSettings);
    connect(report.touched, bins.touched);
    report.start.set(bins.counted);
    report.scanned.set(bins.scanned);
    connect(io.out, report.out);

    when(fire(io.in), () => {
      busy.set(true);
      when(io.in.bits.last, () => state.set("DRAIN"));
    });
    when(bins.counted, () => state.set("REPORT"));
    when(report.done, () => {
      busy.set(false);
      state.set("COUNT");
    });
    when(bins.saturated, () => overflow.set(true));

    io.state.set(state);
    io.busy.set(busy);
    io.overflow.set(overflow);
  });
}
