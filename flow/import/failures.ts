/** Yosys's refusals and warnings, at the user's own lines. */
import { InputError } from "../../hdl/index.js";
import { isSystemVerilog } from "../black-box-files.js";
import { sourceError } from "../sources/reader.js";
import { lastLines } from "../tools.js";
import { availableFrontEnds } from "./front-ends.js";
import type { Reading } from "./readings.js";
import type { Draft } from "./text/draft.js";
import { isNewKeyword } from "./text/keywords.js";
import type { PrintedText } from "./text/printed-text.js";

const opening = "Yosys cannot read this Verilog:";
const missingModule = /is not part of the design|unknown module/;

export function explainFailure(log: string, { tokens }: Draft, printed: PrintedText): InputError {
  const lines = log.split("\n");
  const line = lines.find((each) => each.includes(": error: ")) ?? lines.find((each) => each.includes("ERROR: "));
  const cause = line?.replace(/^.*?(ERROR|: error): /, "").replace(/ at design\.sv:[-\d.]+/, "") ?? lastLines(log);
  const missing = /(?:Module `\\|unknown module ')([^']+)'/.exec(missingModule.test(cause) ? cause : "")?.[1];
  const message = missing
    ? `There is no module ${missing}. Add the file that defines it.`
    : `${opening} ${cause.replace(/[.!]?$/, ".")}`;
  const token = tokens[positionIn(line ?? "", printed) ?? -1] ?? tokens.find(({ text }) => text === missing);
  return token ? sourceError(token, message) : new InputError(message);
}

/** Where the text may be SystemVerilog, and the Yosys on PATH reads little of that. */
export function withInstallAdvice(error: InputError, reading: Reading | undefined): InputError {
  const hasSlang = availableFrontEnds().some(({ name }) => name === "slang");
  if (hasSlang || !reading || !error.message.includes(opening)) return error;
  const isNew = reading.tokens.some((token) => isSystemVerilog(token.file) || isNewKeyword(token));
  const need = isNew ? "This Yosys reads little SystemVerilog." : "If Icarus or Verilator takes it, a newer Yosys may.";
  return new InputError(
    `${error.message}\n${need} Install one that has read_slang, with \`micromamba install -c conda-forge yosys\`, and put it first on PATH.`,
  );
}

/** The token at the first place that a line of Yosys's log names. */
export function positionIn(line: string, printed: PrintedText): number | undefined {
  const [, row, column] = /design\.sv:(\d+)(?:[:.](\d+))?/.exec(line) ?? [];
  return printed.positionAt(Number(row), Number(column ?? 1));
}
