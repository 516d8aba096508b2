/** A position in a file, or in the text that a macro gave. */
import { InputError, type SourceLocation } from "../../hdl/backend.js";
import { spellLocation } from "../../sim/errors.js";
import { type Lexeme, lexemeAt } from "./tokens.js";

/** A fault in a user's Verilog. */
export class SourceError extends InputError {
  declare readonly location: SourceLocation;
  declare readonly reason: string;

  constructor({ file, line, column }: SourceLocation, reason: string) {
    const location = { file, line, column };
    super(`${spellLocation(location)}: ${reason}`);
    // Not enumerable, or Node would print them again under the message.
    Object.defineProperties(this, { location: { value: location }, reason: { value: reason } });
  }
}

export function sourceError(location: SourceLocation, reason: string): SourceError {
  return new SourceError(location, reason);
}

export class Reader {
  private position = 0;
  private line = 1;
  private lineStart = 0;

  /** `use` is where the macro was used, if this is a macro's text. */
  constructor(
    readonly file: string,
    private readonly text: string,
    readonly use?: SourceLocation,
  ) {}

  get isAtEnd(): boolean {
    return this.position >= this.text.length;
  }

  get location(): SourceLocation {
    return this.use ?? { file: this.file, line: this.line, column: this.position - this.lineStart + 1 };
  }

  next(): { kind: Lexeme; text: string } {
    const lexeme = lexemeAt(this.text, this.position);
    this.pass(lexeme.text);
    return lexeme;
  }

  /** Takes what a sticky pattern matches here, if it does. */
  take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text) ?? undefined;
    if (match) this.pass(match[0]);
    return match;
  }

  private pass(text: string): void {
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) {
      this.line++;
      this.lineStart = this.position + end + 1;
    }
    this.position += text.length;
  }
}
