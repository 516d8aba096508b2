/** Wires and registers. */

import type { Cell, ModuleBuilder, RegisterDeclaration } from "../elaboration/builder.js";
import { constant, type Expression } from "../elaboration/expression.js";
import { report, requireBuilder, requireKnownOptions } from "../elaboration/faults.js";
import type { Attributes } from "../netlist/netlist.js";
import { declarationOrigin, spell } from "../source/names.js";
import { leafCount, type PortType, requireType, type Type } from "../types.js";
import type { PartialSource, Target, TwoWayWire } from "../views.js";
import { capital, type Place } from "./operands.js";
import { build, fitLeaves, isAggregate, requireData, requireShape, within } from "./shapes.js";
import { Signal } from "./signal.js";

/** What any declaration may be given. */
export interface DeclarationOptions {
  /** Its name in Verilog and waveforms, in place of the one in the source. */
  readonly name?: string;
  /** For synthesis tools, as in `{ ram_style: "block" }`. */
  readonly attributes?: Attributes;
}

/** The options of `reg`. */
export interface RegisterOptions<T> extends DeclarationOptions {
  /**
   * The constant that it takes at reset and at power-up. With none, it powers up as 0 and ignores reset; so does any
   * field that is left out, as in `{ valid: false }`.
   */
  readonly init?: PartialSource<T>;
}

/** Adds one leaf to the module. One with no bits leaves no trace in the netlist. */
export function declare(builder: ModuleBuilder, fields: Omit<Cell, "block">): Signal & { readonly cell: Cell } {
  const cell: Cell = { ...fields, block: cellBlock(builder, fields.role) };
  const { width } = cell.type;
  if (width > 0) builder.cells.push(cell);
  const expression: Expression = width > 0 ? { op: "signal", width, args: [], cell } : constant(0, 0n);
  return new Signal(cell.type, expression, builder, cell) as Signal & { readonly cell: Cell };
}

/** A `when` gates what it sets, but not the wiring of what it declares. */
function cellBlock(builder: ModuleBuilder, role: Cell["role"]): Cell["block"] {
  return role === "register" ? builder.root : builder.block;
}

/** A named value. It must be set on every path, and reads as its final value. */
export function wire<T extends Type>(type: T, options?: DeclarationOptions): Target<T>;
export function wire<T extends PortType>(type: T, options?: DeclarationOptions): TwoWayWire<T>;
export function wire(type: PortType, options: DeclarationOptions = {}): unknown {
  const builder = requireBuilder("wire()");
  requireKnownOptions("wire()", options, ["name", "attributes"]);
  const shared = {
    ...options,
    origin: declarationOrigin(builder.origins, wire),
    role: "wire",
    fallbackName: "wire",
  } as const;
  return build(requireType(type, "The type of wire()"), (leaf, path) =>
    declare(builder, { ...shared, type: leaf, path }),
  );
}

/** State. It reads as its old value, takes the last one set on the next edge, and holds if none is. */
export function reg<T extends Type>(type: T, options?: NoInfer<RegisterOptions<T>>): Target<T>;
export function reg(type: Type, options: DeclarationOptions & { readonly init?: unknown } = {}): unknown {
  const builder = requireBuilder("reg()");
  requireKnownOptions("reg()", options, ["init", "name", "attributes"]);
  requireData(type, "reg()");
  const { init, ...naming } = options;
  const shared = { ...naming, origin: declarationOrigin(builder.origins, reg), fallbackName: "register" };
  const place = (): string => `the init of \`${spell(shared, "register")}\``;
  const inits = initsOf(type, init, place).values();
  return build(type, (leaf, path) =>
    declareRegister(builder, { ...shared, type: leaf, path }, { init: inits.next().value }),
  );
}

/** For imported Verilog, whose registers may start as something other than their reset value. */
export function powerUpAs(register: object, value: bigint): void {
  const { cell } = register as Signal & { readonly cell: Cell };
  cell.register = { ...(cell.register as RegisterDeclaration), powerUp: value };
}

/** The init of each leaf, lowest first. */
export function initsOf(type: Type, init: unknown, place: Place): (bigint | undefined)[] {
  if (init === undefined) return Array.from({ length: leafCount(type) });
  if (type.kind === "struct") {
    const fields = Object.entries(type.fields);
    const absent = Object.fromEntries(fields.map(([name]) => [name, undefined]));
    const filled = isAggregate(init) && !Array.isArray(init) ? { ...absent, ...init } : init;
    const whole = requireShape(false, Object.keys(absent), filled, place);
    return fields.flatMap(([name, field]) => initsOf(field, whole[name], within(place, name)));
  }
  if (type.kind !== "vec") return constantLeaves(type, init, place).map((leaf) => leaf.value);
  const steps = Array.from({ length: type.length }, (_, step) => step);
  const whole = requireShape(true, steps, init, place);
  return steps.flatMap((step) => initsOf(type.element, whole[step], within(place, step)));
}

export function declareRegister(
  builder: ModuleBuilder,
  fields: Omit<Cell, "block" | "role">,
  behaviour: Partial<Omit<RegisterDeclaration, "held">>,
): Signal & { readonly cell: Cell } {
  const signal = declare(builder, { ...fields, role: "register" });
  signal.cell.register = { domain: builder.domain, ...behaviour, held: signal.expression };
  return signal;
}

/** The leaves of a value that must be known before the design runs. */
export function constantLeaves(type: Type, value: unknown, place: Place): Expression[] {
  return fitLeaves(type, value, place).map((leaf) => {
    if (leaf.value !== undefined) return leaf;
    const hint = "Give a literal. To load a signal, set it under a when().";
    report({ code: "not-constant", message: `${capital(place())} is not a constant.`, hint });
    return constant(leaf.width, 0n);
  });
}
