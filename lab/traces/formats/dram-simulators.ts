/** The traces of two DRAM simulators, DRAMsim3 and Ramulator. */
import { recordKinds } from "../records.js";
import { RecordLineParser } from "./record-lines.js";

const reads = ["r", "read", "p_mem_rd", "p_fetch", "ifetch"];
const writes = ["w", "write", "p_mem_wr", "boff"];
const request = `^\\s*(0x)?[\\da-f]+[\\s,;]+(${[...reads, ...writes].join("|")})`;
const lineEnd = "[\\s,;]*(#|//|$)";

export const ramulatorDramLine: RegExp = new RegExp(request + lineEnd, "i");
export const dramSim3Line: RegExp = new RegExp(`${request}[\\s,;]+\\d+${lineEnd}`, "i");
export const ramulatorCpuLine: RegExp = new RegExp(`^\\s*\\d+([\\s,;]+\\d+){1,2}${lineEnd}`);

/** `0x51a20c40 R` or `0x0be7f100 W`. */
export class RamulatorDramParser extends RecordLineParser {
  protected readonly expected: string = `a ${this.radix} address and R or W, as in "0x7ffd1000 R"`;

  protected parseRecord(): boolean {
    if (!(this.readAddress() && this.skipGap())) return false;
    const operation = this.readWord();
    const isWrite = writes.includes(operation);
    this.skipGap();
    if (!(isWrite || reads.includes(operation)) || !this.readRest()) return false;
    this.records.add(isWrite ? recordKinds.store : recordKinds.load, this.low, this.high, 1);
    return true;
  }

  protected readRest(): boolean {
    return this.atEnd();
  }
}

/** `0x3100A040 READ 12`. The cycle is passed over, since the CPU sets its own pace. */
export class DramSim3Parser extends RamulatorDramParser {
  protected override readonly expected: string =
    `a ${this.radix} address, READ or WRITE and a cycle, as in "0x7ffd1000 READ 12"`;

  protected override readRest(): boolean {
    return this.readDecimal() >= 0 && this.endField() && this.atEnd();
  }
}

const mostInstructions: number = 2 ** 30;

/** `1 31457344 41943040`: the instructions before a read, its address, and perhaps that of a line written back. */
export class RamulatorCpuParser extends RecordLineParser {
  protected readonly expected: string = 'a count of instructions and one or two decimal addresses, as in "2 31457280"';

  protected parseRecord(): boolean {
    const before = this.readDecimal();
    if (!(before >= 0 && this.skipGap() && this.readAddress("decimal") && this.endField())) return false;
    const { low, high, records } = this;
    const writesBack = !this.atEnd();
    if (writesBack && !(this.readAddress("decimal") && this.endField() && this.atEnd())) return false;
    if (before >= mostInstructions) this.fail(`the count of instructions must be below ${mostInstructions}`);
    records.instructions = before + 1;
    records.add(recordKinds.load, low, high, 1);
    if (writesBack) records.add(recordKinds.store, this.low, this.high, 1);
    return true;
  }
}
