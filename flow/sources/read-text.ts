import { readFileSync } from "node:fs";
import { InputError } from "../../hdl/backend.js";
import { fileProblem } from "../../host/file-problems.js";
import { noteInput } from "../../host/inputs.js";

/** A user's file, without its byte order mark. */
export function readText(file: string): string {
  let text: string;
  try {
    text = readFileSync(file, "utf8");
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === "ENOENT" ? "there is no such file" : (fileProblem(error) ?? message);
    throw new InputError(`${file} cannot be read: ${cause}.`);
  }
  noteInput(file);
  return text.replace(/^\uFEFF/, "");
}
