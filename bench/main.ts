/** `npm run bench`: the simulator beside Verilator and Icarus. docs/performance.md gives the method. */
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { DesignError, InputError } from "ferrite-hdl";
import { ToolError } from "ferrite-hdl/flow";
import { designs, importedSubject, type Subject } from "./designs/index.js";
import { editToResult } from "./edit-to-result.js";
import { fixedCost, freeRunning } from "./free-running.js";
import { run } from "./programs.js";
import { MismatchError, type Rates } from "./race.js";
import { pokingAgainstVerilator, recordingAgainstVerilator, streamsAgainstPoking } from "./testbench.js";

const root = fileURLToPath(new URL("../out/bench", import.meta.url));
const parts = ["free", "edit", "poke", "vcd"];
const usage = `Usage: npm run bench -- [DESIGN... | FILE.v... [--top NAME]] [--only ${parts.join(",")}] [--no-icarus]
The designs are ${Object.keys(designs).join(", ")}.`;

const figure = (value: number): string => value.toLocaleString("en", { maximumSignificantDigits: 3 });
const times = (ratio: number): string => `${ratio.toFixed(2)}x`;

function row(first: string, ...cells: string[]): void {
  console.log(first.padEnd(44) + cells.map((cell) => cell.padStart(14)).join(""));
}

function heading(title: string, ...columns: string[]): void {
  console.log();
  row(title, ...columns);
}

function rateRow(name: string, { ours, theirs, icarus, isIcarusUnknown }: Rates): void {
  const slowest = icarus === undefined ? [] : [figure(icarus), isIcarusUnknown ? "X in Icarus" : "equal"];
  row(name, figure(ours), figure(theirs), times(ours / theirs), ...slowest);
}

async function reportFreeRunning(subjects: [string, () => Promise<Subject>][], withIcarus: boolean): Promise<void> {
  heading(
    "Free-running, cycles a second",
    "Ferrite",
    "Verilator",
    "ratio",
    ...(withIcarus ? ["Icarus", "checksums"] : []),
  );
  let product = 1;
  for (const [name, load] of subjects) {
    const rates = await freeRunning(join(root, name), await load(), withIcarus);
    rateRow(name, rates);
    product *= rates.ours / rates.theirs;
  }
  if (subjects.length > 1) row("geometric mean", "", "", times(product ** (1 / subjects.length)));
  console.log(`Verilator's loop costs ${figure(await fixedCost(root))} ns a cycle on an empty design.`);
}

async function reportEditing(names: readonly string[]): Promise<void> {
  heading("Edit to result, seconds", "Ferrite", "Verilator", "ratio", "rebuilding", "ratio");
  for (const name of names) {
    const { ours, firstBuild, rebuild } = await editToResult(join(root, "edit"), name);
    row(name, figure(ours), figure(firstBuild), times(firstBuild / ours), figure(rebuild), times(rebuild / ours));
  }
}

function readArguments() {
  const options = { top: { type: "string" }, only: { type: "string" }, "no-icarus": { type: "boolean" } } as const;
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    throw new InputError(`${(error as Error).message}\n${usage}`);
  }
}

async function main(): Promise<void> {
  const { values, positionals } = readArguments();
  const isFile = (word: string): boolean => /\.s?v$/i.test(word);
  // npm starts a script in the package's folder, and says where the user was.
  const files = positionals.filter(isFile).map((file) => resolve(process.env.INIT_CWD ?? "", file));
  const named = positionals.filter((word) => !isFile(word));
  const chosen = values.only?.split(",") ?? (positionals.length > 0 ? ["free"] : parts);
  const unknown = named.find((name) => !Object.hasOwn(designs, name)) ?? chosen.find((part) => !parts.includes(part));
  if (unknown !== undefined) throw new InputError(`There is no design or part called "${unknown}".\n${usage}`);

  const pick = (usual: string[]): string[] => (positionals.length > 0 ? named : usual);
  const subjects = (usual: string[]): [string, () => Promise<Subject>][] => {
    const own = pick(usual).map((name): [string, () => Promise<Subject>] => [name, designs[name]]);
    return files.length > 0 ? [...own, [basename(files[0]), () => importedSubject(files, values.top)]] : own;
  };
  console.log(`${run("verilator", ["--version"]).trim()}; Node ${process.versions.node}`);
  if (chosen.includes("free")) await reportFreeRunning(subjects(Object.keys(designs)), !values["no-icarus"]);
  if (chosen.includes("edit")) await reportEditing(pick(["cache", "rv32i"]));
  if (chosen.includes("poke")) {
    heading("Testbenches, cycles a second", "Ferrite", "against", "ratio");
    rateRow("poke and peek, against C++ on Verilator", await pokingAgainstVerilator(root));
    rateRow("source, sink and task, against our own loop", await streamsAgainstPoking());
  }
  if (chosen.includes("vcd")) {
    heading("Recording a VCD, cycles a second", "Ferrite", "Verilator", "ratio");
    for (const [name, load] of subjects(["cache", "rv32i"])) {
      rateRow(name, await recordingAgainstVerilator(join(root, `${name}-vcd`), await load()));
    }
  }
}

try {
  await main();
} catch (error) {
  if (![InputError, DesignError, ToolError, MismatchError].some((kind) => error instanceof kind)) throw error;
  console.error((error as Error).message);
  process.exitCode = error instanceof InputError ? 2 : 1;
}
