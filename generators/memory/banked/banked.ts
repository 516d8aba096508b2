import { at, connect, indexBits, instance, type Module, UInt } from "../../../hdl/index.js";
import { requireLegal } from "../../../hdl/options.js";
import { PriorityArbiter } from "../../common/arbiters.js";
import { popCount } from "../../common/encoders.js";
import { field } from "../../common/fields.js";
import { type Options, resolveOptions } from "../../common/options.js";
import { sumOf } from "../../common/reduce.js";
import { defineMemory, type MemoryModelPorts } from "../model.js";
import { Channel } from "./channel.js";
import { bankedMemoryOptions } from "./options.js";

/**
 * DRAM, NVM or PCM behind a controller that reorders: channels, ranks and banks with DDR3's timing rules, served first
 * ready, first come. `preset` gives the defaults of all the device's figures. An idle `ddr3-800` answers in 430 cycles.
 *
 * Data moves when a request is accepted, so the order of answers cannot corrupt it. Reads in flight together must have
 * different ids. From its low end, a line address is channel, bank, rank, column and row under the closed-page policy,
 * and channel, column, bank, rank and row under the open one.
 */
export function BankedMemory(options: Options<ReturnType<typeof bankedMemoryOptions>> = {}): Module<MemoryModelPorts> {
  const { preset = "ddr3-800" } = options;
  requireLegal("BankedMemory: preset", preset, bankedMemoryOptions("ddr3-800").preset);
  const resolved = resolveOptions("BankedMemory", bankedMemoryOptions(preset), options);
  const { channels, ranks, banks, rowLines, page, readQueue, idBits } = resolved;
  return defineMemory(resolved, {
    name: "BankedMemory",
    readQueue: readQueue * channels,
    answersInOrder: false,
    timing: ({ valid, line, ...request }, answerTaken) => {
      const bankLow = indexBits(channels) + (page === "open" ? indexBits(rowLines) : 0);
      const rowLow = bankLow + indexBits(ranks * banks);
      // A closed page is never hit, so its row need not be known.
      const row = field(line, rowLow, page === "open" ? Math.max(0, line.width - rowLow) : 0);
      const bank = field(line, bankLow, rowLow - bankLow);
      const selected = field(line, 0, indexBits(channels));

      const Scheduler = Channel(resolved, row.width);
      const merge = instance(PriorityArbiter({ type: UInt(idBits), inputs: channels }));
      merge.out.ready.set(answerTaken);
      const schedulers = merge.in.map((answers, index) => {
        const channel = instance(Scheduler);
        channel.request.valid.set(valid.and(selected.eq(index)));
        connect(channel.request.bits, { ...request, bank, row });
        connect(answers, channel.answer);
        return channel;
      });
      const ready = schedulers.map((channel) => channel.request.ready);
      const used = sumOf(schedulers.map((channel) => channel.readQueueUsed));
      return {
        ready: at(ready, selected),
        answer: { valid: merge.out.valid, id: merge.out.bits },
        readQueueUsed: used.truncate(indexBits(readQueue * channels + 1)),
        activations: popCount(schedulers.map((channel) => channel.activating)),
      };
    },
  });
}
