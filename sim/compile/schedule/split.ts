/** Cuts code into functions of a size that V8 optimises quickly and well. */
import type { Statement } from "./statement.js";

/** In operands and results. V8 gives much larger functions a worse register allocator, and in the end refuses them. */
const largestFunction = 4000;

/** Statements that become a function of their own, called where they stood. */
export interface Part {
  readonly kind: "part";
  readonly body: readonly Item[];
}

/** One unit's statements. They get functions to themselves, however few they are. */
export interface Unit {
  readonly kind: "unit";
  readonly statements: Statement[];
}

export interface Fork {
  readonly kind: "fork";
  readonly operands: Statement["operands"];
  readonly arms: readonly (readonly Item[])[];
}

export type Item = Exclude<Statement, { kind: "branch" }> | Fork | Part;

interface Sized<Content> {
  readonly content: Content;
  readonly size: number;
}

/** Gathers statements, in falling order of position, into the units between these rising positions. */
export function cutAtBorders(
  statements: readonly Statement[],
  borders: readonly number[],
): readonly (Statement | Unit)[] {
  if (borders.length === 0) return statements;
  const units: Unit[] = [{ kind: "unit", statements: [] }];
  let border = borders.length - 1;
  for (const statement of statements) {
    for (; border >= 0 && Math.floor(statement.position) <= borders[border]; border--) {
      units.push({ kind: "unit", statements: [] });
    }
    units[units.length - 1].statements.push(statement);
  }
  return units.filter((unit) => unit.statements.length > 0);
}

function sizedItem(statement: Statement | Unit): Sized<Item> {
  if (statement.kind === "unit") {
    return { content: { kind: "part", body: withinLimit(statement.statements).content }, size: 1 };
  }
  const { operands } = statement;
  if (statement.kind !== "branch") return { content: statement, size: 1 + operands.length };
  const [low, high] = statement.arms.map(({ statements }) => withinLimit(statements));
  return { content: { kind: "fork", operands, arms: [low.content, high.content] }, size: 2 + low.size + high.size };
}

function withinLimit(statements: readonly (Statement | Unit)[]): Sized<Item[]> {
  const items = statements.map(sizedItem);
  const total = items.reduce((sum, { size }) => sum + size, 0);
  if (total <= largestFunction) return { content: items.map(({ content }) => content), size: total };
  const bodies: Item[][] = [];
  let room = 0;
  for (const { content, size } of items) {
    if (size > room) {
      bodies.push([]);
      room = largestFunction;
    }
    bodies[bodies.length - 1].push(content);
    room -= size;
  }
  return { content: bodies.map((body) => ({ kind: "part", body })), size: bodies.length };
}

export function splitIntoFunctions(statements: readonly (Statement | Unit)[]): Part {
  return { kind: "part", body: withinLimit(statements).content };
}
