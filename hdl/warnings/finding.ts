import type { Fault } from "../design-error.js";
import type { SourceLocation } from "../source/origin.js";

/** What a check has found. Most are never shown, being waived or told already. */
export interface Finding extends Pick<Fault, "code"> {
  readonly location: SourceLocation | undefined;
  /** The other lines on which a comment waives it. */
  readonly involved: readonly SourceLocation[];
  /** Naming a signal parses its source, so this is put off. */
  explain(): Pick<Fault, "message" | "hint" | "related">;
}
