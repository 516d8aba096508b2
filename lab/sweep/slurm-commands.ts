/** Slurm's own programs, and what they print. */
import { lastLines, requireTool, runTool, ToolError, type ToolResult } from "../../flow/tools.js";

/** `cluster` is absent for the local one. */
export interface Job {
  readonly id: string;
  readonly cluster?: string;
}

/** What `squeue` says of one task of an array. */
export interface TaskState {
  readonly index: number;
  readonly state: string;
  readonly reason: string;
}

/**
 * Variables that would hide our job from `squeue` or `scancel`, send them to another cluster, or have `sbatch` block or
 * log elsewhere. The rest of `SBATCH_*` are the user's defaults, such as a partition, and apply.
 */
const unwanted = {
  sbatch: /^SBATCH_(WAIT|ERROR)$/,
  others: /^(SQUEUE_|SCANCEL_|SCONTROL_|SLURM_CLUSTERS$)/,
};

/** With these, `sbatch` would tell the job's id too late, or never. */
const hidesId = /^(--wait|-W|--quiet|-Q)$/;
const mostSecondsToAnswer = 120;

const namesOf = (variables: RegExp): string[] => Object.keys(process.env).filter((name) => variables.test(name));
const onCluster = (cluster?: string): string[] => (cluster ? [`--clusters=${cluster}`] : []);

function environmentWithout(variables: RegExp): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !variables.test(name)));
}

/** A program that hangs or is killed has failed, like one that says so. */
function ask(program: string, args: readonly string[], cluster?: string): ToolResult {
  const options = { env: environmentWithout(unwanted.others), allowFailure: true, timeoutSeconds: mostSecondsToAnswer };
  try {
    return runTool(program, [...onCluster(cluster), ...args], options);
  } catch (error) {
    if (!(error instanceof ToolError)) throw error;
    return { status: 1, stdout: "", stderr: error.message };
  }
}

/** The clusters among which `sbatch` will choose. The local one stands in for `all`, which only a database can list. */
function clustersFor(sbatch: readonly string[]): (string | undefined)[] {
  const named = sbatch.flatMap((argument, place) => {
    const [flag, attached] = /^(?:--clusters?(?:=|$)|-M)(.*)/.exec(argument) ?? [];
    return flag ? attached.trim() || sbatch[place + 1] : [];
  });
  const list = named.at(-1) ?? (process.env.SBATCH_CLUSTERS || process.env.SLURM_CLUSTERS);
  return !list || list === "all" ? [undefined] : list.split(",");
}

/** The most tasks that an array may have, wherever it goes. */
export function arrayLimit(sbatch: readonly string[]): number {
  const answers = clustersFor(sbatch).map((cluster) => ask("scontrol", ["show", "config"], cluster));
  if (answers.every(({ status }) => status !== 0))
    throw new ToolError(`scontrol cannot reach the cluster:\n${lastLines(answers[0].stderr || answers[0].stdout)}`);
  const settings = answers.map(({ stdout }) => stdout).join("\n");
  const limits = [...settings.matchAll(/(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)/g)].map(([, limit]) =>
    Number(limit),
  );
  if (limits.includes(0))
    throw new ToolError("This cluster allows no job arrays. Run the sweep without Slurm, in one job.");
  return Math.min(...limits);
}

/** Submits `command` as an array of `size` tasks, which start in `folder` and log there. */
export function submit(folder: string, size: number, sbatch: readonly string[], command: readonly string[]): Job {
  // A job that we could not watch or cancel must never start.
  for (const program of ["squeue", "scancel"]) requireTool(program);
  const given = sbatch.filter((argument) => !hidesId.test(argument));
  const own = ["--parsable", `--array=0-${size - 1}`, "--output=%a.log", `--chdir=${folder}`];
  const { stdout, stderr } = runTool("sbatch", ["--job-name=ferrite", ...given, ...own, ...command], {
    cwd: folder,
    env: environmentWithout(unwanted.sbatch),
  });
  // A site's wrapper may print lines of its own.
  const [, id, cluster] = [...stdout.matchAll(/^(\d+)(?:;(\S+))?\s*$/gm)].at(-1) ?? [];
  if (!id) throw new ToolError(`sbatch gave no job's id:\n${lastLines(stdout + stderr)}`);
  return { id, cluster };
}

/** A job that Slurm has forgotten has no states, and there is no answer while Slurm is busy. */
export function statesOf({ id, cluster }: Job): TaskState[] | undefined {
  const args = ["--noheader", "--array", "--states=all", "--format=%T|%K|%r", `--jobs=${id}`];
  const { status, stdout, stderr } = ask("squeue", args, cluster);
  if (status !== 0 && !/invalid job id/i.test(stderr)) return undefined;
  // Another cluster's answer may start with a line that names it.
  return [...stdout.matchAll(/^([A-Z_]+)(?:\|(.*?)\|(.*?))?\s*$/gm)].map(([, state, index, reason = ""]) => ({
    index: Number(index),
    state,
    reason,
  }));
}

/** Says whether Slurm took the order. */
export function cancel({ id, cluster }: Job): boolean {
  const { status, stderr } = ask("scancel", [id], cluster);
  return status === 0 || /invalid job id|already complet/i.test(stderr);
}

/** What `cancel` does, for another process to run. */
export function cancelCommand({ id, cluster }: Job): string[] {
  const unset = namesOf(unwanted.others).flatMap((name) => ["-u", name]);
  return ["/usr/bin/env", ...unset, requireTool("scancel"), ...onCluster(cluster), id];
}

/** A command about the job, for a user to type. */
export const commandText = (program: string, verb: readonly string[], { id, cluster }: Job): string =>
  [program, ...onCluster(cluster), ...verb, id].join(" ");

export const nameOf = ({ id, cluster }: Job): string => `Slurm job ${id}${cluster ? ` on ${cluster}` : ""}`;
