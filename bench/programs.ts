import { spawn, spawnSync } from "node:child_process";
import { createInterface } from "node:readline";
import { InputError } from "ferrite-hdl";
import { ToolError } from "ferrite-hdl/flow";

/** Runs a program to its end, and returns what it printed. */
export function run(program: string, args: readonly string[], input?: string): string {
  const { error, status, stdout, stderr } = spawnSync(program, args, { encoding: "utf8", input, maxBuffer: 2 ** 28 });
  if (error) throw new InputError(`The benchmark needs ${program} on PATH: ${error.message}`);
  if (status !== 0) throw new ToolError(`${program} failed:\n${(stderr || stdout).trimEnd().slice(-4000)}`);
  return stdout;
}

/** A program that answers each line with one that starts with `result`. */
export interface Conversation {
  /** The words of the answer, after the first. */
  ask(line: string): Promise<string[]>;
  close(): void;
}

export function converse(program: string, args: readonly string[]): Conversation {
  const child = spawn(program, args, { stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async ask(line) {
      child.stdin.write(`${line}\n`);
      for (let next = await lines.next(); !next.done; next = await lines.next()) {
        const [first, ...rest] = next.value.trim().split(/\s+/);
        if (first === "result") return rest;
      }
      throw new ToolError(`${program} ended early. A design that calls $finish or $stop cannot be timed.`);
    },
    close: () => child.kill("SIGKILL"),
  };
}
