/** The registers and latches of an imported module. They are declared before its logic, and given their inputs after it. */
import { fromLine } from "../../hdl/backend.js";
import { type Bool, latch, lit, mux, reg, UInt, withDomain } from "../../hdl/index.js";
import type { Domains } from "./domains.js";
import { Variables } from "./names/variables.js";
import type { Nets } from "./nets.js";
import {
  type Bit,
  isLatch,
  isRegister,
  parameter,
  parseDigits,
  type YosysCell,
  type YosysModule,
} from "./yosys-json.js";

export interface State {
  readonly name: string;
  readonly connect: () => void;
}

interface Declaration {
  readonly name: string;
  readonly init: bigint | undefined;
}

export function declareState(module: YosysModule, nets: Nets, domains: Domains): State[] {
  const ones = new Set<Bit>();
  const known = new Set<Bit>();
  for (const { bits, attributes } of Object.values(module.netnames)) {
    for (const [index, digit] of [...(attributes.init ?? "")].reverse().entries()) {
      if (digit === "1") ones.add(bits[index]);
      if (digit !== "x") known.add(bits[index]);
    }
  }
  const variables = new Variables(module);
  return Object.values(module.cells).flatMap((cell) => {
    if (!isRegister(cell) && !isLatch(cell)) return [];
    const bits = cell.connections.Q;
    const { name, location } = variables.of(bits);
    const digits = bits.map((bit) => Number(ones.has(bit))).reverse();
    const declaration = { name, init: bits.some((bit) => known.has(bit)) ? parseDigits(digits.join("")) : undefined };
    const { connect } = fromLine(location ?? cell.location, () =>
      isLatch(cell) ? declareLatch(cell, declaration, nets) : declareRegister(cell, declaration, nets, domains),
    );
    return { name, connect: () => fromLine(cell.location, connect) };
  });
}

function declareRegister(cell: YosysCell, { name, init: powerUp }: Declaration, nets: Nets, domains: Domains): State {
  const { Q, D, CLK, ARST } = cell.connections;
  const edge = { clock: CLK[0], edge: parameter(cell, "CLK_POLARITY") === 1 ? "rising" : "falling" } as const;
  const domain = ARST
    ? domains.withAsyncReset(edge, ARST[0], parameter(cell, "ARST_POLARITY") === 0)
    : domains.plain(edge);
  const init = ARST ? parseDigits(cell.parameters.ARST_VALUE) : powerUp;
  const register = withDomain(domain, () => reg(UInt(Q.length), { name, init }));
  nets.define(Q, register);
  return { name, connect: () => register.set(nets.read(D)) };
}

function declareLatch(cell: YosysCell, { name, init }: Declaration, nets: Nets): State {
  const { Q, D, ARST } = cell.connections;
  const type = UInt(Q.length);
  const held = nets.declare(Q, `${name}_held`);
  const isActive = (pin: "EN" | "ARST"): Bool => {
    const level = nets.read(cell.connections[pin]).bit(0);
    return parameter(cell, `${pin}_POLARITY`) === 1 ? level : level.not();
  };
  const connect = (): void => {
    const reset = ARST && isActive("ARST");
    const value = reset ? mux(reset, lit(type, parseDigits(cell.parameters.ARST_VALUE)), nets.read(D)) : nets.read(D);
    held.set(latch(type, value, { name, init, enable: reset ? isActive("EN").or(reset) : isActive("EN") }));
  };
  return { name, connect };
}
