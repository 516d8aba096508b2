/** A module's statements, laid out for the checks. */
import type { Assignment, Block, Cell, MatchStatement, ModuleBuilder, Statement } from "../elaboration/builder.js";
import type { Expression } from "../elaboration/expression.js";
import { originalOf } from "../elaboration/stand-in.js";

/** The positions of the assignments in a block and in those inside it. */
export interface Span {
  readonly start: number;
  end: number;
}

export interface PlacedAssignment extends Assignment {
  readonly block: Block;
  readonly span: Span;
  readonly position: number;
}

export class Body {
  readonly assignments: PlacedAssignment[] = [];
  /** What each arm of a `when` tests, and the subject of each `match`. */
  readonly conditions: Expression[] = [];
  readonly matches: MatchStatement[] = [];
  private readonly byCell = new Map<Cell, PlacedAssignment[]>();
  private readMasks: ReadonlyMap<Expression, bigint> | undefined;

  constructor(readonly builder: ModuleBuilder) {
    const open: { block: Block; next: number; span?: Span }[] = [{ block: builder.root, next: 0 }];
    while (open.length > 0) {
      const top = open[open.length - 1];
      const position = this.assignments.length;
      top.span ??= { start: position, end: position };
      const statement: Statement | undefined = top.block.statements[top.next++];
      if (!statement) {
        top.span.end = position;
        open.pop();
      } else if (statement.kind === "assign") {
        const placed = { ...statement, block: top.block, span: top.span, position };
        this.assignments.push(placed);
        append(this.byCell, statement.cell, placed);
      } else {
        for (const block of this.armsOf(statement).reverse()) open.push({ block, next: 0 });
      }
    }
  }

  /** In the order of the source. */
  assignmentsTo(cell: Cell): readonly PlacedAssignment[] {
    return this.byCell.get(cell) ?? [];
  }

  /** The bits of a value that some statement, memory port or check uses. */
  bitsRead(value: Expression): bigint {
    this.readMasks ??= this.findReads();
    return this.readMasks.get(originalOf(value)) ?? 0n;
  }

  private armsOf(statement: Exclude<Statement, Assignment>): Block[] {
    const arms = new Set<Block>();
    if (statement.kind === "match") {
      this.matches.push(statement);
      this.conditions.push(statement.subject);
      for (const block of statement.arms.values()) arms.add(block);
    } else {
      for (const { condition, block } of statement.arms) {
        this.conditions.push(condition);
        arms.add(block);
      }
    }
    return [...(statement.otherwise ? arms.add(statement.otherwise) : arms)];
  }

  private findReads(): Map<Expression, bigint> {
    const { memories, checks } = this.builder;
    const roots = [
      this.conditions,
      this.assignments.flatMap(({ value, low }) => (typeof low === "number" ? [value] : [value, low])),
      memories.flatMap(({ reads }) => reads.flatMap(({ address, enable }) => [address, enable])),
      memories.flatMap(({ writes }) => writes.flatMap(({ address, data, mask = [] }) => [address, data, ...mask])),
      checks.map(({ condition }) => condition),
      checks.flatMap(({ message }) => message.flatMap((part) => (typeof part === "string" ? [] : part.value))),
    ].flat();
    const masks = new Map<Expression, bigint>(roots.map((root) => [originalOf(root), -1n]));
    for (const { op, args, low = 0, width } of masks.keys()) {
      const used = op === "slice" ? bitRange(low, width) : -1n;
      for (const arg of args.map(originalOf)) masks.set(arg, (masks.get(arg) ?? 0n) | used);
    }
    return masks;
  }
}

export function bitRange(low: number, width: number): bigint {
  return ((1n << BigInt(width)) - 1n) << BigInt(low);
}

export function append<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  if (!groups.get(key)?.push(item)) groups.set(key, [item]);
}
