import { fstatSync } from "node:fs";
import { writeFully } from "../host/files.js";

/** Writes to standard output. Where that is a file, Node's own stream would drop what a short write leaves over. */
export function print(text: string): void {
  if (fstatSync(1).isFile()) writeFully(1, Buffer.from(text), "standard output");
  else process.stdout.write(text);
}
