import {
  DramSim3Parser,
  dramSim3Line,
  RamulatorCpuParser,
  RamulatorDramParser,
  ramulatorCpuLine,
  ramulatorDramLine,
} from "./formats/dram-simulators.js";
import { CourseParser, courseLine, DinParser, dinLine } from "./formats/labelled.js";
import { LackeyParser, lackeyLine } from "./formats/lackey.js";
import { PinParser, pinLine } from "./formats/pin.js";
import type { Parser, ParserContext } from "./parser.js";
import type { AddressRadix } from "./radix.js";

interface LineFormat {
  readonly line: RegExp;
  /** Which field of a line is its address. */
  readonly addressField: number;
  readonly Parser: new (context: ParserContext, radix: AddressRadix) => Parser;
}

/** The text formats that have no header. */
export const lineFormats = {
  lackey: { line: lackeyLine, addressField: 1, Parser: LackeyParser },
  din: { line: dinLine, addressField: 1, Parser: DinParser },
  course: { line: courseLine, addressField: 1, Parser: CourseParser },
  pin: { line: pinLine, addressField: 2, Parser: PinParser },
  dramsim3: { line: dramSim3Line, addressField: 0, Parser: DramSim3Parser },
  "ramulator-dram": { line: ramulatorDramLine, addressField: 0, Parser: RamulatorDramParser },
  "ramulator-cpu": { line: ramulatorCpuLine, addressField: 1, Parser: RamulatorCpuParser },
} satisfies Record<string, LineFormat>;

export type LineFormatName = keyof typeof lineFormats;
