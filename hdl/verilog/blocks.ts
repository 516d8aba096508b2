/** Prints `always` blocks. */
import type { NodeId } from "../netlist/netlist.js";
import type { Origin } from "../source/origin.js";
import type { ExpressionPrinter } from "./expressions.js";
import { legalName } from "./identifiers.js";
import type { Lines } from "./lines.js";
import { partSelect } from "./literals.js";
import { type Assignment, type Case, type If, type Statement, walk } from "./statements.js";

/** Prints one block, as a paragraph. `event` is `"*"`, or the edges in brackets. */
export function printAlways(
  lines: Lines,
  printer: ExpressionPrinter,
  event: string,
  statements: readonly Statement[],
  origin: Origin | undefined,
): void {
  lines.gap();
  lines.add(1, `always @${event} begin`, origin);
  new BlockPrinter(lines, printer, event === "*" ? "=" : "<=", origin).list(2, statements);
  lines.add(1, "end");
  lines.gap();
}

function soleAssignment(statements: readonly Statement[]): Assignment | undefined {
  return statements.length === 1 && statements[0].kind === "assign" ? statements[0] : undefined;
}

/** A condition, and the level that it must have. */
type Test = readonly [subject: NodeId, level: boolean];

/** Looks through each lone `if` that has one arm. */
function guardsOf(statements: readonly Statement[]): { tests: Test[]; body: readonly Statement[] } {
  const tests: Test[] = [];
  let body = statements;
  while (body.length === 1 && body[0].kind === "if") {
    const { subject, high, low }: If = body[0];
    if (high.length > 0 && low.length > 0) break;
    tests.push([subject, high.length > 0]);
    body = high.length > 0 ? high : low;
  }
  return { tests, body };
}

/** Whether a `case` chooses the next value of its own enum, and has no other `case` in its `default`. */
function isStateMachine(statement: Case): boolean {
  let [setsState, isNested] = [false, false];
  walk([statement], (inner) => {
    setsState ||= inner.kind === "assign" && inner.target.enumeration === statement.enumeration;
  });
  walk(statement.fallback, ({ kind }) => {
    isNested ||= kind === "case";
  });
  return setsState && !isNested;
}

class BlockPrinter {
  constructor(
    private readonly lines: Lines,
    private readonly printer: ExpressionPrinter,
    private readonly operator: string,
    private readonly origin: Origin | undefined,
  ) {}

  list(depth: number, statements: readonly Statement[]): void {
    for (const statement of statements) {
      if (statement.kind === "assign") this.assignment(depth, "", statement);
      else if (statement.kind === "if") this.ifChain(depth, statement);
      else this.case(depth, statement);
    }
  }

  private assignment(depth: number, prefix: string, { target, index, low, value }: Assignment): void {
    const { width, origin, args } = this.printer.nodes[value];
    const word = index === undefined ? "" : `[${this.printer.value(index)}]`;
    const left = target.name + word + partSelect(target.width, low, width);
    const right = this.printer.value(value, width === target.width ? target.enumeration : undefined);
    const source = (args.length > 0 ? origin : undefined) ?? target.origin;
    this.lines.add(depth, `${prefix}${left} ${this.operator} ${right};`, source);
  }

  private ifChain(depth: number, first: If): void {
    const branches: { head: string; body: readonly Statement[]; origin?: Origin }[] = [];
    let rest: readonly Statement[] = [first];
    while (rest.length === 1 && rest[0].kind === "if") {
      const { subject, high, low }: If = rest[0];
      const { tests, body } = guardsOf(rest);
      const hasElse = tests.length === 0;
      const test = this.printer.allOf(hasElse ? [[subject, true]] : tests);
      const head = `${branches.length > 0 ? "else " : ""}if (${test})`;
      branches.push({ head, body: hasElse ? high : body, origin: this.originOf(subject) });
      rest = hasElse ? low : [];
    }
    if (rest.length > 0) branches.push({ head: "else", body: rest });

    if (branches.every(({ body }) => soleAssignment(body))) {
      for (const { head, body } of branches) this.assignment(depth, `${head} `, body[0] as Assignment);
      return;
    }
    for (const [index, { head, body, origin }] of branches.entries()) {
      this.lines.add(depth, `${index > 0 ? "end " : ""}${head} begin`, origin);
      this.list(depth + 1, body);
    }
    this.lines.add(depth, "end");
  }

  private case(depth: number, statement: Case): void {
    const { subject, enumeration, arms, fallback } = statement;
    const { width } = this.printer.nodes[subject];
    const label = (key: bigint): string => this.printer.constant(width, key, enumeration);
    const sorted = [...arms].sort(([a], [b]) => Number(a - b));
    const others = fallback.length > 0 ? [...(enumeration?.encodings ?? [])].filter(([, key]) => !arms.has(key)) : [];
    // The last arm of a `match` is also its default. A state machine names every state all the same.
    const isRestated = others.length === 1 && isStateMachine(statement);
    const isComplete = isRestated && this.operator === "<=" && arms.size + 1 === 2 ** width;

    this.lines.add(depth, `case (${this.printer.value(subject)})`, this.originOf(subject));
    for (const [key, body] of sorted) if (body.length > 0) this.arm(depth + 1, label(key), body);
    if (isRestated) this.arm(depth + 1, label(others[0][1]), fallback);
    const idle = sorted.filter(([, body]) => body.length === 0);
    if (fallback.length > 0 && idle.length > 0) this.arm(depth + 1, idle.map(([key]) => label(key)).join(", "), []);
    const remark = !isRestated && others.length === 1 ? ` /* is ${legalName(others[0][0])} */` : "";
    this.arm(depth + 1, `default${remark}`, isComplete ? [] : fallback);
    this.lines.add(depth, "endcase");
  }

  private arm(depth: number, label: string, body: readonly Statement[]): void {
    const sole = soleAssignment(body);
    const { tests, body: inner } = guardsOf(body);
    const guarded = soleAssignment(inner);
    if (sole) {
      this.assignment(depth, `${label}: `, sole);
    } else if (guarded) {
      this.assignment(depth, `${label}: if (${this.printer.allOf(tests)}) `, guarded);
    } else if (body.length === 0) {
      this.lines.add(depth, `${label}: ;`);
    } else {
      this.lines.add(depth, `${label}: begin`);
      this.list(depth + 1, body);
      this.lines.add(depth, "end");
    }
  }

  private originOf(id: NodeId): Origin | undefined {
    return this.printer.nodes[id].origin ?? this.origin;
  }
}
