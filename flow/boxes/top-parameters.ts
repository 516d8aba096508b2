/** A box that is itself the top has no instance to carry its parameters, so they become the defaults in a tool's copy. */
import { InputError, settingLiteral } from "../../hdl/backend.js";
import { afterBrackets, type Span, type Syntax, split } from "../sources/outline.js";
import { nameIn } from "../sources/tokens.js";
import type { Box } from "./groups.js";
import type { Reading } from "./reading.js";

export function setDefaults(reading: Reading, unit: Syntax, { name: boxName, blackBox }: Box): void {
  const { tokens } = reading;
  const head = unit.head as Span;
  const hash = head.start + tokens.slice(head.start, head.end).findIndex(({ text }) => text === "#");
  const declarations = [
    ...(hash < head.start ? [] : [{ start: hash + 2, end: afterBrackets(tokens, hash + 1) - 1 }]),
    ...unit.children
      .filter(({ keyword }) => keyword === "parameter")
      .map(({ at, end }) => ({ start: at, end: end - 1 })),
  ].flatMap((list) => split(tokens, list, ","));
  const nameEnd = (declaration: Span): number => split(tokens, declaration, "=")[0].end;
  for (const [name, value] of Object.entries(blackBox.parameters)) {
    const declaration = declarations.find((each) => nameIn(tokens[nameEnd(each) - 1]) === name);
    if (!declaration) throw new InputError(`${boxName} has no parameter ${name}.`);
    const start = nameEnd(declaration) - 1;
    reading.replace({ start, end: declaration.end }, `${reading.textAt(start)} = ${settingLiteral(name, value)}`);
  }
}
