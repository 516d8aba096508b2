/** A task's or a function's variables keep their values from call to call. `read_verilog` starts them afresh. */
import { type Span, type Syntax, split } from "../../sources/outline.js";
import { nameIn } from "../../sources/tokens.js";
import { assignmentsIn } from "../text/assignments.js";
import type { Editable } from "../text/draft.js";
import { directedPortsOf, localsOf, loopVariables, namesIn } from "../text/signals.js";

export function warnOfStaticVariables(draft: Editable, subroutine: Syntax): void {
  const { tokens } = draft;
  if (tokens[subroutine.at + 1].text === "automatic") return;
  const isDeclaration = ({ keyword }: Syntax): boolean =>
    /^(input|output|inout|reg|logic|integer|int|bit)$/.test(keyword);
  const ports = directedPortsOf(tokens, subroutine);
  const outputs = ports.flatMap(({ name, direction }) => (direction === "output" && name) || []);
  const inputs = ports.filter(({ direction }) => direction !== "output").map(({ name }) => name);
  const targets = new Set(assignmentsIn(tokens, subroutine).map(({ position }) => position));
  const given = new Set([...inputs, ...loopVariables(tokens, subroutine)]);
  const locals = new Set([...localsOf(tokens, subroutine), ...outputs].filter((name) => !given.has(name)));

  const read = (span: Span | undefined, assigned: ReadonlySet<string>): void => {
    for (const position of span ? namesIn(tokens, span) : []) {
      const name = nameIn(tokens[position]);
      if (targets.has(position) || assigned.has(name) || !locals.delete(name)) continue;
      draft.warn(position, {
        code: "static-variable",
        message: `${name} may be read before it is assigned. A simulator takes its value from the last call; here it is 0.`,
        hint: `Assign it first, or declare it outside ${subroutine.name}.`,
      });
    }
  };
  /** Gives the variables that every way through a statement assigns. A loop is taken to run, and a case to be full. */
  const follow = (node: Syntax, before: ReadonlySet<string>): ReadonlySet<string> => {
    if (node.kind === "simple") {
      const isAssignment = split(tokens, node, "=").length > 1;
      if (isAssignment) read(node, before);
      // A task may set any of its arguments.
      const written = namesIn(tokens, node).filter((each) => (isAssignment ? targets.has(each) : !isDeclaration(node)));
      return new Set([...before, ...written.map((position) => nameIn(tokens[position]))]);
    }
    if (node.kind !== "if" && node.kind !== "case")
      return node.children.reduce((now, child) => follow(child, now), before);
    read(node.head, before);
    const arms = node.children.map((child) => follow(child, before));
    if (node.kind === "if" && arms.length === 1) return before;
    return new Set([...(arms[0] ?? before)].filter((name) => arms.every((arm) => arm.has(name))));
  };
  if (locals.size > 0) follow(subroutine, new Set());
}
