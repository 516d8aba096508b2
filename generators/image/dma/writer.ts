import {
  at,
  Bool,
  type BoolType,
  connect,
  Decoupled,
  type DecoupledType,
  fire,
  indexBits,
  input,
  instance,
  type Module,
  mux,
  output,
  type Port,
  reg,
  Struct,
  type StructType,
  UInt,
  type UIntType,
  Vec,
  type VecType,
  when,
} from "../../../hdl/index.js";
import { Axi4Write, setBurst } from "../../bus/ports.js";
import { RoundRobinArbiter } from "../../common/arbiters.js";
import { defineBlock } from "../../common/block.js";
import { upDownCounter } from "../../common/counters.js";
import { Fifo } from "../../common/fifo.js";
import { integer, type Options, resolveOptions } from "../../common/options.js";
import { allOf } from "../../common/reduce.js";
import { withSoftReset } from "../../common/soft-reset.js";
import { PipelineStage } from "../../common/stages.js";
import { checkDmaShape, type DmaShape, dmaOptions } from "../options.js";
import { imageFields } from "./address-generator.js";
import { Packer } from "./packer.js";
import { Burst, isLegal } from "./runs.js";
import { controlTransfer, transferPorts } from "./transfer.js";

export const imageWriterOptions = {
  writers: integer(2, [1, 2], "Output images, each with its own stream."),
  ...dmaOptions,
};

/** One output image. */
export const WriterSettings = (shape: DmaShape) => Struct({ ...imageFields(shape), enable: Bool });

const mostUnanswered = 15;

type ImageWriterPorts = {
  in: Port<"input", VecType<DecoupledType<UIntType>>>;
  axi: Port<"output", Axi4Write>;
  start: Port<"input", BoolType>;
  abort: Port<"input", BoolType>;
  legal: Port<"output", BoolType>;
  busy: Port<"output", BoolType>;
  done: Port<"output", BoolType>;
  configError: Port<"output", BoolType>;
  busError: Port<"output", BoolType>;
  settings: Port<
    "input",
    VecType<
      StructType<{
        enable: BoolType;
        base: UIntType;
        pitch: UIntType;
        width: UIntType;
        height: UIntType;
        size: UIntType;
        column: BoolType;
      }>
    >
  >;
};

/**
 * Stores the low `size` bytes of each word as the pixels of up to two images, over AXI4, at a word a cycle each.
 *
 * A burst is asked for only once all of it is buffered, so a slow stream never holds the bus. The images take turns
 * burst by burst. `done` waits for the last response.
 */
export function ImageWriter(options?: Options<typeof imageWriterOptions>): Module<ImageWriterPorts> {
  const { writers, ...shape } = resolveOptions("ImageWriter", imageWriterOptions, options);
  checkDmaShape("ImageWriter", shape);
  const { addressBits, dataBits } = shape;
  const ports = {
    settings: input(Vec(writers, WriterSettings(shape))),
    ...transferPorts(),
    in: input(Vec(writers, Decoupled(UInt(32)))),
    axi: output(Axi4Write({ addressBits, dataBits })),
  };
  const Length = Burst(shape).fields.length;
  const ImagePacker = Packer(shape);

  return defineBlock("ImageWriter", { writers, ...shape }, ports, (io) => {
    const { aw, w, b } = io.axi;
    const transfer = controlTransfer(io);
    io.legal.set(allOf(io.settings.map((image) => image.enable.not().or(isLegal(image, image.size)))));

    withSoftReset(transfer.idle, () => {
      const packers = io.settings.map(() => instance(ImagePacker));
      const turns = instance(RoundRobinArbiter({ type: Burst(shape), inputs: writers }));
      const requests = instance(PipelineStage({ type: Burst(shape) }));
      const owed = instance(Fifo({ type: Struct({ writer: UInt(indexBits(writers)), length: Length }), depth: 2 }));
      const unanswered = upDownCounter(mostUnanswered, { up: fire(turns.out), down: b.valid });

      turns.out.ready.set(allOf([transfer.running, requests.in.ready, owed.in.ready, unanswered.ne(mostUnanswered)]));
      requests.in.valid.set(fire(turns.out));
      connect(requests.in.bits, turns.out.bits);
      owed.in.valid.set(fire(turns.out));
      connect(owed.in.bits, { writer: turns.chosen, length: turns.out.bits.length });
      aw.valid.set(requests.out.valid);
      requests.out.ready.set(aw.ready);
      setBurst(aw.bits, dataBits, requests.out.bits);

      const { writer, length } = owed.out.bits;
      const sent = reg(Length, { init: 0 });
      const last = sent.eq(length);
      const beat = at(
        packers.map(({ beats }) => ({ valid: beats.valid, ...beats.bits })),
        writer,
      );
      w.valid.set(owed.out.valid.and(beat.valid));
      connect(w.bits, { data: beat.data, strobe: beat.strobe, last });
      when(fire(w), () => sent.set(mux(last, 0, sent.add(1))));
      owed.out.ready.set(fire(w).and(last));
      b.ready.set(true);

      for (const [index, packer] of packers.entries()) {
        const { enable, ...place } = io.settings[index];
        connect(packer.image, place);
        packer.start.set(transfer.launching.and(enable));
        connect(packer.in, io.in[index]);
        connect(turns.in[index], packer.bursts);
        packer.beats.ready.set(fire(w).and(writer.eq(index)));
      }
      transfer.exhausted.set(allOf(packers.map(({ exhausted }) => exhausted)));
      transfer.quiet.set(unanswered.eq(0));
      transfer.badResponse.set(b.valid.and(b.bits.response.is("SLVERR", "DECERR")));
    });
  });
}
