import { readFileSync } from "node:fs";
import { DesignError, emitVerilog } from "ferrite-hdl";

/** Each fault of a design: its code, its message and the text of the line that it points to. */
export function faultsOf(module) {
  try {
    emitVerilog(module);
    return [];
  } catch (error) {
    if (!(error instanceof DesignError)) throw error;
    return error.faults.map(({ code, message, location }) => ({
      code,
      message,
      line: readFileSync(location.file, "utf8").split("\n")[location.line - 1].trim(),
    }));
  }
}
