import { chmodSync, readFileSync } from "node:fs";
import { delimiter } from "node:path";
import { needs } from "./requirements.js";
import { scratch } from "./scratch.js";

/** `test`, where the programs that the stand-ins use are there. */
export const mockedTest = needs("sh", "basename", "cat", "cp", "dirname", "head", "mv", "tail", "wc", "xargs");

/** Logs the call, and works out its cluster as Slurm's manual says: from the flag, or else from a variable. */
const preamble = `#!/bin/sh
here=$(dirname "$0")
cluster=\${SLURM_CLUSTERS:-local}
case $0 in *sbatch) cluster=\${SBATCH_CLUSTERS:-$cluster};; esac
for word; do case $word in --clusters=*) cluster=\${word#*=};; esac; done
echo "$(basename "$0") $cluster" >> "$here/calls"
`;

const programs = {
  scontrol: 'echo "MaxArraySize = 2"',
  sbatch: `
[ -n "$SBATCH_WAIT" ] && echo "sbatch blocked" >> "$here/calls"
echo "$cluster" > "$here/home"
pwd > "$here/folder"
while [ "$1" != task.sh ]; do shift; done
printf '%s\\0' "$@" > "$here/command"
echo "Welcome to the cluster"
if [ "$cluster" = local ]; then echo 7; else echo "7;$cluster"; fi`,
  squeue: `
[ "$cluster" = "$(cat "$here/home")" ] || { echo "slurm_load_jobs error: Invalid job id specified" >&2; exit 1; }
[ -n "$SQUEUE_PARTITION" ] && exit 0
[ "$cluster" = local ] || echo "CLUSTER: $cluster"
case "$*" in *%r*) shows=all;; esac
show() { if [ -n "$shows" ]; then echo "$1|0|\${2:-None}"; else echo "$1"; fi; }
run() { (cd "$(cat "$here/folder")" && SLURM_ARRAY_TASK_ID=0 xargs -0 sh < "$here/command" > 0.log 2>&1); }
step=$(head -n 1 "$here/steps")
[ "$(wc -l < "$here/steps")" -gt 1 ] && tail -n +2 "$here/steps" > "$here/rest" && mv "$here/rest" "$here/steps"
eval "$step"`,
  scancel: `
[ "$cluster" = "$(cat "$here/home")" ] && [ -z "$SCANCEL_STATE" ] && echo "cancelled $cluster" >> "$here/calls"
exit 0`,
};

/**
 * Stand-ins for Slurm's programs, for a job of one task. Each call of `squeue` does the next of `steps`, and the last is
 * repeated. A step is a line of shell, in which `show STATE [REASON]` answers and `run` runs the task.
 */
export function mockSlurm(...steps: string[]) {
  const scripts = Object.entries(programs).map(([name, text]) => [name, `${preamble}${text}\n`]);
  const path = scratch({ ...Object.fromEntries(scripts), steps: `${steps.join("\n")}\n`, calls: "" });
  for (const name of Object.keys(programs)) chmodSync(path(name), 0o755);
  const calls = () => readFileSync(path("calls"), "utf8").split("\n").filter(Boolean);
  return {
    PATH: `${path()}${delimiter}${process.env.PATH}`,
    calls,
    count: (call: string) => calls().filter((each) => each.startsWith(call)).length,
  };
}
