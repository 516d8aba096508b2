import { isAbsolute, relative } from "node:path";
import { codeFrame, type SourceLocation } from "../hdl/backend.js";

/** A running design did the wrong thing: a failed `expect`, `assert` or handshake, or a wait that never ended. */
export class SimulationError extends Error {
  override readonly name: string = "SimulationError";
  /** The line of the test or the design that asked for what did not hold. */
  readonly location?: SourceLocation;
}

/** `file:line`, relative to the working folder where the file is inside it. */
export function spellLocation({ file, line }: SourceLocation): string {
  const inside = relative(process.cwd(), file);
  return `${inside.startsWith("..") || isAbsolute(inside) ? file : inside}:${line}`;
}

/** An error with what happened, then the line that asked for it, then the cycles that led there. */
export function failure(message: string, at: SourceLocation | undefined, waveform: string): SimulationError {
  const place = at && [`  at ${spellLocation(at)}`, codeFrame(at)].filter(Boolean).join("\n");
  const text = [[message, place].filter(Boolean).join("\n"), waveform].filter(Boolean).join("\n\n");
  return Object.assign(new SimulationError(text), { location: at });
}
