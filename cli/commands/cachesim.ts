import { join } from "node:path";
import type { Argv } from "yargs";
import { TemporaryFolder, writeChunks } from "../../host/files.js";
import {
  type CachesimOptions,
  type CachesimResult,
  type CachesimSearch,
  cachesimOptions,
  formatCachesim,
  parseValue,
  runCachesim,
  searchCachesim,
  type TraceFormat,
} from "../../lab/index.js";
import { type Command, defineCommand } from "../command.js";
import { UsageError } from "../failure.js";
import { formatFlag, jsonFlag, textFlag } from "../flags.js";
import { printResult, warn } from "../output.js";
import { formatTable } from "../table.js";

const letters = { b: "b", c: "c1", s: "s1", C: "c2", S: "s2", P: "prefetcher", I: "insertion", r: "policy" } as const;
type Letter = keyof typeof letters;
const prefetcherNumbers = ["none", "plus-one", "strided"];
const shownInRanking = 10;

function letterFlag(letter: Letter, choices = "") {
  const { summary, default: fallback } = cachesimOptions[letters[letter]];
  return {
    ...textFlag(letter, summary + choices),
    defaultDescription: letter === "P" ? "2" : String(fallback).toUpperCase(),
  };
}

const flags = (parser: Argv) =>
  parser
    .options({
      b: letterFlag("b"),
      c: letterFlag("c"),
      s: letterFlag("s"),
      C: letterFlag("C"),
      S: letterFlag("S"),
      D: { type: "boolean", describe: "Disable L2" },
      P: letterFlag("P", ": 0 none, 1 plus-one, 2 strided"),
      I: letterFlag("I", ": MIP or LIP"),
      r: letterFlag("r", ": LRU or LFU"),
      f: { ...textFlag("f", "The trace, with lines such as R 0x7ffd1000"), defaultDescription: "standard input" },
      format: formatFlag,
      search: {
        type: "boolean",
        describe: "Rank the 300 configurations with C1 = 15 and C2 = 17",
        conflicts: [...Object.keys(letters), "D"],
      },
      json: jsonFlag,
    })
    .alias("h", "help");

function settingOf(letter: Letter, text: string): unknown {
  const { accepts, legal } = cachesimOptions[letters[letter]];
  const value = letter === "P" ? prefetcherNumbers[Number(text)] : parseValue(text.toLowerCase());
  if (accepts(value)) return value;
  throw new UsageError(`-${letter} must be ${letter === "P" ? "0, 1 or 2" : legal}, but it is "${text}".`);
}

export const command: Command = defineCommand(flags, async (given) => {
  if (given.f === undefined && process.stdin.isTTY) throw new UsageError("Name a trace with -f, or pipe one in.");
  const trace = given.f ?? "-";
  const format = given.format as TraceFormat | undefined;
  if (given.search) {
    const search = await (trace === "-" ? searchInput(format) : searchCachesim(trace, { format, onWarning: warn }));
    return printResult(given.json, search, () => formatSearch(search));
  }
  const settings = (Object.keys(letters) as Letter[]).flatMap((letter) => {
    const text = given[letter];
    return text === undefined ? [] : [[letters[letter], settingOf(letter, text)]];
  });
  const result = await runCachesim(trace, {
    ...(Object.fromEntries(settings) as CachesimOptions),
    hasL2: !given.D,
    format,
    onWarning: warn,
  });
  printResult(given.json, result, () => formatCachesim(result));
});

/** The search reads its trace several times, so standard input is kept in a file meanwhile. */
async function searchInput(format?: TraceFormat): Promise<CachesimSearch> {
  const folder = new TemporaryFolder();
  const file = join(folder.path, "trace");
  const renamed = (message: string): string => message.replaceAll(file, "standard input");
  try {
    await writeChunks(file, process.stdin, `a copy of standard input in ${folder.path}`);
    return await searchCachesim(file, { format, onWarning: (message) => warn(renamed(message)) });
  } catch (error) {
    throw Object.assign(error as Error, { message: renamed((error as Error).message) });
  } finally {
    folder.remove();
  }
}

function formatSearch({ ranking, front, winner }: CachesimSearch): string {
  const flagsOf = ({ settings: { b, c1, s1, c2, s2, policy, prefetcher, insertion } }: CachesimResult): string =>
    `-c ${c1} -C ${c2} -b ${b} -s ${s1} -S ${s2} -r ${policy.toUpperCase()} -P ${prefetcherNumbers.indexOf(prefetcher)}` +
    (prefetcher === "none" ? "" : ` -I ${insertion.toUpperCase()}`);
  const table = (results: readonly CachesimResult[]): string =>
    formatTable(
      ["flags", "AAT (ns)", "tag bits"],
      results.map((result) => [flagsOf(result), result.l1AccessTime.toFixed(3), String(result.tagBits)]),
      1,
    );
  return [
    `The best ${shownInRanking} of ${ranking.length} configurations, ranked on a software model:`,
    table(ranking.slice(0, shownInRanking)),
    "Those that no other beats on both time and bits:",
    table(front),
    `The winner is ${flagsOf(winner)}. The RTL confirms its counts:`,
    formatCachesim(winner),
  ].join("\n\n");
}
