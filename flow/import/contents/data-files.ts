/** What `$readmemh` and `$readmemb` do with a file (IEEE 1800-2017, 21.4). As in a simulator, a flaw in it only warns. */
import { readFileSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { type Fault, largestMemoryFile, memoryFileText, readmemTokens, show } from "../../../hdl/backend.js";
import { fileProblem } from "../../../host/file-problems.js";
import { noteInput } from "../../../host/inputs.js";
import { firstFileIn } from "../../sources/find-file.js";
import type { Draft } from "../text/draft.js";

/** One call. */
export interface Request {
  readonly position: number;
  readonly file: string;
  /** The first and last addresses, as far as they are given. */
  readonly range: readonly number[];
  readonly isHexadecimal: boolean;
}

/** The array that is loaded. */
export interface Extent {
  readonly name: string;
  readonly low: number;
  readonly high: number;
  /** How many words an address has, which is more than one where there are further dimensions. */
  readonly wordsEach: number;
  readonly width: number;
}

const longestShown = 40;

/** The string in a value. A parameter that is wider than its string has zeros in front. */
export function textOf(value: bigint): string {
  const digits = value.toString(16);
  return Buffer.from(digits.length % 2 > 0 ? `0${digits}` : digits, "hex")
    .toString()
    .replaceAll("\0", "");
}

export class DataFiles {
  private readonly said = new Set<string>();

  constructor(private readonly draft: Draft) {}

  /** `put` gets each word, and its distance from the array's first. */
  load(request: Request, extent: Extent, put: (offset: number, word: bigint) => void): void {
    const { position, file, range, isHexadecimal } = request;
    const { name, low, high, wordsEach, width } = extent;
    const warn = (message: string, hint: string): void => this.warn(position, { code: "data-file", message, hint });
    if (file === "") {
      warn(
        `The file's name is empty, so nothing is loaded into ${name}.`,
        'Give a name, or load only if it is not "".',
      );
      return;
    }
    const path = this.find(request);
    const [start = low, finish = high] = range;
    const [lowest, highest] = [Math.min(start, finish), Math.max(start, finish)];
    if (lowest < low || highest > high) {
      const cause = `The addresses ${start} to ${finish} are not all in ${name}, which has ${low} to ${high}`;
      warn(`${cause}, so nothing is loaded.`, "Correct the first and last addresses.");
      return;
    }
    const digit = isHexadecimal ? /^[\da-f]+$/i : /^[01]+$/;
    const prefix = isHexadecimal ? "0x" : "0b";
    const stride = start <= finish ? 1 : -1;
    let [address, inner, isCut, isEmpty] = [start, 0, false, true];
    for (const { token, line } of readmemTokens(this.read(path, position))) {
      const stop = (cause: string, hint: string): void => warn(`${path}:${line}: ${cause} Loading stops here.`, hint);
      if (token.startsWith("@")) {
        [address, inner] = [
          /^@[\da-f][\da-f_]*$/i.test(token) ? Number(`0x${token.slice(1).replaceAll("_", "")}`) : Number.NaN,
          0,
        ];
        if (address >= lowest && address <= highest) continue;
        stop(
          `${shown(token)} is none of the addresses ${lowest} to ${highest} of ${name}.`,
          "An address is hexadecimal, and counts words.",
        );
        return;
      }
      const digits = digit.test(token) ? token : token.replaceAll("_", "").replace(/[xz?]/gi, "0");
      if (!digit.test(digits)) {
        const hint =
          "Write bare words with spaces or line ends between them, @ before an address, and // before a comment.";
        stop(`${shown(token)} is not a ${isHexadecimal ? "hexadecimal" : "binary"} number.`, hint);
        return;
      }
      if (address < lowest || address > highest) {
        stop(
          `The addresses ${start} to ${finish} of ${name} have no room for this word.`,
          "Make the memory larger, or the file shorter.",
        );
        return;
      }
      const given = BigInt(prefix + digits);
      const word = BigInt.asUintN(width, given);
      if (word !== given && !isCut) {
        warn(
          `${path}:${line}: ${shown(token)} is cut to the ${width} bits of a word of ${name}.`,
          "Write the file with words of that width.",
        );
      }
      isCut ||= word !== given;
      isEmpty = false;
      put((address - low) * wordsEach + inner, word);
      if (++inner === wordsEach) [address, inner] = [address + stride, 0];
    }
    if (isEmpty) warn(`${path} has no words, so nothing is loaded into ${name}.`, "Build the file again.");
  }

  /** In the working folder first, where a simulator looks. */
  locate({ position, file }: Pick<Request, "position" | "file">): string | undefined {
    const { tokens, sources } = this.draft;
    const folders = [".", dirname(tokens[position].file), ...sources.includeFolders];
    return firstFileIn(file, folders);
  }

  find(request: Pick<Request, "position" | "file">): string {
    const { position, file } = request;
    const path = this.locate(request);
    if (!path) {
      const cause = `There is no file ${file} to load, in the working folder, beside the sources or in an include folder.`;
      this.draft.refuse(position, `${cause} Build it, or give its folder in \`includeFolders\` or with --include.`);
    }
    const other = this.draft.dataFiles.get(file) ?? path;
    if (other !== path) {
      const message = `${file} is ${path} here, but ${other} elsewhere, and other tools get only that one.`;
      this.warn(position, { code: "data-file", message, hint: "Give the two files different names." });
    }
    this.draft.dataFiles.set(file, other);
    noteInput(path);
    return path;
  }

  read(path: string, position: number): string {
    let problem = `it is over the limit of ${largestMemoryFile / 2 ** 20} MiB`;
    try {
      if (statSync(path).size <= largestMemoryFile) return memoryFileText(readFileSync(path));
    } catch (error) {
      problem = fileProblem(error) ?? (error as Error).message;
    }
    return this.draft.refuse(position, `${path} cannot be read: ${problem}.`);
  }

  /** Once, however many instances load the file. */
  private warn(position: number, warning: Omit<Fault, "location">): void {
    const key = `${position} ${warning.message}`;
    if (!this.said.has(key)) this.draft.warn(position, warning);
    this.said.add(key);
  }
}

function shown(token: string): string {
  return show(token.length > longestShown ? `${token.slice(0, longestShown)}...` : token);
}
