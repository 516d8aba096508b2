/** Reads a simulator's value change dump (IEEE 1364-2005, clause 18), which may be larger than memory. */
import { closeSync, openSync, readSync } from "node:fs";

export interface Variable {
  /** From the root, with dots. */
  readonly path: string;
  readonly width: number;
  readonly code: string;
  readonly isInteger: boolean;
}

export class Dump {
  readonly variables: Variable[] = [];
  private readonly descriptor: number;
  private readonly buffer = Buffer.allocUnsafe(2 ** 20);
  private text = "";
  private position = 0;

  constructor(file: string) {
    this.descriptor = openSync(file, "r");
    const scopes: { kind: string; name: string }[] = [];
    for (let line = this.nextLine(); line !== undefined && !line.includes("$enddefinitions"); line = this.nextLine()) {
      const [command, kind, ...fields] = line.trim().split(/\s+/);
      if (command === "$scope") scopes.push({ kind, name: unescaped(fields[0]) });
      if (command === "$upscope") scopes.pop();
      // A subroutine's variables are shared by all its calls, so no signal stands for one.
      if (command !== "$var" || scopes.some((scope) => scope.kind === "function" || scope.kind === "task")) continue;
      const [width, code, name] = fields;
      const path = [...scopes.map((scope) => scope.name), unescaped(name)].join(".");
      this.variables.push({ path, width: Number(width), code, isInteger: kind === "integer" });
    }
  }

  /** Tells of each change up to and including the next one of `lastCode`. Returns whether there was one. */
  readUntil(lastCode: string, onChange: (code: string, digits: string) => void): boolean {
    for (let line = this.nextLine(); line !== undefined; line = this.nextLine()) {
      if (line === "" || line[0] === "#" || line[0] === "$" || line[0] === "r") continue;
      const space = line[0] === "b" ? line.indexOf(" ") : 0;
      const code = line.slice(space + 1);
      const digits = space > 0 ? line.slice(1, space) : line[0];
      // A dump begins with every variable's first value.
      if (code !== lastCode) onChange(code, digits);
      else if (digits.includes("1")) return true;
    }
    return false;
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private nextLine(): string | undefined {
    let end = this.text.indexOf("\n", this.position);
    while (end < 0) {
      const count = readSync(this.descriptor, this.buffer);
      if (count === 0) return undefined;
      this.text = this.text.slice(this.position) + this.buffer.toString("latin1", 0, count);
      this.position = 0;
      end = this.text.indexOf("\n");
    }
    const line = this.text.slice(this.position, end);
    this.position = end + 1;
    return line;
  }
}

function unescaped(name: string): string {
  return name.replace(/^\\/, "");
}
