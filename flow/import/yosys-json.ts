/** The parts of Yosys's `write_json` format that the importer reads. */
import type { SourceLocation } from "../../hdl/backend.js";
import type { ImportedTask } from "./tasks.js";

/** A net's number, or a constant. */
export type Bit = number | "0" | "1" | "x" | "z";
/** Lowest first. */
export type Bits = readonly Bit[];

/** Numbers are strings of binary digits, highest first. */
type Values = Readonly<Record<string, string | undefined>>;

export interface YosysPort {
  readonly direction: "input" | "output" | "inout";
  readonly bits: Bits;
  readonly signed?: number;
}

/** All but `attributes` is ours, made from `src`. */
export interface Placed {
  readonly attributes: Values;
  /** The tokens that it came from. */
  readonly positions: readonly number[];
  readonly location?: SourceLocation;
}

export interface YosysCell extends Placed {
  readonly type: string;
  readonly parameters: Values;
  readonly connections: Readonly<Record<string, Bits>>;
  /** Absent from an instance of an unknown module. */
  readonly port_directions?: Readonly<Record<string, YosysPort["direction"]>>;
}

export interface YosysNet extends Placed {
  readonly hide_name: number;
  /** Its lowest index, and whether that is of its most significant bit. */
  readonly offset?: number;
  readonly upto?: number;
  /** Ours: it reaches no output, and some of its logic has been taken away. */
  readonly isLeftOut?: boolean;
  readonly bits: Bits;
}

export interface YosysModule {
  readonly attributes: Values;
  readonly ports: Readonly<Record<string, YosysPort>>;
  readonly cells: Readonly<Record<string, YosysCell>>;
  readonly netnames: Readonly<Record<string, YosysNet>>;
  /** Ours: the head of the top module. */
  readonly location?: SourceLocation;
  /** Ours: the escaped names with a dot in them. Any other dot in a name follows a scope. */
  readonly dottedNames?: ReadonlySet<string>;
  /** Ours, made from probes. */
  readonly tasks?: readonly ImportedTask[];
}

export interface YosysDesign {
  readonly modules: Readonly<Record<string, YosysModule>>;
}

/** Binary digits as a number, with 0 for X. */
export function parseDigits(digits: string | undefined): bigint {
  return BigInt(`0b0${(digits ?? "").replace(/[^1]/g, "0")}`);
}

export function parameter(cell: YosysCell, name: string): number {
  return Number(parseDigits(cell.parameters[name]));
}

/** The value of bits that are all constant. */
export function constantOf(bits: Bits): bigint | undefined {
  return bits.some((bit) => typeof bit === "number") ? undefined : parseDigits(bits.toReversed().join(""));
}

export function isRegister({ type }: YosysCell): boolean {
  return type === "$dff" || type === "$adff";
}

export function isLatch({ type }: YosysCell): boolean {
  return type === "$dlatch" || type === "$adlatch";
}

export function isState(cell: YosysCell): boolean {
  return isRegister(cell) || isLatch(cell) || isMemory(cell);
}

export function isMemory({ type }: YosysCell): boolean {
  return type === "$mem_v2";
}

export function outputOf({ connections }: YosysCell): Bits {
  return connections.Y ?? connections.Q ?? connections.RD_DATA ?? [];
}

/** The nets that clock a cell. */
export function clocksOf(cell: YosysCell): Bits {
  return (isRegister(cell) ? cell.connections.CLK : isMemory(cell) && cell.connections.WR_CLK) || [];
}

/** The first net of the user's that has any of these bits. */
export function netOf(module: YosysModule, bits: Bits): [name: string, net: YosysNet] | undefined {
  const wanted = new Set(bits.filter((bit) => typeof bit === "number"));
  return Object.entries(module.netnames).find(
    ([, net]) => !net.hide_name && net.bits.some((bit) => wanted.has(bit as number)),
  );
}
