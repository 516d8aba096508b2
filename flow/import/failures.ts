/** Yosys's refusals, at the user's own lines. */
import { InputError } from "../../hdl/index.js";
import { sourceError } from "../sources/reader.js";
import { lastLines } from "../tools.js";
import type { Draft } from "./text/draft.js";
import type { PrintedText } from "./text/printed-text.js";

export function explainFailure(log: string, { tokens }: Draft, printed: PrintedText): InputError {
  const lines = log.split("\n");
  const line = lines.find((each) => each.includes(": error: ")) ?? lines.find((each) => each.includes("ERROR: "));
  const cause = line?.replace(/^.*?(ERROR|: error): /, "") ?? lastLines(log);
  const wayOut = /is not part of the design|unknown module/.test(cause) ? " Add the file that defines it." : "";
  const message = `Yosys cannot read this Verilog: ${cause}${wayOut}`;
  const [, row, column] = /design\.sv:(\d+)(?:[:.](\d+))?/.exec(line ?? "") ?? [];
  const token = tokens[printed.positionAt(Number(row), Number(column ?? 1)) ?? -1];
  return token ? sourceError(token, message) : new InputError(message);
}
