/** The probes in the design that Yosys made. */
import {
  type Bit,
  type Bits,
  isLatch,
  isMemory,
  isRegister,
  outputOf,
  type YosysCell,
  type YosysModule,
} from "../yosys-json.js";
import { marker } from "./program.js";

export class Wiring {
  readonly drivers = new Map<Bit, YosysCell>();
  /** For each of our nets, the start of its full name in each instance, such as `cpu.bank[0].`. */
  private readonly scopes = new Map<string, string[]>();
  private readonly ones = new Set<Bit>();

  constructor(readonly module: YosysModule) {
    for (const cell of Object.values(module.cells)) for (const bit of outputOf(cell)) this.drivers.set(bit, cell);
    for (const [name, { bits, attributes }] of Object.entries(module.netnames)) {
      const { init = "" } = attributes;
      for (let index = 0; index < init.length; index++) if (init.at(-1 - index) === "1") this.ones.add(bits[index]);
      const at = name.indexOf(marker);
      if (at < 0) continue;
      const own = name.slice(at);
      (this.scopes.get(own) ?? this.scopes.set(own, []).get(own))?.push(name.slice(0, at));
    }
  }

  /** In the order in which a generate loop makes them. */
  scopesOf(name: string): string[] {
    return (this.scopes.get(name) ?? []).toSorted(new Intl.Collator("en", { numeric: true }).compare);
  }

  bitsOf(name: string): Bits | undefined {
    return this.module.netnames[name]?.bits;
  }

  /** The logic that makes these bits, and those of its sources that power up as 1. */
  coneOf(bits: Bits): { cells: Record<string, YosysCell>; ones: Bits } {
    const cells = new Set<YosysCell>();
    const ones: Bit[] = [];
    const met = new Set(bits);
    for (const bit of met) {
      const cell = this.drivers.get(bit);
      if (!cell || isRegister(cell) || isLatch(cell)) {
        if (typeof bit === "number" && this.ones.has(bit)) ones.push(bit);
      } else if (!cells.has(cell)) {
        cells.add(cell);
        for (const source of inputsOf(cell)) met.add(source);
      }
    }
    return { cells: Object.fromEntries([...cells].entries()), ones };
  }

  /** The design without our nets, our registers, and all that those feed. */
  withoutProbes(): YosysModule {
    const { cells, netnames } = this.module;
    const ours = Object.keys(netnames).filter((name) => name.includes(marker));
    const readers = new Map<Bit, YosysCell[]>();
    for (const cell of Object.values(cells)) {
      for (const bit of inputsOf(cell)) (readers.get(bit) ?? readers.set(bit, []).get(bit))?.push(cell);
    }
    const isFree = (bit: Bit): boolean => {
      const cell = this.drivers.get(bit);
      const clock = cell?.connections.CLK?.[0];
      const ticker = clock === undefined ? undefined : this.drivers.get(clock);
      return ticker !== undefined && ticker.connections.CLK?.[0] === clock;
    };
    const bits = new Set(ours.flatMap((name) => netnames[name].bits).filter(isFree));
    const dropped = new Set(Array.from(bits, (bit) => this.drivers.get(bit)));
    for (const bit of bits) {
      for (const cell of readers.get(bit) ?? []) {
        if (!dropped.has(cell)) for (const result of outputOf(cell)) bits.add(result);
        dropped.add(cell);
      }
    }
    const nets = Object.entries(netnames).filter(
      ([name, net]) => !name.includes(marker) && !net.bits.some((bit) => bits.has(bit)),
    );
    return {
      ...this.module,
      cells: Object.fromEntries(Object.entries(cells).filter(([, cell]) => !dropped.has(cell))),
      netnames: Object.fromEntries(nets),
    };
  }
}

function inputsOf(cell: YosysCell): Bits {
  const { A = [], B = [], S = [], RD_ADDR } = cell.connections;
  return isMemory(cell) ? RD_ADDR : [...A, ...B, ...S];
}
