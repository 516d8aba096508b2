/** How the model of imported Verilog says what that calls its nets. */
import { drive } from "../language/assignment.js";
import { leavesOf } from "../language/shapes.js";
import type { Signal } from "../language/signal.js";
import { declare } from "../language/state.js";
import type { NetName } from "../netlist/netlist.js";
import { captureOrigin } from "../source/origin.js";
import type { Cell, ModuleBuilder } from "./builder.js";
import type { Expression } from "./expression.js";
import { requireBuilder } from "./faults.js";
import { originalOf } from "./stand-in.js";

export interface NetNameDeclaration extends Omit<NetName, "signal"> {
  readonly cell?: Cell;
}

/** Most nets only repeat another through a port, so all the names of one value share one signal. */
export class NetNamer {
  private readonly builder: ModuleBuilder = requireBuilder("A net's name");
  private readonly names: NetNameDeclaration[] = [];
  private readonly cells = new Map<Expression, Cell>();
  /** One array for all that a scope holds. */
  private readonly scopes = new Map<string, readonly string[]>();

  /** `split` parts a full name into its scopes, and then its own name. */
  constructor(private readonly split: (name: string) => readonly string[]) {}

  /** `value` is a `UInt` or a clock. */
  show(
    name: string,
    value: object,
    { left, right, isVariable }: { left: number; right: number; isVariable: boolean },
  ): void {
    const cell = this.cellFor(name, value as Signal);
    if (isVariable) Object.assign(cell, { isVariable, name });
    this.names.push({ name, within: this.scopeOf(name), cell, range: [left, right] });
  }

  /** A name that a path may use, but that is listed nowhere. */
  alias(name: string, value: object, { isVariable }: { isVariable: boolean }): void {
    const cell = this.cellFor(name, value as Signal);
    if (isVariable) cell.isVariable = true;
    this.names.push({ name, within: this.scopeOf(name), cell, isAlias: true });
  }

  leaveOut(name: string): void {
    this.names.push({ name, within: this.scopeOf(name) });
  }

  /** For an output that is assigned on a clock, as an `output reg` is. */
  markVariable(port: object): void {
    for (const { cell } of leavesOf(port) as Signal[]) if (cell) cell.isVariable = true;
  }

  /** Call it once everything is declared. `memories` are those that the Verilog names, and indexes from 0. */
  finish(memories: ReadonlySet<string | undefined>): void {
    for (const memory of this.builder.memories) {
      if (memories.has(memory.name)) Object.assign(memory, { within: this.scopeOf(`${memory.name}`) });
    }
    this.builder.netNames = this.names;
    for (const cell of this.builder.cells) if (cell.register && cell.name) cell.within = this.scopeOf(cell.name);
  }

  private cellFor(name: string, { type, expression }: Signal): Cell {
    const value = originalOf(expression);
    const held = value.cell;
    if (held?.type.kind === type.kind && (held.register || type.kind === "clock")) return held;
    const known = this.cells.get(value);
    if (known) return known;
    const origin = captureOrigin(this.cellFor);
    const wire = declare(this.builder, { role: "wire", type, name, fallbackName: name, origin });
    drive(wire, 0, value, origin);
    this.cells.set(value, wire.cell);
    return wire.cell;
  }

  private scopeOf(name: string): readonly string[] {
    const steps = this.split(name);
    const prefix = name.slice(0, -steps[steps.length - 1].length);
    const within = this.scopes.get(prefix) ?? steps.slice(0, -1);
    this.scopes.set(prefix, within);
    return within;
  }
}
