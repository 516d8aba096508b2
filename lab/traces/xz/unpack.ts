import { statSync } from "node:fs";
import { findTool } from "../../../flow/tools.js";
import type { Chunks } from "../byte-reader.js";
import { unpackWithLibrary } from "./library.js";
import { unpackWithProgram } from "./program.js";

export const xzMagic: Buffer = Buffer.from("fd377a585a00", "hex");

/** Unpacks the bytes of `path`. The program is preferred: it knows the whole format, and works on another core. */
export function unpackXz(chunks: Chunks, path: string): Chunks {
  const xz = findTool("xz");
  if (!xz) return unpackWithLibrary(chunks);
  const canBeReopened = path !== "-" && !path.startsWith("/dev/") && statSync(path).isFile();
  return unpackWithProgram(xz, canBeReopened ? path : chunks);
}
