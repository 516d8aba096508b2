import { closeSync, constants, openSync, readSync, writeSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../hdl/index.js";
import { TemporaryFolder } from "../../host/files.js";
import { type ChildProcess, startProgram } from "../../host/processes.js";
import { runTool } from "../tools.js";

interface Ends {
  readonly child: ChildProcess;
  readonly input: number;
  readonly output: number;
}

const forgotten = new FinalizationRegistry<Ends>(closeEnds);

/**
 * A blocking, line-by-line talk with a program, since testbenches are synchronous. Node's own pipes never block, so
 * these are FIFOs.
 */
export class Channel {
  private ends: Ends | undefined;
  private readonly buffer = Buffer.allocUnsafe(2 ** 16);
  private text = "";

  constructor(program: string, args: readonly string[]) {
    if (process.platform === "win32") {
      throw new InputError("The icarus and verilator engines need Linux or macOS. On Windows, run them under WSL.");
    }
    const folder = new TemporaryFolder();
    const paths = [join(folder.path, "input"), join(folder.path, "output")];
    runTool("mkfifo", paths);
    const [input, output] = paths.map(openFifo);
    folder.remove();
    const child = startProgram(program, args, { stdio: [input.reader, output.writer, output.writer] });
    // A program that fails to start shows as the end of its output.
    child.on("error", () => undefined).unref();
    closeSync(input.reader);
    closeSync(output.writer);
    this.ends = { child, input: input.writer, output: output.reader };
    forgotten.register(this, this.ends, this);
  }

  send(text: string): void {
    const bytes = Buffer.from(text, "latin1");
    try {
      for (let done = 0; this.ends && done < bytes.length; ) done += writeSync(this.ends.input, bytes, done);
    } catch (error) {
      // The program has ended, and `receive` will find its last words.
      if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
    }
  }

  /** The next line, with a character for each byte, or nothing once the program has ended. */
  receive(): string | undefined {
    let end = this.text.indexOf("\n");
    while (end < 0) {
      const count = this.ends ? readSync(this.ends.output, this.buffer) : 0;
      if (count === 0) return undefined;
      const piece = this.buffer.toString("latin1", 0, count);
      if (piece.includes("\n")) end = this.text.length + piece.indexOf("\n");
      this.text += piece;
    }
    const line = this.text.slice(0, end);
    this.text = this.text.slice(end + 1);
    return line;
  }

  close(): void {
    if (this.ends) closeEnds(this.ends);
    this.ends = undefined;
    forgotten.unregister(this);
  }
}

/** Opening one end of a FIFO blocks until the other is open, so a reader that does not block goes first. */
function openFifo(path: string): { reader: number; writer: number } {
  const first = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const writer = openSync(path, constants.O_WRONLY);
  const reader = openSync(path, constants.O_RDONLY);
  closeSync(first);
  return { reader, writer };
}

function closeEnds({ child, input, output }: Ends): void {
  closeSync(input);
  closeSync(output);
  child.kill();
}
