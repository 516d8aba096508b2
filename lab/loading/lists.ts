import { elaborate } from "../../hdl/backend.js";
import type { Module } from "../../hdl/index.js";
import { parseValue, type Settings } from "./settings.js";

/** The list that typed text stands for: numbers or booleans with commas between them, or anything so in brackets. */
function parseList(text: string): unknown[] | undefined {
  const bracketed = /^\[(.*)\]$/s.exec(text)?.[1];
  if (bracketed === undefined && !text.includes(",")) return undefined;
  const items = (bracketed ?? text).split(",").map((item) => item.trim());
  if (items.at(-1) === "") items.pop();
  const values = items.map(parseValue);
  if (bracketed === undefined) return values.some((value) => typeof value === "string") ? undefined : values;
  if (items.some((item) => item === "" || /[[\]]/.test(item))) return undefined;
  return values.map((value) => (typeof value === "string" ? value.replace(/^(["'])(.*)\1$/s, "$2") : value));
}

/**
 * Calls a user's generator with settings that were typed. It declares no types, so each reading is tried in turn: one
 * that takes a text apart itself fails on a list, and one that wants a list fails on a lone value.
 */
export function buildFromTyped(generator: unknown, settings: Settings, build: (settings: Settings) => Module): Module {
  const withLists = changed(settings, (value) => (typeof value === "string" ? parseList(value) : undefined));
  const withSingles = changed(withLists, (value, name) =>
    !Array.isArray(value) && usesAsList(String(generator), name) ? [value] : undefined,
  );
  const readings = new Set([withLists, withSingles, settings]);
  if (readings.size === 1) return build(settings);
  const errors: unknown[] = [];
  for (const reading of readings) {
    try {
      const module = build(reading);
      // A body runs only now, and is where most options are first used.
      elaborate(module);
      return module;
    } catch (error) {
      errors.push(error);
    }
  }
  throw errors.find((error) => !(error instanceof TypeError)) ?? errors[0];
}

/** The same object, if `listOf` makes a list of none of its values. */
function changed(settings: Settings, listOf: (value: unknown, name: string) => unknown[] | undefined): Settings {
  const entries = Object.entries(settings).map(([name, value]) => [name, listOf(value, name) ?? value] as const);
  return entries.every(([name, value]) => Object.is(value, settings[name])) ? settings : Object.fromEntries(entries);
}

function usesAsList(source: string, name: string): boolean {
  const uses = /([\w$]+)(?:\s*=\s*\[|\.(?:map|flatMap|forEach|reduce|entries|length)\b)|(?:\bof |\.\.\.)([\w$]+)/g;
  return [...source.matchAll(uses)].some(([, before, after]) => (before ?? after) === name);
}
