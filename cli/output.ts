import { existsSync, readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { type Contents, checkWritable, writeTogether } from "../host/files.js";
import { isInput } from "../host/inputs.js";
import { UsageError } from "./failure.js";
import { type FileKind, kindOf, kindOfFile } from "./marks.js";
import { print } from "./print.js";

/** Prints a command's result: its data under `--json`, and otherwise its text. */
export function printResult(json: boolean, data: unknown, text: () => string): void {
  print(`${json ? JSON.stringify(data, null, 2) : text()}\n`);
}

/** A remark that is no part of the result. */
export function warn(message: string): void {
  process.stderr.write(`warning: ${message}\n`);
}

/** What this command has said that it will write. */
const planned = new Map<string, FileKind | undefined>();

/**
 * Refuses, before the work, an output that could not be written after it. Without `force`, only our own file of the
 * same kind is replaced, and none where there is no kind. An input never is.
 */
export function checkOutput(path: string, kind: FileKind | undefined, force: boolean): void {
  const place = resolve(path);
  if (planned.has(place) && planned.get(place) !== kind) {
    throw new UsageError(`${path} is named for two outputs. Give each a file of its own.`);
  }
  planned.set(place, kind);
  checkWritable(path);
  if (isInput(path)) throw new UsageError(`${path} is an input of this command. Choose another place for the output.`);
  if (force || !existsSync(path)) return;
  const found = kindOfFile(path);
  if (kind !== undefined && found === kind) return;
  const cause = found ? "is another kind of file" : "does not begin with Ferrite's mark";
  throw new UsageError(`${path} exists${kind ? `, and ${cause}` : ""}. Move it, or pass --force to overwrite it.`);
}

/** Writes a whole file or nothing, under the rules of `checkOutput`. */
export function writeOutput(path: string, contents: Contents, force: boolean): void {
  checkOutput(path, kindOf(contents), force);
  writeTogether({ [path]: contents });
}

/** Writes several files by path, or none of them. One that is right already is left alone, for the sake of `make`. */
export function writeOutputs(files: Readonly<Record<string, Contents>>, force: boolean): void {
  const changed = Object.entries(files).filter(([path, contents]) => !holds(path, Buffer.from(contents)));
  for (const [path, contents] of changed) checkOutput(path, kindOf(contents), force);
  writeTogether(Object.fromEntries(changed));
}

function holds(path: string, bytes: Buffer): boolean {
  if (!existsSync(path)) return false;
  const status = statSync(path);
  return status.isFile() && status.size === bytes.length && readFileSync(path).equals(bytes);
}
