import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { InputError } from "../../hdl/index.js";

const version = 1;

/** Results in a folder, one file each, named by the hash of all that they depend on. Many writers may share it. */
export class ResultStore {
  constructor(readonly folder: string) {}

  /** A file that is damaged counts as missing, so it is worked out again. */
  read<Result>(key: string): { result: Result; warnings: string[] } | undefined {
    const file = join(this.folder, `${key}.json`);
    if (!existsSync(file)) return undefined;
    try {
      const stored = JSON.parse(readFileSync(file, "utf8"));
      if (stored?.version > version)
        throw new InputError(`${file} is from a later Ferrite. Upgrade, or use another folder.`);
      return stored?.version === version ? stored : undefined;
    } catch (error) {
      if (error instanceof SyntaxError) return undefined;
      throw error;
    }
  }

  write(key: string, result: unknown, warnings: readonly string[]): void {
    mkdirSync(this.folder, { recursive: true });
    writeFileAtomic.sync(join(this.folder, `${key}.json`), JSON.stringify({ version, result, warnings }));
  }
}
