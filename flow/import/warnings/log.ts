/** Those of Yosys's warnings that mean a difference from a simulator. */
import { type Span, split, walk } from "../../sources/outline.js";
import { nameIn } from "../../sources/tokens.js";
import { positionIn } from "../failures.js";
import type { Draft } from "../text/draft.js";
import type { PrintedText } from "../text/printed-text.js";
import { declaredBy, instancesIn, portsOf } from "../text/units.js";

export function warnOfLog(log: string, draft: Draft, printed: PrintedText): void {
  const lines = [...new Set(log.split("\n"))];
  warnOfUndeclared(lines, draft, printed);
  warnOfWidened(lines, draft);
}

/** `read_verilog` makes a wire of any name that it does not know, and that includes a path into an instance. */
function warnOfUndeclared(lines: readonly string[], draft: Draft, printed: PrintedText): void {
  let legal: ReadonlySet<string> | undefined;
  for (const line of lines) {
    const name = /Identifier `\\(.*)' is implicitly declared/.exec(line)?.[1];
    const position = positionIn(line, printed);
    if (name === undefined || position === undefined) continue;
    legal ??= mayBeImplicit(draft);
    if (legal.has(name) || legal.has(`${/^[^.[]*/.exec(name)}.`)) continue;
    draft.warn(position, {
      code: "unknown-name",
      message: `Yosys's read_verilog finds no ${name}, and takes it for a wire of one bit that nothing else knows.`,
      hint: name.includes(".") ? "Bring it out through a port, or install a Yosys that has read_slang." : "Declare it.",
    });
  }
}

/** The language declares a name that is connected to a port, or that an `assign` drives. `bus.` stands for an interface's signals. */
function mayBeImplicit({ tokens, items }: Draft): Set<string> {
  const driven = Array.from(walk(items), ([node]) => node)
    .filter(({ keyword }) => keyword === "assign")
    .flatMap((node) => split(tokens, node, ","))
    .map((part) => split(tokens, part, "=")[0]);
  const instances = instancesIn(tokens, items);
  const spans = [...driven, ...instances.flatMap(({ connections }) => connections)];
  const interfaces = new Set(items.filter(({ keyword }) => keyword === "interface").map(({ name }) => name));
  const ports = items
    .flatMap((unit) => portsOf(tokens, unit))
    .filter(({ start }) => interfaces.has(tokens[start].text));
  return new Set([
    ...spans.flatMap(({ start, end }) => tokens.slice(start, end).map(nameIn)),
    ...instances.filter(({ module }) => interfaces.has(module)).map(({ name }) => `${name}.`),
    ...ports.map((port) => `${declaredBy(tokens, port)}.`),
  ]);
}

/** For a sum that goes to a wider port, Icarus and `read_verilog` drop the carry, while the standard keeps it. */
function warnOfWidened(lines: readonly string[], draft: Draft): void {
  const { tokens, items } = draft;
  const resized = lines.flatMap((line) => {
    const [, instance, port, from, to] =
      /Resizing cell port .*\.([^.]+)\.([^.]+) from (\d+) bits to (\d+)/.exec(line) ?? [];
    return Number(from) < Number(to) ? { instance, port } : [];
  });
  if (resized.length === 0) return;
  const canGrow = (connection: Span): boolean => {
    const isNamed = tokens[connection.start]?.text === ".";
    const value = isNamed ? { start: connection.start + 3, end: connection.end - 1 } : connection;
    const hasOnly = (...operators: string[]): boolean => split(tokens, value, ...operators).length === 1;
    return !hasOnly("+", "-", "*", "<<", "<<<", "~") && hasOnly("==", "!=", "<", ">", "<=", ">=", "&&", "||");
  };
  for (const { name, connections } of instancesIn(tokens, items)) {
    const ports = resized.filter(({ instance }) => instance === name).map(({ port }) => port);
    for (const connection of connections.filter(canGrow)) {
      const { start } = connection;
      const isResized = tokens[start].text === "." ? ports.includes(nameIn(tokens[start + 1])) : ports.length > 0;
      if (!isResized) continue;
      draft.warn(start, {
        code: "narrow-connection",
        message:
          "This expression is narrower than its port. Simulators disagree on whether it is widened before it is worked out, or after.",
        hint: "Give it a wire of the port's width.",
      });
    }
  }
}
