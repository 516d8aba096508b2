import { Bool, Struct, type Type, UInt, type Value, Vec } from "../../../hdl/index.js";
import { pulseField, settingField, statusField, windowField } from "../../bus/register-fields.js";
import { AxiLiteRegisters } from "../../bus/registers.js";
import { FaultCause, lastGeneralRegister } from "../core/instructions.js";
import { Place } from "../core/program-counter.js";
import { ReaderSettings } from "../dma/reader.js";
import { WriterSettings } from "../dma/writer.js";
import type { DmaShape } from "../options.js";
import { Area, Grid, RayCount, type Scanner, scannerFields, TableIndex, type WindowShape } from "../window/settings.js";

export const controlBits = 16;
export const histogramCountBits = 24;

const Word = UInt(32);
const ScannerWords = Struct({ ...scannerFields, first: Vec(4, TableIndex), rest: Vec(2, RayCount) });

/** `count` blocks of settings, 16 words apart. A field with no bits takes up a word and maps nothing. */
function spaced<T extends Type>(count: number, settings: T, words: number) {
  return Vec(count, Struct({ settings, unmapped: Vec(16 - words, UInt(0)) }));
}

/** Every mode's fields start at the same word. */
export function scannerOf({ first, rest, ...shared }: Value<typeof ScannerWords>): Value<typeof Scanner> {
  const [left, right, top, bottom] = first.map((word) => word.truncate(8).asSInt());
  const [table, angles, firstAngle, angleStep] = first;
  const polar = { angles, firstAngle, angleStep, rays: rest[0], radius: rest[1] };
  return { ...shared, rectangle: { left, right, top, bottom }, table, polar, length: first[1] } as Value<
    typeof Scanner
  >;
}

/** The image processor's AXI4-Lite slave. */
export function ProcessorRegisters(
  shape: DmaShape & WindowShape & Record<"writers" | "programWords" | "dataWords", number>,
) {
  const locked = { lock: "all" } as const;
  const flag = (bit: number) => statusField(0x004, Bool, { bit });
  const HistogramSettings = Struct({
    mask: Struct({ low: UInt(8), high: UInt(8) }),
    noise: UInt(histogramCountBits),
    emitBins: Bool,
    emitStatistics: Bool,
  });
  const everyBin = { mask: { low: 0, high: 255 }, noise: 0, emitBins: true, emitStatistics: false };
  return AxiLiteRegisters({
    addressBits: controlBits,
    fields: {
      start: pulseField(0x000, { bit: 0 }),
      abort: pulseField(0x000, { bit: 1 }),
      acknowledge: pulseField(0x000, { bit: 2 }),
      busy: flag(0),
      done: flag(1),
      fault: flag(2),
      configError: flag(3),
      reachError: flag(4),
      busError: flag(5),
      overflow: flag(6),
      entry: settingField(0x008, Place, locked),
      faultPc: statusField(0x00c, Place, locked),
      faultCause: statusField(0x00c, FaultCause, { bit: 16, ...locked }),
      counters: statusField(0x010, Struct({ cycles: Word, instructions: Word, inputStalls: Word, outputStalls: Word })),
      registers: windowField(0x084, { words: lastGeneralRegister, ...locked }),
      grid: settingField(0x100, Grid(shape), locked),
      histogram: settingField(0x180, HistogramSettings, { init: everyBin, ...locked }),
      readers: settingField(0x200, spaced(shape.areas, ReaderSettings(shape), 8), locked),
      areas: settingField(0x300, spaced(shape.areas, Area(shape), 5), locked),
      scanners: settingField(0x400, spaced(shape.scanners, ScannerWords, 12), locked),
      writers: settingField(0x500, spaced(shape.writers, WriterSettings(shape), 7), locked),
      program: windowField(0x2000, { words: shape.programWords, ...locked }),
      data: windowField(0x4000, { words: shape.dataWords, ...locked }),
      table: windowField(0x8000, { words: Math.max(1, shape.tableWords), ...locked }),
    },
  });
}
