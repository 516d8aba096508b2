import { spawn } from "node:child_process";
import { once } from "node:events";
import { afterAll, expect } from "vitest";
import { built, ferrite } from "../support/command.js";
import { needs } from "../support/requirements.js";
import { startSlurm } from "../support/slurm.js";
import { litterIn, reportIn, studyFolder } from "../support/studies.js";

const onSlurm = needs("sbatch", "munge");
let started: ReturnType<typeof startSlurm> | undefined;
const cluster = () => (started ??= startSlurm());
afterAll(async () => (await started)?.stop());

onSlurm("a sweep through Slurm, with more points than the array may have, ends as a plain one does", async () => {
  const study = { traces: ["a.lackey"], axes: { limit: [10, 20, 30, 40, 50, 60, 70, 80, 90] } };
  const [path, { env }] = [studyFolder(study), await cluster()];
  expect(ferrite(["sweep", "study.json", "--out", "plain", "--jobs", "1"], { cwd: path() }).status).toBe(0);
  expect(
    ferrite(["sweep", "study.json", "--out", "on $lurm", "--slurm"], {
      cwd: path(),
      env: { ...env, SQUEUE_NAMES: "another" },
    }),
  ).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(reportIn(path("on $lurm"))).toEqual(reportIn(path("plain")));
});

onSlurm("a point that kills its task fails alone, and the task's other points are run again", async () => {
  const fatal =
    "export const Fatal = () => { if (process.env.SLURM_JOB_ID) process.kill(process.pid, 9); throw new Error(); };";
  const path = studyFolder(
    { traces: ["a.lackey"], axes: { prefetcher: ["none", "./fatal.ts", "rpt"] } },
    { "fatal.ts": fatal },
  );
  const { status, stderr } = ferrite(["sweep", "study.json", "--slurm"], { cwd: path(), env: (await cluster()).env });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/fatal\.ts failed .* ended as FAILED/)]);
  expect(reportIn(path("out")).designs.map(({ runs }) => runs.length)).toEqual([1, 0, 1]);
});

onSlurm.each([
  ["an interrupt", 130],
  ["scancel", 1],
])("%s ends a sweep whose job is held, and leaves no job behind", async (how, code) => {
  const [path, { env, ask }] = [
    studyFolder({ traces: ["a.lackey"], axes: { limit: [1, 2, 3, 4, 5] } }),
    await cluster(),
  ];
  const child = spawn(process.execPath, [built("cli/main.js"), "sweep", "study.json", "--slurm", "--sbatch=--hold"], {
    cwd: path(),
    env: { ...env, SCANCEL_STATE: "RUNNING" },
  });
  expect(String(await once(child.stderr, "data"))).toContain("is held (JobHeldUser)");
  if (how === "scancel") ask("scancel", "--name=ferrite");
  else child.kill("SIGINT");
  expect((await once(child, "exit"))[0]).toBe(code);
  expect([ask("squeue", "--noheader"), litterIn(path("out"))]).toEqual(["", []]);
});
