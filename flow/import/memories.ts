import { packedWords } from "../../hdl/backend.js";
import {
  type Memory,
  memory,
  pack,
  Struct,
  type StructType,
  UInt,
  type UIntType,
  unpack,
  when,
  withDomain,
} from "../../hdl/index.js";
import { wholeWords } from "../../sim/memory.js";
import type { Domains } from "./domains.js";
import type { Nets } from "./nets.js";
import { type Bits, parameter, parseDigits, type YosysCell } from "./yosys-json.js";

type Lanes = StructType<Record<string, UIntType>>;

/** One port's part of a connection that all of a memory's ports share. */
export function portBits(bits: Bits, port: number, count: number): Bits {
  const width = bits.length / count;
  return bits.slice(port * width, (port + 1) * width);
}

/** A Yosys memory. Every read is asynchronous there; a clocked one is followed by a register. */
export class ImportedMemory {
  private readonly width: number;
  private readonly writePorts: number;
  /** The lowest bit of each part of a word that some port enables by itself. */
  private readonly lows: number[];
  private readonly type: Lanes;
  private readonly words: Memory<Lanes>;

  constructor(
    name: string,
    private readonly cell: YosysCell,
    private readonly nets: Nets,
  ) {
    const width = parameter(cell, "WIDTH");
    const enables = cell.connections.WR_EN;
    const edges = enables.flatMap((bit, index) =>
      index % width > 0 && bit !== enables[index - 1] ? [index % width] : [],
    );
    this.width = width;
    this.writePorts = parameter(cell, "WR_PORTS");
    this.lows = [...new Set([0, ...edges])].sort((a, b) => a - b);
    const lanes = this.lows.map((low, lane) => [`lane${lane}`, UInt((this.lows[lane + 1] ?? width) - low)] as const);
    this.type = Struct(Object.fromEntries(lanes));
    const init = packedWords(firstWords(cell));
    this.words = memory(this.type, { name, depth: parameter(cell, "SIZE"), init, attributes: { [wholeWords]: true } });
  }

  read(address: Bits): UInt {
    return pack(this.words.readAsync(this.indexOf(address)));
  }

  /** Adds the write ports. As in the language, the last one wins. */
  write(domains: Domains): void {
    const { nets, writePorts } = this;
    const { WR_CLK, WR_EN, WR_ADDR, WR_DATA } = this.cell.connections;
    for (let port = 0; port < writePorts; port++) {
      const enables = this.lows.map((low) => WR_EN[port * this.width + low]);
      const distinct = [...new Set(enables)];
      const mask = distinct.length > 1 ? enables.map((bit) => nets.read([bit]).bit(0)) : undefined;
      const enable = distinct.map((bit) => nets.read([bit]).bit(0)).reduce((a, b) => a.or(b));
      const address = this.indexOf(portBits(WR_ADDR, port, writePorts));
      const data = unpack(this.type, nets.read(portBits(WR_DATA, port, writePorts)));
      const edge = this.cell.parameters.WR_CLK_POLARITY?.at(-1 - port) === "1" ? "rising" : "falling";
      withDomain(domains.plain({ clock: WR_CLK[port], edge }), () =>
        when(enable, () => this.words.write(address, data, { mask })),
      );
    }
  }

  private indexOf(address: Bits): UInt {
    const offset = BigInt.asIntN(32, parseDigits(this.cell.parameters.OFFSET));
    if (offset === 0n) return this.nets.read([...address, ...(address.length > 0 ? [] : ["0" as const])]);
    // The added bit puts an address below the first word out of range. Only a signed one can reach below 0.
    const width = Math.max(address.length, offset.toString(2).length) + 1;
    const fill = (offset < 0n && address.at(-1)) || "0";
    const extended = Array.from({ length: width }, (_, index) => address[index] ?? fill);
    return this.nets.read(extended).sub(BigInt.asUintN(width, offset));
  }
}

/** Up to the last word that is not 0. One word stays of a memory that is filled with zeros, which does not power up at random. */
function firstWords({ words = [] }: YosysCell): bigint[] {
  const length = Math.max(words.findLastIndex(Boolean) + 1, Math.min(words.length, 1));
  return Array.from({ length }, (_, address) => words[address] ?? 0n);
}
