/** The first release keyed a result by its options and the text of its plug-ins, and not by the hardware that ran. */
import { createReadStream, existsSync, readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "../../hdl/index.js";
import { peek, readBytes } from "../traces/bytes.js";
import { detectRadix, detectTextFormat, sampleBytes, sampleOf } from "../traces/detect.js";
import { startsLikeChampSim } from "../traces/formats/champsim.js";
import { RecordWriter } from "../traces/records.js";
import { hashOf } from "./fingerprints.js";
import { firstHardware } from "./first-hardware.js";
import type { HardwareIndex } from "./hardware-index.js";
import { type Build, canonical, isBuiltIn, type Point, revision, settingsOf } from "./tasks.js";

/** Finds that release's results, and tells which still hold. They are read where they lie, and never rewritten. */
export class FirstRelease {
  private readonly sources = new Map<string, string>();
  private readonly traces = new Map<string, Promise<boolean>>();

  constructor(private readonly index: HardwareIndex) {}

  keyOf(point: Point): string {
    const settings = settingsOf(point, (file) => remembered(this.sources, file, hashOfSource));
    return hashOf([1, "trace" in point ? point.trace.hash : point.target, settings]);
  }

  /** A plug-in's result never does, since its file may have been edited while that sweep ran. */
  async stillHolds(point: Point): Promise<boolean> {
    if (revision !== 1 || !isBuiltIn(point)) return false;
    if ("trace" in point && !(await remembered(this.traces, point.trace.path, isReadAsThen))) return false;
    const probes = probesOf(point);
    if (!probes.every((probe) => nameOf(probe) in firstHardware)) return false;
    const hashes = await Promise.all(probes.map((probe) => this.index.hashOf(probe)));
    return probes.every((probe, place) => hashes[place].startsWith(firstHardware[nameOf(probe)]));
  }
}

const nameOf = (build: Build): string => ("block" in build ? ["emit"] : ["run"]).concat(settingsOf(build)).join(" ");

/** The default hardware, and that with one setting changed, for each of a point's settings. */
function probesOf(point: Point): Build[] {
  if ("block" in point) {
    const { design, parameters } = point.block;
    const settings = parameters.flatMap((text) => standIns(`emit ${design} `, text.replace(/(?<==).*/, canonical)));
    return [[], ...settings.map((setting) => [setting])].map((one) => ({
      block: { design, parameters: one, dataBits: 0 },
    }));
  }
  const settings = settingsOf(point)
    .flatMap((setting) => setting.split(/(?<=^(?:l\d|controller)=)|,/))
    .flatMap((setting) => standIns("run ", setting.trim()));
  return [[], ...settings.map((setting) => [setting.split(/=(.*)/s, 2)])].map((one) => ({
    options: Object.fromEntries(one),
  }));
}

/** The recorded settings that are nearest to one: itself, or else its block, or else every value of its option. */
function standIns(prefix: string, setting: string): string[] {
  const recorded = Object.keys(firstHardware).flatMap((name) =>
    name.startsWith(prefix) ? name.slice(prefix.length) : [],
  );
  const alikeUpTo = (end: RegExp): string[] => recorded.filter((each) => each.split(end)[0] === setting.split(end)[0]);
  return [/$/, /:/, /=/].map(alikeUpTo).find((found) => found.length > 0) ?? [];
}

/** It took some decimal addresses for hexadecimal, and stopped at zeros between the members of a gzip file. */
async function isReadAsThen(path: string): Promise<boolean> {
  const context = { name: path, records: new RecordWriter(), warnings: [] };
  try {
    const { head, chunks } = await peek(readBytes(path, context), sampleBytes);
    await chunks[Symbol.asyncIterator]().return?.();
    if (await mayBePaddedGzip(path)) return false;
    if (startsLikeChampSim(head)) return true;
    const sample = sampleOf(head);
    const format = detectTextFormat(path, sample, false);
    if (format === "csv") return true;
    return ["lackey", "din", "course"].includes(format) && detectRadix(context, format, sample) === "hexadecimal";
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

async function mayBePaddedGzip(path: string): Promise<boolean> {
  const memberAfterZero = Buffer.from("001f8b08", "hex");
  let tail: Buffer | undefined;
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    if (!tail && chunk.toString("hex", 0, 3) !== "1f8b08") return false;
    const bytes: Buffer = tail ? Buffer.concat([tail, chunk]) : chunk;
    if (bytes.includes(memberAfterZero)) return true;
    tail = bytes.subarray(1 - memberAfterZero.length);
  }
  return false;
}

/** A user's source file, and every file that it names by a relative path, however indirectly. */
function hashOfSource(path: string): string {
  const files = new Set([resolve(path)]);
  const texts: string[] = [];
  for (const file of files) {
    texts.push(existsSync(file) ? readFileSync(file, "utf8") : "");
    for (const [, named] of texts[texts.length - 1].matchAll(/["'](\.\.?\/[^"'\n]+)["']/g)) {
      const guesses = [named.replace(/js$/, "ts"), named, `${named}.ts`, `${named}/index.ts`].map((guess) =>
        resolve(dirname(file), guess),
      );
      const found = guesses.find((guess) => existsSync(guess) && statSync(guess).isFile());
      if (found) files.add(found);
    }
  }
  return hashOf(texts);
}

function remembered<Value>(known: Map<string, Value>, path: string, find: (path: string) => Value): Value {
  if (!known.has(path)) known.set(path, find(path));
  return known.get(path) as Value;
}
