import { join } from "node:path";
import { TemporaryFolder, writeWhole } from "../../host/files.js";
import { runProgram } from "../../host/processes.js";
import { sampleFiles } from "./command-samples.js";
import type { Facts } from "./facts.js";

/** What each list of arguments prints, in a folder that holds the sample files. */
function outputsOf(main: string, lists: readonly (readonly string[])[]): string[] {
  const folder = new TemporaryFolder();
  try {
    for (const [name, text] of Object.entries(sampleFiles)) writeWhole(join(folder.path, name), text);
    return lists.map((words) => {
      const { stdout, stderr } = runProgram({ program: process.execPath, args: [main, ...words], cwd: folder.path });
      if (!stdout) throw new Error(`\`ferrite ${words.join(" ")}\` printed nothing.\n${stderr}`);
      return stdout;
    });
  } finally {
    folder.remove();
  }
}

/** The entries of one section of a help text, each on one line. */
const entriesOf = (section: string, start: RegExp): string[] =>
  section
    .split(start)
    .slice(1)
    .map((entry) => entry.replace(/\s*\n\s*/g, "  ").trim());

function argumentFacts(name: string, entry: string): string[] {
  // A default of several words is a description, which may be reworded.
  const fallback = /\[default: "?([^\s"]+?)"?\]/.exec(entry)?.[1];
  return [
    `${name} ${entry.includes("[boolean]") ? "is a switch" : "takes a value"}`,
    ...(entry.includes("[array]") ? [`${name} may be repeated`] : []),
    ...(entry.includes("[required]") ? [`${name} is required`] : []),
    ...(fallback === undefined ? [] : [`${name} defaults to ${fallback}`]),
  ];
}

/** What one command's help says of its arguments and flags. */
export function flagFacts(help: string): string[] {
  const sections = help.split("\n\n");
  const positionals = entriesOf(sections.find((text) => text.startsWith("Positionals:")) ?? "", /\n {2}(?=\w)/);
  const flags = sections.flatMap((section) => entriesOf(section, /\n {2,6}(?=--?\w)/));
  return [
    ...positionals.flatMap((entry, index) => argumentFacts(`argument ${index + 1}`, entry)),
    ...flags.flatMap((entry) =>
      entry
        .split("  ")[0]
        .split(", ")
        .flatMap((flag) => argumentFacts(flag, entry)),
    ),
  ];
}

export function helpFacts(main: string): Facts {
  const [overview] = outputsOf(main, [["--help"]]);
  const commands = [...overview.matchAll(/^ {2}ferrite ([\w-]+)/gm)].map(([, name]) => name);
  const outputs = outputsOf(
    main,
    commands.map((name) => [name, "--help"]),
  );
  return {
    ferrite: flagFacts(overview),
    ...Object.fromEntries(commands.map((name, index) => [`ferrite ${name}`, flagFacts(outputs[index])])),
  };
}

/** Every field of a JSON value, with its type. A field that is null may hold anything later. */
export function fieldFacts(value: unknown, path = "json"): string[] {
  if (value === null) return [path];
  const kind = [path, `${path}: ${Array.isArray(value) ? "array" : typeof value}`];
  if (typeof value !== "object") return kind;
  const inner = Object.entries(value).flatMap(([key, field]) =>
    fieldFacts(field, Array.isArray(value) ? `${path}[]` : `${path}.${key}`),
  );
  return [...new Set([...kind, ...inner])];
}

/** The fields that each of these command lines prints. */
export function jsonFacts(main: string, lines: readonly string[]): Facts {
  const outputs = outputsOf(
    main,
    lines.map((line) => line.split(" ")),
  );
  return Object.fromEntries(lines.map((line, index) => [line, fieldFacts(JSON.parse(outputs[index]))]));
}
