import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, vi } from "vitest";
import { mockSlurm, mockedTest as test } from "../support/mock-slurm.js";
import { cyclesIn, lackeyText, litterIn, studyFolder, sweepIn } from "../support/studies.js";

const study = { traces: ["a.lackey"], axes: {} };
// The one point is worked out once. A mock job then only has to copy its result.
const finished = mkdtempSync(join(tmpdir(), "ferrite-"));
let cycles: number[];
beforeAll(async () => {
  writeFileSync(join(finished, "a.lackey"), lackeyText(1));
  writeFileSync(join(finished, "study.json"), JSON.stringify(study));
  cycles = cyclesIn(await sweepIn((name) => join(finished, name)));
});
afterAll(() => rmSync(finished, { recursive: true }));
afterEach(() => vi.unstubAllEnvs());

const deliver = 'cp "$FINISHED"/out/results/*.json "$RESULTS"';

function onMock(steps: string[], variables = {}) {
  const path = studyFolder(study);
  cpSync(join(finished, "out"), path("out"), { recursive: true, filter: (name) => !name.endsWith(".json") });
  const slurm = mockSlurm(...steps);
  const env = { PATH: slurm.PATH, FINISHED: finished, RESULTS: path("out/results"), ...variables };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  return { ...slurm, path, sweep: (options = {}) => sweepIn(path, { slurm: true, ...options }) };
}

test.each([
  ["--clusters", ["--clusters=other"], {}, "other"],
  ["--clusters against SLURM_CLUSTERS", ["--clusters=other"], { SLURM_CLUSTERS: "third" }, "other"],
  ["SBATCH_CLUSTERS", [], { SBATCH_CLUSTERS: "other" }, "other"],
  ["SQUEUE_PARTITION", [], { SQUEUE_PARTITION: "long" }, "local"],
  ["SBATCH_WAIT", [], { SBATCH_WAIT: "1" }, "local"],
])("with %s, the job is submitted once and followed where it is", async (_, sbatch, variables, cluster) => {
  const { sweep, calls, path } = onMock([`${deliver}; show COMPLETED`], variables);
  expect(cyclesIn(await sweep({ sbatch }))).toEqual(cycles);
  expect(calls()).toEqual(["scontrol", "sbatch", "squeue"].map((program) => `${program} ${cluster}`));
  expect(litterIn(path("out"))).toEqual([]);
});

test("a held job is told of while it waits, and stopping cancels it on its cluster", async () => {
  const { sweep, calls, path } = onMock(["show PENDING JobHeldAdmin"], { SCANCEL_STATE: "RUNNING" });
  const stop = new AbortController();
  const onWarning = vi.fn(() => stop.abort());
  await expect(sweep({ sbatch: ["--clusters=other"], signal: stop.signal, onWarning })).rejects.toThrow("aborted");
  expect(onWarning.mock.calls).toEqual([
    [expect.stringMatching(/job 7 on other is held \(JobHeldAdmin\).*`scontrol --clusters=other release 7`/)],
  ]);
  expect([calls().at(-1), litterIn(path("out"))]).toEqual(["cancelled other", []]);
});

test.each([
  ["REQUEUE_HOLD", "held as REQUEUE_HOLD"],
  ["SPECIAL_EXIT", "held as SPECIAL_EXIT"],
  ["PENDING 'launch failed requeued held'", 'held as "launch failed requeued held"'],
])("a job that Slurm sets aside as %s is cancelled, and its points fail", async (state, cause) => {
  const { sweep, count, path } = onMock([`show ${state}`, "show CANCELLED"]);
  expect((await sweep()).designs[0].failures[0].message).toContain(cause);
  expect([count("sbatch"), count("cancelled"), litterIn(path("out"))]).toEqual([1, 1, []]);
});

test.each([
  ["ended", "show COMPLETED"],
  ["been forgotten", ":"],
])("a result that shows only after its job has %s is waited for", async (_, answer) => {
  const { sweep, count } = onMock([answer, `${deliver}; ${answer}`]);
  expect([cyclesIn(await sweep()), count("sbatch")]).toEqual([cycles, 1]);
});

test("a task that is cancelled before it starts, and so leaves no record, is not submitted again", async () => {
  const { sweep, count, path } = onMock(["show PENDING; echo 'PENDING|1|None'", "show FAILED", "show CANCELLED"]);
  writeFileSync(path("study.json"), JSON.stringify({ ...study, axes: { limit: [1, 2, 3, 4, 5] } }));
  const [, { failures }] = (await sweep({ jobs: 2 })).designs;
  expect([failures[0].message, count("sbatch")]).toEqual([expect.stringContaining("FAILED or CANCELLED"), 1]);
});

test("no result is waited for from a job that is cancelled before it starts", async () => {
  const { sweep, count } = onMock(["echo 'CANCELLED|N/A|None'"]);
  expect([(await sweep()).designs[0].failures.length, count("squeue")]).toEqual([1, 1]);
});

test("work that a second try finishes leaves no folder of the first", async () => {
  const { sweep, count, path } = onMock(["show NODE_FAIL", `${deliver}; show COMPLETED`]);
  expect([cyclesIn(await sweep()), count("sbatch"), litterIn(path("out"))]).toEqual([cycles, 2, []]);
});

test("work that fails twice keeps the logs that its message names, and no others", async () => {
  const { sweep, path } = onMock(['echo why > "$(cat "$here/folder")/0.log"; show TIMEOUT']);
  const [{ message }] = (await sweep()).designs[0].failures;
  const [, logs] = /ended as TIMEOUT\. The logs are in (.*)\.$/.exec(message);
  expect(litterIn(path("out")).map((name) => path(`out/results/${name}`))).toEqual([logs]);
  expect(readdirSync(logs)).toContain("0.log");
});

test("an sbatch that submits nothing is an error", async () => {
  const { sweep, path, PATH } = onMock(["show COMPLETED"]);
  writeFileSync(join(PATH.split(":")[0], "sbatch"), "#!/bin/sh\necho 'sbatch: Job 7 to start at noon' >&2\n");
  await expect(sweep({ sbatch: ["--test-only"] })).rejects.toThrow("sbatch gave no job's id:\nsbatch: Job 7 to start");
  expect(litterIn(path("out"))).toEqual([]);
});
