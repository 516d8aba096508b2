/** The streams of a module, and what their `valid` and `ready` depend on. */
import type { Cell, InstanceDeclaration } from "../../elaboration/builder.js";
import type { Expression } from "../../elaboration/expression.js";
import type { Named } from "../../netlist/netlist.js";
import { append, type Body, type PlacedAssignment } from "../body.js";

export type Side = "valid" | "ready";

/** An assignment that never takes effect, and the later one that always replaces it. */
export interface Override {
  readonly lost: PlacedAssignment;
  readonly winner: PlacedAssignment;
}

type Search = (source: Cell) => boolean;

/** Each search gives up past this many values, in the design's favour, so that the time grows linearly. */
export const longestSearch = 1024;
const mostTerms = 16;

export class Handshakes {
  /** Each `valid` and its `ready`, both ways round. */
  readonly mates = new Map<Cell, Cell>();
  private readonly histories = new Map<Cell, { live: PlacedAssignment[]; overrides: Override[] }>();
  private readonly searches = new Map<Cell, Search>();
  private instances: Map<Cell, InstanceDeclaration> | undefined;

  constructor(readonly body: Body) {
    const firsts = new Map<Cell["origin"], Map<string, Cell>>();
    for (const cell of body.builder.cells) {
      if (cell.type.kind !== "bool" || cell.register || !sideOf(cell)) continue;
      const declaration = cell.path?.length ? cell.origin : undefined;
      const siblings = firsts.get(declaration) ?? new Map<string, Cell>();
      firsts.set(declaration, siblings);
      const { name, path } = streamOf(cell);
      const stream = `${name} ${path}`;
      const mate = siblings.get(stream);
      if (!mate) siblings.set(stream, cell);
      else if (sideOf(mate) !== sideOf(cell) && (mate.role !== cell.role || cell.role === "wire"))
        this.mates.set(cell, mate).set(mate, cell);
    }
  }

  /** The assignments that can take effect, in order. */
  live(cell: Cell): readonly PlacedAssignment[] {
    return this.history(cell).live;
  }

  overrides(cell: Cell): readonly Override[] {
    return this.history(cell).overrides;
  }

  /** Whether one side of a handshake may follow `source`, not counting ways through the other side of any stream. */
  follows(cell: Cell, source: Cell): boolean {
    const search = this.searches.get(cell) ?? this.search(this.inputsOf(cell), sideOf(cell));
    this.searches.set(cell, search);
    return search(source);
  }

  /** Whether a condition may follow `source`. */
  tests(condition: Expression, source: Cell): boolean {
    return this.search([condition], sideOf(source))(source);
  }

  /** The child whose port a cell is. */
  instanceOf(cell: Cell): InstanceDeclaration | undefined {
    this.instances ??= new Map(
      this.body.builder.instances.flatMap((instance) => instance.connections.map((each) => [each, instance] as const)),
    );
    return this.instances.get(cell);
  }

  /** For each `valid` and `ready`, the statements that act only while it is high. */
  gated(): Map<Cell, Gated[]> {
    const gated = new Map<Cell, Gated[]>();
    const note = (value: Expression, target?: Cell): void => {
      const terms = value.width === 1 ? termsOf(value, ["and"]) : [];
      for (const term of terms) if (this.mates.has(term)) append(gated, term, { value, target });
    };
    for (const condition of this.body.conditions) note(condition);
    for (const { value, cell } of this.body.assignments) note(value, cell);
    for (const { reads } of this.body.builder.memories) for (const { enable } of reads) note(enable);
    return gated;
  }

  private history(cell: Cell): { live: PlacedAssignment[]; overrides: Override[] } {
    let history = this.histories.get(cell);
    if (history) return history;
    history = { live: [], overrides: [] };
    let widest: PlacedAssignment | undefined;
    for (const assignment of this.body.assignmentsTo(cell).toReversed()) {
      if (widest && widest.span.start <= assignment.position) {
        history.overrides.push({ lost: assignment, winner: widest });
      } else {
        history.live.push(assignment);
        if (assignment.value.width === cell.type.width) widest = assignment;
      }
    }
    history.live.reverse();
    this.histories.set(cell, history);
    return history;
  }

  private inputsOf(cell: Cell): Expression[] {
    return this.live(cell)
      .slice(-longestSearch)
      .flatMap(({ value, block }) => [value, block.enable]);
  }

  /** Looks behind some values, through wires and registers, only as far as each question needs. */
  private search(roots: readonly Expression[], side: Side | undefined): Search {
    const found = new Set<Cell>();
    const values = new Set(roots);
    const pending = values.values();
    return (source) => {
      while (!found.has(source) && values.size < longestSearch) {
        const { done, value } = pending.next();
        if (done) return false;
        const { cell, args } = value;
        if (cell) found.add(cell);
        const isFollowed = cell && (!this.mates.has(cell) || sideOf(cell) === side);
        for (const input of isFollowed ? this.inputsOf(cell) : args.slice(0, longestSearch)) values.add(input);
      }
      return true;
    };
  }
}

/** A condition, or the value given to `target`. */
export interface Gated {
  readonly value: Expression;
  readonly target?: Cell;
}

/** A side is a field of a struct, or a declaration of its own that is given a name such as `in_valid`. */
export function sideOf({ path, name }: Cell): Side | undefined {
  const last = path?.at(-1) ?? name?.match(/_([a-z]+)$/)?.[1];
  return last === "valid" || last === "ready" ? last : undefined;
}

/** The stream that a side belongs to. */
export function streamOf({ name, origin, path = [] }: Cell): Named {
  return path.length > 0 ? { name, origin, path: path.slice(0, -1) } : { name: name?.replace(/_[a-z]+$/, "") };
}

/** The nearest cells that a value combines, by these operators or else by any. */
export function termsOf(value: Expression, operators?: readonly Expression["op"][]): Cell[] {
  const parts = [value];
  for (const { op, args } of parts) {
    if (parts.length < mostTerms && (operators?.includes(op) ?? true)) parts.push(...args.slice(0, mostTerms));
  }
  return parts.flatMap(({ cell }) => cell ?? []);
}
