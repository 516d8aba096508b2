import { InputError } from "../../../hdl/index.js";
import {
  deepestLoop,
  Instruction,
  lastGeneralRegister,
  Operation,
  type OperationName,
  withoutResult,
} from "./instructions.js";

type Fields = Partial<Record<keyof typeof Instruction.fields, number>>;
type Operand = "rd" | "A" | "B" | "length";

interface Statement {
  readonly text: string;
  readonly refuse: (cause: string) => never;
}

const operandLists: Partial<Record<OperationName, readonly Operand[]>> = {
  HALT: [],
  MOV: ["rd", "B"],
  DIV: ["A", "B"],
  BZ: ["A", "B"],
  BNZ: ["A", "B"],
  LOOP: ["B", "length"],
};
const flagFields: Readonly<Record<string, keyof Fields>> = { p: "popsPixel", h: "popsHistogram", x: "toX", y: "toY" };

/**
 * Turns a program for `PixelCore` into its words. Instructions end at a `;` or at the end of a line, `#` and `//` start
 * a comment, and `name:` is a label, which may stand for a branch's target or for the place just after a loop's body.
 */
export function assemblePixelProgram(source: string, { file = "program" }: { file?: string } = {}): number[] {
  const labels = new Map<string, number>();
  const statements: Statement[] = [];
  for (const [index, line] of source
    .replace(/^\uFEFF/, "")
    .split(/\r\n?|\n/)
    .entries()) {
    for (const part of line.replace(/(#|\/\/).*/, "").split(";")) {
      const refuse = (cause: string): never => {
        throw new InputError(`${file}:${index + 1}: in "${part.trim()}": ${cause}`);
      };
      const [, label, text] = part.trim().match(/^(?:([a-z_]\w*)\s*:\s*)?(.*)$/is) ?? [];
      if (labels.has(label) || /^r\d+$/i.test(label ?? "")) refuse(`the label "${label}" is taken. Rename it.`);
      if (label) labels.set(label, statements.length);
      if (text) statements.push({ text, refuse });
    }
  }
  const program = statements.map((statement, place) => parse(statement, place, labels));
  checkLoops(program, statements);
  return program.map(encode);
}

function parse({ text, refuse }: Statement, place: number, labels: ReadonlyMap<string, number>): Fields {
  const [head] = text.split(/\s/);
  const [mnemonic, ...flags] = head.toLowerCase().split(".");
  const name = Operation.names.find((each) => each === mnemonic.toUpperCase());
  if (!name) return refuse(`there is no such operation. Use one of ${Operation.names.join(", ")}.`);
  const fields: Fields = { operation: Operation.names.indexOf(name) };
  for (const flag of flags) {
    if (!Object.hasOwn(flagFields, flag)) refuse(`there is no flag .${flag}. Use .p, .h, .x or .y.`);
    fields[flagFields[flag]] = 1;
  }
  if ((fields.toX || fields.toY) && withoutResult.includes(name))
    refuse(`${name} has no result to send. Remove .x and .y.`);

  const wanted = operandLists[name] ?? ["rd", "A", "B"];
  const given =
    text.length > head.length
      ? text
          .slice(head.length)
          .split(",")
          .map((word) => word.trim())
      : [];
  if (given.length !== wanted.length) refuse(`${name} takes ${wanted.join(", ") || "no operands"}.`);
  const register = (word: string, highest: number): number => {
    const number = Number(word.match(/^r(\d+)$/i)?.[1]);
    return number <= highest ? number : refuse(`"${word}" must be a register from r0 to r${highest}.`);
  };
  const constant = (word: string, [lowest, highest]: readonly number[], labelBase: number, hint: string): number => {
    const [, sign, digits] = word.match(/^([+-]?)(\d+|0x[\da-f]+|0b[01]+)$/i) ?? [];
    const number = digits ? Number(digits) * Number(`${sign}1`) : (labels.get(word) ?? Number.NaN) - labelBase;
    if (Number.isNaN(number)) refuse(`"${word}" is no number, and no label of this program.`);
    return number >= lowest && number <= highest
      ? number
      : refuse(`${number} is outside ${lowest} to ${highest}. ${hint}`);
  };
  for (const [index, word] of given.entries()) {
    if (wanted[index] === "rd") fields.destination = register(word, lastGeneralRegister);
    else if (wanted[index] === "A") fields.a = register(word, 31);
    else if (wanted[index] === "length") {
      const length = constant(word, [1, 1023], place + 1, "It counts the instructions in the loop's body.");
      Object.assign(fields, { destination: length >> 5, a: length & 31 });
    } else if (/^r\d+$/i.test(word)) fields.b = register(word, 31);
    else {
      const range = name === "SHI" ? [-2048, 4095] : name === "LOOP" ? [0, 2047] : [-2048, 2047];
      Object.assign(fields, {
        immediate: 1,
        b: constant(word, range, 0, "Build it in a register with MOV and SHI.") & 0xfff,
      });
    }
  }
  return fields;
}

/** The rules that the hardware relies on, and does not check. A branch through a register cannot be checked here. */
function checkLoops(program: readonly Fields[], statements: readonly Statement[]): void {
  const nameAt = (place: number): OperationName => Operation.names[program[place].operation ?? 0];
  const open: number[] = [];
  // The last place of the innermost body around each instruction, which tells the bodies apart.
  const bodyEnds = program.map(({ destination = 0, a = 0 }, place) => {
    while (place > (open.at(-1) ?? place)) open.pop();
    const around = open.at(-1);
    if (nameAt(place) !== "LOOP") return around;
    const { refuse } = statements[place];
    const end = place + destination * 32 + a;
    if (open.length === deepestLoop) refuse(`loops nest only ${deepestLoop} deep. Unroll one, or count with BNZ.`);
    if (end >= program.length)
      refuse(`the body runs past the end of the program, where ${program.length - place - 1} instructions follow.`);
    if (around !== undefined && end >= around)
      refuse("an inner body must end before the outer one does. Put MOV r0,r0 after it.");
    open.push(end);
    return around;
  });
  for (const [place, { immediate, b = 0 }] of program.entries()) {
    if (nameAt(place) !== "BZ" && nameAt(place) !== "BNZ") continue;
    const { refuse } = statements[place];
    if (bodyEnds[place] === place) refuse("a branch cannot end a loop's body. Put MOV r0,r0 after it.");
    if (immediate && bodyEnds[b] !== bodyEnds[place])
      refuse("a branch cannot enter or leave a loop's body. Branch within it.");
  }
}

function encode(fields: Fields): number {
  const layout = Object.entries(Instruction.fields).toReversed();
  return layout.reduce((word, [name, { width }]) => word * 2 ** width + (fields[name as keyof Fields] ?? 0), 0);
}
