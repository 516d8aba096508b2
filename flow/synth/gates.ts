import { readFileSync } from "node:fs";

/** A net's number, or a constant such as `"0"`. */
export type Bit = number | string;

export interface Cell {
  readonly type: string;
  readonly attributes?: { readonly src?: string };
  readonly parameters?: Readonly<Record<string, string>>;
  readonly port_directions?: Readonly<Record<string, string>>;
  readonly connections: Readonly<Record<string, readonly Bit[]>>;
}

export interface Wire {
  readonly bits: readonly Bit[];
  readonly hide_name?: number;
  readonly attributes?: { readonly src?: string };
}

/** A module, as Yosys's `write_json` gives it. */
export interface GateModule {
  readonly ports: Readonly<Record<string, { readonly direction: string; readonly bits: readonly Bit[] }>>;
  readonly cells: Readonly<Record<string, Cell>>;
  readonly netnames: Readonly<Record<string, Wire>>;
}

/** A flat netlist of a chip's primitives, indexed by net. */
export class Gates {
  readonly module: GateModule;
  readonly drivers = new Map<Bit, Cell>();
  readonly readers = new Map<Bit, Cell[]>();
  /** The names from the Verilog that each net still has. */
  readonly names = new Map<Bit, string[]>();

  constructor(file: string, top: string) {
    this.module = JSON.parse(readFileSync(file, "utf8")).modules[top];
    for (const cell of Object.values(this.module.cells)) {
      for (const bit of netsOf(cell, "output")) this.drivers.set(bit, cell);
      for (const bit of netsOf(cell, "input")) append(this.readers, bit, cell);
    }
    for (const [name, { bits, hide_name }] of Object.entries(this.module.netnames)) {
      if (!hide_name) for (const bit of bits) append(this.names, bit, name);
    }
  }

  /** nextpnr calls a net by one of its names, with an index, and marks what it puts on a global buffer or a pin. */
  bitOf(net: string): Bit | undefined {
    const { netnames } = this.module;
    const plain = net.replace(/(_\$glb_\w+|\$SB_IO_\w+)+$/, "");
    const [, name = "", index] = /^(.*)\[(\d+)\]$/.exec(plain) ?? [];
    return netnames[plain]?.bits[0] ?? netnames[name]?.bits[Number(index)];
  }

  /** The names of all that a cell drives. */
  outputNames(cell: Cell): string[] {
    return netsOf(cell, "output").flatMap((bit) => this.names.get(bit) ?? []);
  }
}

export function netsOf({ connections, port_directions }: Cell, direction: "input" | "output"): Bit[] {
  return Object.entries(connections)
    .flatMap(([port, bits]) => (port_directions?.[port] === direction ? bits : []))
    .filter((bit) => typeof bit === "number");
}

export const clockPins: readonly string[] = [
  "C",
  "CLK",
  "CLOCK",
  "RCLK",
  "RCLKN",
  "WCLK",
  "WCLKN",
  "INPUT_CLK",
  "OUTPUT_CLK",
];

export function clocksOfCell({ connections }: Cell): Bit[] {
  return clockPins.flatMap((pin) => connections[pin] ?? []).filter((bit) => typeof bit === "number");
}

function append<T>(lists: Map<Bit, T[]>, bit: Bit, item: T): void {
  const list = lists.get(bit);
  if (list) list.push(item);
  else lists.set(bit, [item]);
}
