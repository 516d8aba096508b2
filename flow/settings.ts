import { InputError } from "../hdl/index.js";

export function requireOneOf(what: string, value: unknown, choices: readonly string[]): void {
  if (choices.includes(value as string)) return;
  throw new InputError(`${what} cannot be "${String(value)}". Choose one of ${choices.join(", ")}.`);
}

export function requireWhole(what: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new InputError(`${what} must be a whole number from ${least} to ${most}, but it is ${String(value)}.`);
}

export function requireMhz(what: string, value: number): void {
  if (typeof value === "number" && value >= 0.001 && value <= 2000) return;
  throw new InputError(`${what} must be from 0.001 to 2000 MHz, but it is ${String(value)}.`);
}
