import { existsSync } from "node:fs";
import { dirname, sep } from "node:path";
import querystring from "node:querystring";
import { fileURLToPath } from "node:url";

/** A place in a source file. Lines and columns count from 1. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** The calls that led to a declaration or statement. V8 turns them into text only when `stack` is read. */
export interface Origin {
  readonly stack?: string;
}

const languageFolder: string = dirname(dirname(fileURLToPath(import.meta.url))) + sep;
const framePattern = /^\s*at (?:async )?(?:[^(]*? \()?((?:file:|\/|[A-Za-z]:[\\/]).*):(\d+):(\d+)\)?$/;
const parsed = new WeakMap<Origin, readonly SourceLocation[]>();

/** Records up to `depth` calls, leaving out `entry` and all that it called. */
export function captureOrigin(entry: (...args: never[]) => unknown, depth = 4): Origin {
  const limit = Error.stackTraceLimit;
  const origin: Origin = {};
  Error.stackTraceLimit = depth;
  Error.captureStackTrace(origin, entry);
  Error.stackTraceLimit = limit;
  return origin;
}

/** The calls made by code outside the language itself, innermost first, up to the enclosing callback or body. */
export function callers(origin: Origin | undefined): readonly SourceLocation[] {
  if (!origin) return [];
  let locations = parsed.get(origin);
  if (!locations) {
    locations = parseStack(String(origin.stack ?? ""));
    parsed.set(origin, locations);
  }
  return locations;
}

/** The line that made a declaration or statement. Costs some tens of microseconds the first time. */
export function locate(origin: Origin | undefined): SourceLocation | undefined {
  return callers(origin)[0];
}

/** Where one loader's source map feeds another's, a path keeps the escapes of its URL. */
function pathOf(name: string): string {
  if (name.startsWith("file:")) return fileURLToPath(name);
  return /%[\dA-F]{2}/.test(name) && !existsSync(name) ? querystring.unescape(name) : name;
}

function parseStack(stack: string): SourceLocation[] {
  const locations: SourceLocation[] = [];
  for (const frame of stack.split("\n")) {
    const found = framePattern.exec(frame);
    if (!found) continue;
    const file = pathOf(found[1]);
    if (!file.startsWith(languageFolder)) locations.push({ file, line: Number(found[2]), column: Number(found[3]) });
    else if (locations.length > 0) break;
  }
  return locations;
}
