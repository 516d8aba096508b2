import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  type ClockSpeed,
  type Device,
  type Resources,
  type SynthesisResult,
  type SynthesisTarget,
  synthesisTargets,
  synthesize,
} from "../../flow/index.js";
import { DesignError } from "../../hdl/index.js";
import { loadDesign } from "../../lab/index.js";
import { boardFlags, loadBoard } from "../board.js";
import { type Command, defineCommand } from "../command.js";
import { UsageError } from "../failure.js";
import { designFlags, forceFlag, jsonFlag, textFlag } from "../flags.js";
import { formatLocation } from "../location.js";
import { checkOutput, printResult, warn, writeOutput } from "../output.js";
import { withStatus } from "../progress.js";
import { mhzFlag, parseSpeeds } from "../speeds.js";
import { formatTable } from "../table.js";

export const command: Command = defineCommand(
  (parser) =>
    designFlags(parser)
      .option("target", textFlag("target", `The FPGA family: ${synthesisTargets.join(", ")}; the default is ice40`))
      .option("device", textFlag("device", "The iCE40 chip: hx1k, hx8k (the default), lp1k, lp8k or up5k"))
      .option("route", { type: "boolean", default: true, describe: "Place and route on iCE40; --no-route is quicker" })
      .option("seed", { type: "number", requiresArg: true, describe: "The placer's seed" })
      .option("mhz", mhzFlag)
      .options(boardFlags)
      .option("out", textFlag("out", "The folder for a board's bitstream; the default is out"))
      .option("force", forceFlag)
      .option("json", jsonFlag),
  async ({ design, param, target, device, route, seed, out, strict, force, json, ...flags }) => {
    const { board, pins } = await loadBoard(flags.board, flags.pin);
    const mhz = parseSpeeds(flags.mhz);
    if (out !== undefined && !board) throw new UsageError("--out takes a bitstream, which needs --board.");
    const module = await loadDesign(design, param);
    const path = board && join(out ?? "out", `${module.name}-${board.name}.bin`.replace(/[^\w.-]/g, "_"));
    if (path && route) checkOutput(path, "bitstream", force);
    const options = {
      target: target as SynthesisTarget,
      device: device as Device,
      route,
      seed,
      board,
      pins,
      mhz,
      strict,
    };
    const { gates: _, ...result } = withStatus(`Synthesizing ${module.name}`, () => synthesize(module, options));
    for (const { name, bits, synchronous, storage, location } of result.memories) {
      if (storage !== "logic" || bits < 2048) continue;
      const hint = synchronous ? "Block RAM takes one write port." : "Use read() instead of readAsync().";
      warn(`${formatLocation(location)}: the ${bits} bits of ${name} are not in RAM. ${hint}`);
    }
    if (result.latches > 0) warn(`The black boxes hold ${result.latches} latches.`);
    result.warnings?.forEach(warn);
    if (result.timingFailure) throw new DesignError(result.timingFailure);
    if (path && result.bitstream) {
      writeOutput(path, readFileSync(result.bitstream), force);
      result.bitstream = path;
    }
    printResult(json, result, () => describe(result));
  },
);

function describe(result: SynthesisResult): string {
  const { top, target, device, modules, clocks = [], criticalPath, bitstream } = result;
  const counts = ({ luts, flipFlops, blockRams, dsps }: Resources): string[] =>
    [luts, flipFlops, blockRams, dsps].map(String);
  const rows =
    modules.length > 1 ? modules.map((each) => [each.instance || "(top)", each.module, ...counts(each)]) : [];
  const head = ["instance", "module", "LUTs", "flip-flops", "block RAMs", "DSPs"];
  const context = bitstream ? "" : ", with a flip-flop on every port";
  const describeClock = ({ name, fmaxMHz, requiredMHz }: ClockSpeed): string =>
    `Fmax of ${name}: ${fmaxMHz} MHz${context}${requiredMHz === undefined ? "" : `; it needs ${requiredMHz} MHz`}`;
  return [
    `${top} on ${target}${device ? ` ${device}` : ""}`,
    formatTable(head, [...rows, ["in all", top, ...counts(result)]], 2),
    clocks.map(describeClock).join("\n"),
    criticalPath && describePath(result),
    bitstream && `Wrote ${bitstream}. Load it with iceprog.`,
  ]
    .filter(Boolean)
    .join("\n\n");
}

function describePath({ criticalPath = [] }: SynthesisResult): string {
  const rows = criticalPath.map(({ ns, signal = "", location, source = "" }) => [
    ns?.toFixed(1).padStart(5) ?? "",
    formatLocation(location),
    signal,
    source.length > 72 ? `${source.slice(0, 71)}…` : source,
  ]);
  return formatTable(["   ns", "critical path", "signal", "source"], rows);
}
