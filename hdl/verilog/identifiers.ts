import { InputError } from "../input-error.js";
import { verilogKeywords } from "./keywords.js";

/** Verilator replaces names of 128 characters with a hash, and Verilog promises no more than 1,024. */
const longestName = 100;

/** The nearest plain identifier to a user's name. */
export function legalName(name: string): string {
  const plain = name.slice(0, longestName).replace(/\W/g, "_");
  if (verilogKeywords.has(plain)) return `${plain}_`;
  return /^[A-Za-z_]/.test(plain) ? plain : `_${plain}`;
}

/** A name that belongs to someone else's Verilog or to a tool, and so is escaped where ours would be changed. */
export function exactName(name: string): string {
  if (/^[A-Za-z_][\w$]*$/.test(name) && !verilogKeywords.has(name)) return name;
  if (/^[!-~]+$/.test(name) && !/["`]|\/[/*]/.test(name)) return `\\${name} `;
  throw new InputError(`${JSON.stringify(name)} cannot be a name in Verilog. Use letters, digits and underscores.`);
}

/** Hands out distinct legal names, first come first served. */
export class Namespace {
  private readonly taken = new Set<string>();
  private readonly nextSuffix = new Map<string, number>();

  has(name: string): boolean {
    return this.taken.has(name);
  }

  reserve(name: string): void {
    this.taken.add(name);
  }

  /** `wanted` if it is free, or else the first of `wanted_1`, `wanted_2` and so on that is. */
  claim(wanted: string, avoid?: Namespace): string {
    const base = legalName(wanted);
    let suffix = this.nextSuffix.get(base) ?? 1;
    let name = base;
    while (this.taken.has(name) || avoid?.has(name)) name = `${base}${base.endsWith("_") ? "" : "_"}${suffix++}`;
    this.nextSuffix.set(base, suffix);
    this.taken.add(name);
    return name;
  }
}
