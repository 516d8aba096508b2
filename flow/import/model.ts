/** Builds, in the language, the logic that Yosys found in a Verilog module. */
import {
  type Clock,
  connect,
  currentDomain,
  pack,
  reg,
  type Target,
  type Type,
  typeOf,
  UInt,
  type UIntType,
  unpack,
  wire,
  withDomain,
} from "../../hdl/index.js";
import { choose } from "./choices.js";
import { Domains } from "./domains.js";
import type { Interface } from "./interface.js";
import { ImportedMemory } from "./memories.js";
import { Nets } from "./nets.js";
import { operate } from "./operators.js";
import { earlyName, type Order } from "./order.js";
import {
  type Bit,
  isMemory,
  isRegister,
  outputOf,
  parameter,
  parseDigits,
  type YosysCell,
  type YosysModule,
} from "./yosys-json.js";

export function buildModel(module: YosysModule, order: Order, face: Interface, io: Record<string, unknown>): void {
  const nets = new Nets();
  const domains = new Domains(readInputs(module, face, io, nets));
  const cells = Object.entries(module.cells);
  const { registers, names } = declareRegisters(module, nets, domains);
  const memories = new Map(
    cells
      .filter(([, cell]) => isMemory(cell))
      .map(([name, cell]) => [cell, new ImportedMemory(name.startsWith("$") ? "table" : name, cell, nets)]),
  );
  const drivers = new Map(cells.flatMap(([, cell]) => outputOf(cell).map((bit) => [bit, cell] as const)));
  const early = new Map(order.early.map((gate, index) => [gate, nets.declare(gate.output, earlyName(index))]));
  for (const gate of order.gates) {
    const { cell, inputs, output } = gate;
    const value =
      memories.get(cell)?.read(inputs) ??
      (cell.type === "$pmux" ? choose(cell, nets, drivers) : operate(cell, nets.read));
    if (early.has(gate)) early.get(gate)?.set(value);
    else nets.define(output, value);
  }
  domains.driveResets(nets);
  for (const [cell, register] of registers) register.set(nets.read(cell.connections.D));
  for (const memory of memories.values()) memory.write(domains);
  for (const [name, { hide_name: isHidden, bits }] of Object.entries(module.netnames)) {
    const port = Object.hasOwn(module.ports, name) ? module.ports[name] : undefined;
    if (port?.direction === "output") {
      const target = io[name] as Target<Type>;
      connect(target as never, unpack(typeOf(target) as Type, nets.read(bits)) as never);
    } else if (!port && !isHidden && !names.has(name) && bits.length > 0 && bits.every((bit) => nets.has(bit))) {
      // For waveforms and `sim.signal` alone.
      wire(UInt(bits.length), { name }).set(nets.read(bits));
    }
  }
}

/** Defines the nets of the data inputs, and returns the clocks. */
function readInputs(module: YosysModule, face: Interface, io: Record<string, unknown>, nets: Nets): Map<Bit, Clock> {
  const clocks = new Map<Bit, Clock>();
  for (const [name, { direction, bits }] of Object.entries(module.ports)) {
    if (direction !== "input") continue;
    if (name === face.clock) clocks.set(bits[0], currentDomain().clock);
    else if (name === face.reset) nets.define(bits, currentDomain().reset.asUInt());
    else if (face.ports[name].type.kind === "clock") clocks.set(bits[0], io[name] as Clock);
    else nets.define(bits, pack(io[name] as object));
  }
  return clocks;
}

/** Each register by its cell, and the names of the nets that are now registers. */
function declareRegisters(
  module: YosysModule,
  nets: Nets,
  domains: Domains,
): { registers: Map<YosysCell, Target<UIntType>>; names: Set<string> } {
  const ones = new Set<Bit>();
  const known = new Set<Bit>();
  for (const { bits, attributes } of Object.values(module.netnames)) {
    for (const [index, digit] of [...(attributes.init ?? "")].reverse().entries()) {
      if (digit === "1") ones.add(bits[index]);
      if (digit !== "x") known.add(bits[index]);
    }
  }
  const registers = new Map<YosysCell, Target<UIntType>>();
  const names = new Set<string>();
  for (const [cellName, cell] of Object.entries(module.cells)) {
    if (!isRegister(cell)) continue;
    const { Q: bits, CLK, ARST } = cell.connections;
    // `rename -wire` has named the cell after the variable that the source assigns.
    const variable = cellName.startsWith("$") ? "register" : cellName.replace(/\$a?dff.*$/, "");
    const isWhole = module.netnames[variable]?.bits?.join() === bits.join() && !Object.hasOwn(module.ports, variable);
    const name = isWhole ? variable : `${variable.replace(/\[(\d+):(\d+)\]$/, "_$1_$2")}_reg`;
    const powerUp = bits.some((bit) => known.has(bit)) ? bits.map((bit) => Number(ones.has(bit))).reverse() : undefined;
    const digits = ARST ? cell.parameters.ARST_VALUE : powerUp?.join("");
    const domain = ARST
      ? domains.withAsyncReset(CLK[0], ARST[0], parameter(cell, "ARST_POLARITY") === 0)
      : domains.plain(CLK[0]);
    const init = digits === undefined ? undefined : parseDigits(digits);
    const register = withDomain(domain, () => reg(UInt(bits.length), { name, init }));
    nets.define(bits, register);
    registers.set(cell, register);
    names.add(name);
  }
  return { registers, names };
}
