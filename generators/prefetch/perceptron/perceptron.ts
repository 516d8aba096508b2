import {
  at,
  Bool,
  type BoolType,
  connect,
  indexBits,
  lit,
  type Module,
  mux,
  output,
  type Port,
  Struct,
  type StructType,
  UInt,
  type UIntType,
  Vec,
  when,
  wire,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { eventCounter } from "../../common/counters.js";
import { delayed } from "../../common/delay.js";
import { oneHotEncode } from "../../common/encoders.js";
import { bitsFrom, field } from "../../common/fields.js";
import { integer, powerOfTwo } from "../../common/options.js";
import { table } from "../../common/table.js";
import { definePrefetcher } from "../define.js";
import type { PrefetcherPorts } from "../interface.js";
import { lineOf } from "../parts/addresses.js";
import { integerList, listOf, pcShift } from "../parts/options.js";
import { queueDepth, targetQueue } from "../parts/target-queue.js";
import { network } from "./network.js";

const Count = UInt(32);

type PerceptronPorts = PrefetcherPorts & {
  idle: Port<"output", BoolType>;
  counts: Port<"output", StructType<{ jobs: UIntType; lostJobs: UIntType; updates: UIntType; issued: UIntType }>>;
};

/**
 * A table of each instruction's recent strides feeds a small neural network, which scores a fixed list of strides and
 * learns as it runs. It follows repeating patterns that defeat an `Rpt`.
 *
 * The table takes an event every cycle. With K strides, a target shows K + 6 cycles after its event, and the network
 * takes its next job from an event 2K + 12 cycles later; `counts` says how many it lost.
 */
export const Perceptron = definePrefetcher(
  {
    name: "perceptron",
    summary: "Learns each instruction's pattern of strides with a small neural network",
    options: {
      entries: powerOfTwo(64, [1, 4096], "instructions in the table"),
      strides: integerList([0, 1, 2, 3, 4, 5, 6, 7, 8, -1, -2, -3, -4, 16, 32, 64], {
        summary: "the strides, in lines, that it can predict",
        legal: "2 to 64 different whole numbers that starts with 0",
        accepts: (list) => list.length >= 2 && list.length <= 64 && list[0] === 0 && new Set(list).size === list.length,
      }),
      history: integer(4, [1, 8], "strides that the network sees"),
      hidden: integer(32, [4, 32], "units in the hidden layer"),
      weightBits: integer(6, [4, 8], "bits of a weight"),
      trainMargin: integer(64, [0, 4095], "the right stride is taught until it leads by more; about 2 x hidden"),
      issueMargin: integer(32, [0, 4095], "a stride is fetched if it leads by more; about hidden"),
      window: integer(4, [0, 255], "a hidden unit learns while its sum is this near to 0"),
      seed: integer(0x9e3779b9, [1, 2 ** 32 - 1], "the start of the random first weights"),
      pcShift,
      queueDepth,
    },
  },
  (context, options): Module<PerceptronPorts> => {
    const { entries, history } = options;
    const Line = UInt(context.lineBits);
    const strides = listOf(options.strides).map((stride) => BigInt.asUintN(Line.width, BigInt(stride)));
    const Class = UInt(indexBits(strides.length));
    const counts = Struct({ jobs: Count, lostJobs: Count, updates: Count, issued: Count });
    const ports = { ...context.ports, idle: output(Bool), counts: output(counts) };

    return defineBlock("Perceptron", options, ports, (io) => {
      const key = bitsFrom(io.access.bits.pc, options.pcShift);
      const event = {
        index: field(key, 0, indexBits(entries)),
        tag: bitsFrom(key, indexBits(entries)),
        line: lineOf(context, io.access.bits.address),
      };
      const Entry = Struct({ valid: Bool, tag: UInt(event.tag.width), last: Line, classes: Vec(history, Class) });
      const instructions = table(Entry, { entries, name: "instructions" });
      const ready = wire(Bool);

      const entry = instructions.read(event.index, { enable: io.access.valid });
      const { index, tag, line } = delayed(event, { enable: io.access.valid });
      const updating = delayed(io.access.valid.and(ready), { init: false });
      const known = entry.valid.and(entry.tag.eq(tag));
      const step = line.sub(entry.last);
      const classes = [oneHotEncode(strides.map((stride) => step.eq(stride))), ...entry.classes];
      const moved = known.and(line.ne(entry.last));
      when(updating.and(moved.or(known.not())), () =>
        instructions.write(index, {
          valid: lit(Bool, true),
          tag,
          last: line,
          classes: classes.slice(0, history).map((each) => mux(known, each, 0)),
        }),
      );

      const offered = updating.and(moved);
      const brain = network({ ...options, classes: strides.length }, { valid: offered, classes });
      ready.set(instructions.ready.and(brain.ready));
      const stride = at(
        strides.map((each) => lit(Line, each)),
        brain.prediction.bits,
      );
      const target = { valid: brain.prediction.valid, line: delayed(line, { enable: brain.takes }).add(stride) };
      connect(io.prefetch, targetQueue(target, options.queueDepth));
      io.idle.set(ready.and(updating.or(brain.busy).or(io.prefetch.valid).not()));
      const count = (enable: Bool): UInt => eventCounter(Count.width, { enable });
      connect(io.counts, {
        jobs: count(brain.takes),
        lostJobs: count(offered.and(brain.busy)),
        updates: count(brain.updates),
        issued: count(io.prefetch.valid.and(io.prefetch.ready)),
      });
    });
  },
);
