import { DesignError, type Fault } from "../design-error.js";
import { captureOrigin, locate } from "../source/origin.js";
import { activeBuilder, type ModuleBuilder } from "./builder.js";

/** Deep enough to get out of the language's own calls, however nested the value. */
const searchDepth = 60;

function located(fault: Fault): Fault {
  return "location" in fault ? fault : { ...fault, location: locate(captureOrigin(located, searchDepth)) };
}

/** Notes a fault at the user's current line and carries on, so that one run shows them all. */
export function report(fault: Fault): void {
  const builder = activeBuilder();
  if (!builder) fail(fault);
  builder.design.faults.push(located(fault));
}

/** Stops at a fault that leaves nothing sensible to carry on with. */
export function fail(fault: Fault): never {
  throw new DesignError([...(activeBuilder()?.design.faults ?? []), located(fault)]);
}

/** A JavaScript value, as a message shows it. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (typeof value !== "object" || value === null) return String(value);
  if ("describe" in value && typeof value.describe === "function") return value.describe();
  if (value instanceof Promise) return "a promise";
  return typeof (value as { kind?: unknown }).kind === "string" ? "a type" : `{ ${Object.keys(value).join(", ")} }`;
}

/** A number that shapes the hardware, such as a width or a depth. */
export function requireWhole(value: unknown, what: string, lowest: number): number {
  if (Number.isSafeInteger(value) && (value as number) >= lowest) return value as number;
  return fail({
    code: "bad-argument",
    message: `${what} must be a whole number from ${lowest} up, but it is ${show(value)}.`,
    hint: "It shapes the hardware, so it has to be a plain number that is known when the module is built.",
  });
}

/** Refuses a misspelt option, which would otherwise be ignored. */
export function requireKnownOptions(options: object, known: readonly string[], owner: string): void {
  const isRecord =
    typeof options === "object" && options !== null && !Array.isArray(options) && !("describe" in options);
  const unknown = isRecord ? Object.keys(options).find((name) => !known.includes(name)) : undefined;
  if (isRecord && unknown === undefined) return;
  fail({
    code: "bad-argument",
    message: isRecord
      ? `${owner} has no option "${unknown}".`
      : `The options of ${owner} must be an object, but they are ${show(options)}.`,
    hint: `Its options are { ${known.join(", ")} }.`,
  });
}

/** One of a few words. */
export function requireChoice<Word extends string>(value: Word, words: readonly Word[], what: string): Word {
  if (words.includes(value)) return value;
  return fail({
    code: "bad-argument",
    message: `${what} cannot be ${show(value)}.`,
    hint: `Use one of ${words.map(show).join(", ")}.`,
  });
}

/** The module being built, for something that can only be done inside one. */
export function requireBuilder(what: string): ModuleBuilder {
  return (
    activeBuilder() ??
    fail({
      code: "outside-module",
      message: `${what} was called while no module was being built.`,
      hint: "Move it into the body of a defineModule(), and keep that body synchronous.",
    })
  );
}
