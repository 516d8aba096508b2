/** The words that Verilog simulators take on their command lines. */
import { UsageError } from "./failure.js";

/** Hides `-f` from yargs, so that a list keeps its place among the files. No real argument can hold a NUL. */
const hidden = "\0";

export function respellVerilogWords(words: readonly string[]): string[] {
  return words.flatMap((word, index) => {
    const [, flag, value] = /^-([DI])(.+)$/s.exec(word) ?? [];
    const [plus, ...parts] = (/^\+(define|incdir)\+/.test(word) && word.match(/(?:"[^"]*"|[^+])+/g)) || [];
    if (flag) return [flag === "D" ? "--define" : "--include", value];
    if (plus) return parts.flatMap((part) => [plus === "define" ? "--define" : "--include", part]);
    if (word !== "-f" && word !== "-F") return [word];
    if ((words[index + 1] ?? "-").startsWith("-")) throw new UsageError(`${word} needs a file list after it.`);
    return [hidden + word];
  });
}

/** The positional arguments, as `files` takes them. */
export function filesIn(given: readonly string[]): string[] {
  return given.map((word) => word.replace(hidden, ""));
}

/** A macro with no value is 1. As in simulators, the last of two wins. */
export function parseDefines(settings: readonly string[]): Record<string, string | boolean> {
  const entries = settings.map((setting) => {
    const [name, ...value] = setting.split("=");
    return [name, value.length === 0 || value.join("=")];
  });
  return Object.fromEntries(entries);
}
