/** The names of black boxes' files, and of their copies in a folder that tools will read. */

/** A name that needs no quoting in any script. */
export function plainName(name: string): string {
  return name.replace(/[^\w.]/g, "_");
}

export function isSystemVerilog(file: string): boolean {
  return /\.svh?$/i.test(file);
}

/** Whether it stays inside a folder, and needs no quoting. */
export function isPlainPath(path: string): boolean {
  return /^\w[\w.-]*(\/\w[\w.-]*)*$/.test(path);
}

export class FileNames {
  /** Some file systems ignore case. */
  private readonly used: Set<string>;

  constructor(taken: readonly string[]) {
    this.used = new Set(taken.map((name) => name.toLowerCase()));
  }

  claim(wanted: string): string {
    let name = wanted;
    while (this.used.has(name.toLowerCase())) name = `_${name}`;
    this.used.add(name.toLowerCase());
    return name;
  }
}
