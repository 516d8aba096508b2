import { activeBuilder } from "../elaboration/builder.js";
import { callsOf, isInLibrary } from "./stack.js";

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

/** A capture costs about 3 µs, and a third of one more for each frame. */
const helperFrames = 16;
const framesInArm = 7;
const mostFrames = 72;
const libraryLines = new WeakMap<SourceLocation, SourceLocation>();

/** Records up to `depth` calls, leaving out `entry` and all that it called. By default, enough to reach the body. */
export function captureOrigin(entry: (...args: never[]) => unknown, depth: number = framesToBody()): Origin {
  const limit = Error.stackTraceLimit;
  const origin: Origin = {};
  Error.stackTraceLimit = depth;
  Error.captureStackTrace(origin, entry);
  Error.stackTraceLimit = limit;
  return origin;
}

function framesToBody(): number {
  let frames = helperFrames;
  for (let block = activeBuilder()?.block; block?.parent && frames < mostFrames; block = block.parent) {
    frames += framesInArm;
  }
  return frames;
}

/** Every line on the way to an origin, innermost first, the library's too. */
export function callers(origin: Origin | undefined): SourceLocation[] {
  return origin ? callsOf(origin).map(({ location }) => location) : [];
}

/** The very line that made a declaration or statement, even in the library. Costs tens of microseconds at first. */
export function innermost(origin: Origin | undefined): SourceLocation | undefined {
  return callers(origin)[0];
}

/** The user's own line: the first outside the library that led to one of these origins, or else the innermost. */
export function locate(...origins: readonly (Origin | undefined)[]): SourceLocation | undefined {
  const given = origins.filter((origin) => origin !== undefined);
  const inner = innermost(given[0]);
  for (const origin of given) {
    const own = callers(origin).find((location) => !isInLibrary(location));
    if (!own) continue;
    if (!inner || own === inner) return own;
    const location = { ...own };
    libraryLines.set(location, inner);
    return location;
  }
  return inner;
}

/** The library's line that `locate` passed over on its way to this one. */
export function libraryLineBehind(location: SourceLocation | undefined): SourceLocation | undefined {
  return location && libraryLines.get(location);
}
