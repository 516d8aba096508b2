import { prefetchers } from "../../generators/index.js";
import { indexBits } from "../../hdl/index.js";
import { parseValue } from "../loading/settings.js";
import { runOptions } from "../run/options.js";
import { sharedLevels } from "../run/system.js";
import type { DesignOptions } from "../sweep/study.js";

/** One part of a design, as `ferrite emit` takes it. */
export interface Block {
  readonly design: string;
  readonly parameters: readonly string[];
  /** Bits of cached data. */
  readonly dataBits: number;
}

type Texts = Record<string, unknown>;

const itemsOf = (level = ""): Texts =>
  Object.fromEntries(
    level
      .split(",")
      .filter((item) => item.includes("="))
      .map((item) => item.split(/=(.*)/s, 2).map((part) => part.trim())),
  );

/** A run gives a prefetcher every bit of the pc, so the emitted one must have the same. */
function asRun(prefetcher: string): string {
  const shifts = prefetchers.some(({ name, options }) => name === prefetcher.split(":")[0] && "pcShift" in options);
  return shifts && !prefetcher.includes("pcShift") ? `${prefetcher}:pcShift=0` : prefetcher;
}

function block(design: string, { line, prefetcher, ...rest }: Texts, copies = 1): Block {
  const settings = { ...rest, lineBytes: line ?? rest.lineBytes, prefetcher: prefetcher && asRun(String(prefetcher)) };
  const parameters = Object.entries(settings).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${value}`,
  );
  return { design, parameters, dataBits: 8 * copies * Number(parseValue(String(rest.size ?? 0))) };
}

/** The hardware of a design, level by level. Addresses have the blocks' default width unless the design says. */
export function blocksOf(options: DesignOptions): Block[] {
  const { size = runOptions.size.default, missRegisters = runOptions.missRegisters.default } = options;
  const { ways, line, policy, prefetcher = "none", addressBits, protocol, system } = options;
  const [cores, outstanding] = [Number(options.cores ?? 1), Number(options.outstanding ?? 1)];
  const overlapping = outstanding > 1 && { blocking: false, idBits: indexBits(outstanding) };
  const l1 = {
    size,
    ways,
    line,
    policy,
    prefetcher,
    missRegisters,
    addressBits,
    ...overlapping,
    ...itemsOf(options.l1),
  };
  const first =
    cores > 1 || protocol
      ? block("msi-system", { ...l1, cores, protocol: protocol ?? "mesi" }, cores)
      : block("cache", l1);
  const below = (["l2", "l3"] as const).flatMap((name) =>
    options[name] === undefined
      ? []
      : block("cache", {
          ...sharedLevels(cores)[name],
          line,
          addressBits,
          answerWrites: false,
          ...itemsOf(options[name]),
        }),
  );
  const controller =
    options.controller === undefined
      ? []
      : [block("prefetch-buffer", { line, addressBits, cores, ...itemsOf(options.controller) })];
  return [system ? block(system, {}) : first, ...below, ...controller];
}

const shellWord = (word: string): string =>
  /^[\w./:=,+@-][\w./:=,+@#-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

export const emitCommand = ({ design, parameters }: Block): string =>
  ["ferrite", "emit", design, ...parameters.flatMap((parameter) => ["--param", parameter])].map(shellWord).join(" ");
