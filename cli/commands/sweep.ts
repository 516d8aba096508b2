import { basename, extname, join } from "node:path";
import { type Report, reportFormats, runSweep } from "../../lab/index.js";
import { type Command, defineCommand } from "../command.js";
import { forceFlag, jsonFlag, listFlag, textFlag } from "../flags.js";
import { printResult, warn } from "../output.js";
import { withProgress } from "../progress.js";
import { prepareReports, reportFlag } from "../reports.js";
import { formatTable } from "../table.js";

const mostShown = 20;

export const command: Command = defineCommand(
  (parser) =>
    parser
      .positional("study", { type: "string", demandOption: true, describe: "A .ts or .json file of traces and axes" })
      .options({
        out: { ...textFlag("out", "The folder for the reports and the stored results"), defaultDescription: "out" },
        report: { ...reportFlag, defaultDescription: "all three, in --out" },
        jobs: {
          type: "number",
          requiresArg: true,
          describe: "Points that run at once",
          defaultDescription: "a core each, or 200 on Slurm",
        },
        slurm: { type: "boolean", describe: "Run the points as a Slurm job array, on a shared folder" },
        sbatch: { ...listFlag("An argument for sbatch, as in --sbatch=--partition=short"), implies: "slurm" },
        force: forceFlag,
        json: jsonFlag,
      }),
  async ({ study, out = "out", report: named, jobs, slurm, sbatch, force, json }) => {
    const files =
      named ?? reportFormats.map((format) => join(out, `${basename(study, extname(study))}-report.${format}`));
    const writeReports = prepareReports(files, force);
    const stop = new AbortController();
    for (const signal of slurm ? ["SIGINT", "SIGTERM", "SIGHUP"] : []) process.once(signal, () => stop.abort());

    const warnings: string[] = [];
    let tally = { total: 0, reused: 0 };
    const report = await withProgress((show) => {
      const started = performance.now();
      return runSweep(study, {
        ...{ store: join(out, "results"), jobs, slurm, sbatch, signal: stop.signal },
        onWarning: (message) => warnings.push(message),
        onProgress: ({ done, total, reused }) => {
          tally = { total, reused };
          const seconds = Math.ceil(((performance.now() - started) / 1000 / done) * (total - done));
          show(
            `${done} of ${total} points${done > 0 ? `, about ${seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`} left` : ""}`,
          );
        },
      });
    }).catch((error) => {
      if (!stop.signal.aborted) throw error;
      warn("The Slurm job is cancelled. Finished points are kept: run the same command to go on.");
      process.exit(130);
    });
    await writeReports(report);
    const failures = report.designs.flatMap(({ label, failures }) =>
      failures.map(({ trace, message }) => `${label} failed on ${trace}: ${message}`),
    );
    [...warnings, ...failures].forEach(warn);
    if (failures.length > 0) process.exitCode = 1;
    printResult(
      json,
      report,
      () =>
        `${formatRanking(report)}\n\nRan ${tally.total} points, and reused ${tally.reused}. Wrote ${files.join(", ")}`,
    );
  },
);

/** The fastest designs, and every one on the Pareto front. */
function formatRanking({ designs, target }: Report): string {
  const rows = designs
    .toSorted((a, b) => Number(b.speed) - Number(a.speed))
    .filter(({ isOnFront }, place) => isOnFront || place < mostShown)
    .map(({ label, speed, bits, cost, isOnFront }) => [
      label,
      speed?.toFixed(3) ?? "failed",
      ...[bits, ...(target ? [cost?.luts] : [])].map((count) => count?.toLocaleString("en-US") ?? "-"),
      isOnFront ? "yes" : "",
    ]);
  return formatTable(["design", "speed", "bits", ...(target ? ["LUTs"] : []), "Pareto"], rows, 1);
}
