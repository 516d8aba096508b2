import { codeFrame, describeLocation } from "./source/code-frame.js";
import { libraryLineBehind, type SourceLocation } from "./source/origin.js";

/** One thing wrong with a design. */
export interface Fault {
  /** The kind of fault, such as `"too-wide"`. Unlike the wording, it will not change. */
  readonly code: string;
  readonly message: string;
  /** The way out. */
  readonly hint: string;
  readonly location?: SourceLocation;
  /** Other lines that take part, such as the hops of a loop. */
  readonly related?: readonly { readonly note: string; readonly location?: SourceLocation }[];
}

/** A fault in a design, as opposed to bad usage. The command prints it and exits with 1. */
export class DesignError extends Error {
  override readonly name: string = "DesignError";
  declare readonly faults: readonly Fault[];

  constructor(cause: string | readonly Fault[]) {
    const faults = typeof cause === "string" ? [] : distinct(cause).map(withLibraryLine);
    super(typeof cause === "string" ? cause : describeAll(faults));
    // Not enumerable, or Node would print each fault a second time under the message.
    Object.defineProperty(this, "faults", { value: faults });
  }
}

const mostShown = 20;

/** A generator's loop repeats its faults. */
function distinct(faults: readonly Fault[]): Fault[] {
  return [...new Map(faults.map((fault) => [JSON.stringify([fault.message, fault.location]), fault])).values()];
}

function withLibraryLine(fault: Fault): Fault {
  const location = libraryLineBehind(fault.location);
  const { related = [] } = fault;
  // A fault passes through here again when it joins another error.
  if (!location || related.some((each) => each.location === location)) return fault;
  return { ...fault, related: [...related, { note: "It arises in the library", location }] };
}

function describeAll(faults: readonly Fault[]): string {
  const parts = faults.slice(0, mostShown).map(describe);
  if (faults.length > 1) parts.unshift(`The design has ${faults.length} faults.`);
  if (faults.length > mostShown) parts.push(`${faults.length - mostShown} more are not shown.`);
  return parts.join("\n\n");
}

function describe({ message, hint, location, related = [] }: Fault): string {
  return [
    location ? `${describeLocation(location)}: ${message}` : message,
    location && codeFrame(location),
    ...related.map((each) => `  ${each.note}${each.location ? ` (${describeLocation(each.location)})` : ""}`),
    hint,
  ]
    .filter(Boolean)
    .join("\n");
}
