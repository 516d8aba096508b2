/** Cuts code into functions of a size that V8 optimises quickly and well. */
import type { Statement } from "./statement.js";

/** In operands and results. V8 gives much larger functions a worse register allocator, and in the end refuses them. */
const largestFunction = 4000;

/** Statements that become a function of their own, called where they stood. */
export interface Part {
  readonly kind: "part";
  readonly body: readonly Item[];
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

function sizedItem(statement: Statement): Sized<Item> {
  const { operands } = statement;
  if (statement.kind !== "branch") return { content: statement, size: 1 + operands.length };
  const [low, high] = statement.arms.map(({ statements }) => withinLimit(statements));
  return { content: { kind: "fork", operands, arms: [low.content, high.content] }, size: 2 + low.size + high.size };
}

function withinLimit(statements: readonly Statement[]): Sized<Item[]> {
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

export function splitIntoFunctions(statements: readonly Statement[]): Part {
  return { kind: "part", body: withinLimit(statements).content };
}
