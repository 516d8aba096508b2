import { indexBits } from "../../hdl/index.js";
import { flag, integer, type Option, type Options, powerOfTwo, requireOf, resolveOptions } from "../common/options.js";
import type { PortShape } from "../memory/port.js";
import { checkLayout, layoutOptions } from "./layout-options.js";
import { resolvePlugIns } from "./plug-ins.js";

/** Cycles from a hit's acceptance to its answer, when nothing is added. */
export const shortestLatency = 2;

const byteCount = (summary: string): Option<number | bigint> => ({
  default: 0,
  summary,
  legal: "a whole number from 0 (a bigint, if it is past 2^53)",
  accepts: (value) => (typeof value === "bigint" || Number.isSafeInteger(value)) && (value as number) >= 0,
});

/** The options of `Cache`. */
export const cacheOptions = {
  ...layoutOptions,
  beatBits: integer(0, [0, 32768], "Bits of data on the memory port, from a word to a line; 0 means wordBits."),
  burstWords: powerOfTwo(1, [1, 4096], "Words in the longest burst on the cpu port."),
  cores: integer(1, [1, 16], "Cores whose requests come through the cpu port."),
  answerWrites: flag(true, "Answer writes too, as a CPU expects and a cache above does not."),
  missRegisters: integer(1, [1, 128], "Requests and prefetches that may wait for lines at once."),
  latency: integer(shortestLatency, [shortestLatency, 255], "Cycles from taking a hit to answering it."),
  writeThrough: flag(false, "Pass every write on to memory, so that no line is ever dirty."),
  writeAllocate: flag(true, "Fetch the line on a write miss. Otherwise the write only goes to memory."),
  readFirst: flag(false, "Ask for the missing line before writing its victim back. Costs a line of buffer."),
  zeroFill: flag(false, "Make a line of zeros for a fresh miss, and read nothing. For the last level."),
  maintenance: flag(false, "Add the maintain port, to flush and invalidate."),
  uncachedBase: byteCount("First address of a range that goes straight to memory."),
  uncachedBytes: byteCount("Bytes in that range; 0 for none."),
};

/** What `Cache` takes: any of its options. */
export type CacheOptions = Options<typeof cacheOptions>;

/** Every option filled in and checked against the others. */
export function resolveCache(given: CacheOptions) {
  const options = resolveOptions("Cache", cacheOptions, given);
  const plugIns = resolvePlugIns(options);
  const settings = {
    ...options,
    ...plugIns,
    /** The options as a user would spell them, with the defaults filled in. */
    given: options,
    /** Whether another miss can be in flight while a request looks at the tags. */
    overlaps: !options.blocking || plugIns.prefetcher !== undefined,
    beatBits: options.beatBits || options.wordBits,
    pcBits: options.pcBits || (plugIns.prefetcher ? options.addressBits : 0),
    uncachedBase: BigInt(options.uncachedBase),
    uncachedBytes: BigInt(options.uncachedBytes),
  };
  const { lineBytes, addressBits, wordBits, beatBits, burstWords, uncachedBase, uncachedBytes } = settings;
  const rules: [boolean, string][] = [
    [Number.isInteger(Math.log2(beatBits)), `beatBits must be a power of two, but it is ${beatBits}.`],
    [
      burstWords === 1 || burstWords * wordBits <= lineBytes * 8,
      `burstWords x wordBits (${burstWords} x ${wordBits}) must fit in a line of ${lineBytes * 8} bits. ` +
        "A level's lineBytes must be at least that of the level above.",
    ],
    [
      !(settings.zeroFill && settings.writeThrough),
      "zeroFill makes dirty lines, which writeThrough never writes back. Turn one of them off.",
    ],
    [
      (uncachedBase | uncachedBytes) % BigInt(lineBytes) === 0n,
      `uncachedBase and uncachedBytes must be multiples of lineBytes (${lineBytes}), ` +
        `but they are ${uncachedBase} and ${uncachedBytes}.`,
    ],
    [
      uncachedBase + uncachedBytes <= 1n << BigInt(addressBits),
      `uncachedBase + uncachedBytes must be at most 2^${addressBits}, but it is ${uncachedBase + uncachedBytes}.`,
    ],
  ];
  checkLayout("Cache", settings);
  for (const [holds, message] of rules) requireOf("Cache", holds, message);
  return settings;
}

export type CacheSettings = ReturnType<typeof resolveCache>;

/** The shapes of the two ports of `Cache(options)`. */
export function cacheShapes(options: CacheOptions = {}): Record<"cpu" | "memory", Required<PortShape>> {
  const { addressBits, wordBits, beatBits, lineBytes, burstWords, idBits, pcBits, cores, missRegisters } =
    resolveCache(options);
  const common = { addressBits, pcBits, cores };
  return {
    cpu: { ...common, dataBits: wordBits, beats: burstWords, idBits },
    memory: { ...common, dataBits: beatBits, beats: (lineBytes * 8) / beatBits, idBits: indexBits(missRegisters) },
  };
}

/** The options that make a cache fit below a port: `Cache({ ...levelBelow(cacheShapes(l1).memory), size })`. */
export function levelBelow({ addressBits, dataBits, beats = 1, idBits = 0, pcBits = 0, cores = 1 }: PortShape) {
  return {
    addressBits,
    wordBits: dataBits,
    burstWords: beats,
    idBits,
    pcBits,
    cores,
    answerWrites: false,
    blocking: idBits === 0,
  } satisfies CacheOptions;
}
