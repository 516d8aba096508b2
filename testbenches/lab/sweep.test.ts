import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readdirSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { runSweep, runTrace } from "../../lab/index.js";
import { seededRandom } from "../../sim/index.js";
import { ferrite, nodeArguments } from "../support/command.js";
import { needs } from "../support/requirements.js";
import { lackeyText, reportIn, smallStudy, storedCount, studyFolder } from "../support/studies.js";

async function sweep(path, jobs = 1) {
  let total: number;
  const report = await runSweep(path("study.json"), {
    store: path("out/results"),
    jobs,
    onProgress: (progress) => ({ total } = progress),
  });
  return { ...report, total };
}

test("a sweep gives what single runs do, and redoes only what changed", async () => {
  const path = studyFolder();
  const first = await sweep(path, 2);
  const { runs, options, commands } = first.designs[5];
  expect(runs[1]).toEqual((await runTrace({ ...options, trace: runs[1].trace, details: true }))[0]);
  expect(commands).toEqual([
    "ferrite emit cache --param size=4K --param missRegisters=8 --param prefetcher=rpt:pcShift=0",
  ]);
  expect([first.total, first.designs[0].speed, first.designs[0].isOnFront]).toEqual([12, 1, true]);
  expect(await sweep(path)).toEqual({ ...first, total: 0 });

  writeFileSync(path("b.lackey"), lackeyText(3));
  writeFileSync(
    path("study.json"),
    `\uFEFF${JSON.stringify({ ...smallStudy, axes: { size: [1024], prefetcher: ["rpt", "bop"] } })}\r\n`,
  );
  expect((await sweep(path)).total).toBe(4);
  for (const name of readdirSync(path("out/results"))) writeFileSync(path(`out/results/${name}`), "{");
  expect((await sweep(path)).total).toBe(6);
});

test("a failing point leaves the rest, and is run again once its file is mended", () => {
  const mine = 'import { inner } from "./inner.js";\nexport const Mine = (context) => inner(context);';
  const study = { traces: ["a.lackey"], axes: { prefetcher: ["./mine.ts#Mine", "rpt"] } };
  const path = studyFolder(study, {
    "mine.ts": mine,
    "inner.ts": 'export const inner = () => { throw new Error("not yet"); };',
  });
  const run = () => ferrite(["sweep", path("study.json"), "--out", path("out"), "--jobs", "1"]);
  expect(run()).toMatchObject({ status: 1, stderr: expect.stringMatching(/Mine failed on .*a\.lackey: not yet/) });
  expect(reportIn(path("out")).designs.map(({ runs }) => runs.length)).toEqual([0, 1]);
  writeFileSync(
    path("inner.ts"),
    'import { NextLine } from "ferrite-hdl/generators";\nexport const inner = NextLine();',
  );
  expect(run()).toMatchObject({ status: 0, stdout: expect.stringContaining("Ran 1 points, and reused 2") });
  appendFileSync(path("inner.ts"), "\n// A change in a file that the plug-in imports.\n");
  expect(run().stdout).toContain("Ran 1 points");
});

test.each([
  [{ axes: { sise: [1] } }, /study\.json:7: axes: there is no "sise"\. Use one of size, ways/],
  [{ axes: { ways: 4 } }, /axes\.ways: expected a list of values/],
  [{ axes: { size: ["1K", 128] } }, /the design size=128: l1: size must be at least.*use exclude/],
  [{ axes: { prefetcher: ["rpt:entrys=4"] } }, /rpt has no option "entrys"/],
  [{ traces: ["c.lackey"] }, /c\.lackey is not a file/],
  [{ version: 2 }, /this Ferrite reads version 1/],
])("the study with %j is refused before anything runs", async (change, message) => {
  const path = studyFolder({ ...smallStudy, ...change });
  await expect(sweep(path)).rejects.toThrow(message);
  expect(storedCount(path("out"))).toBe(0);
});

test("broken JSON is refused with its line", async () => {
  await expect(sweep(studyFolder({}, { "study.json": '{\n"traces": ["a"],\n}' }))).rejects.toThrow(
    "study.json:3: this is not JSON",
  );
});

test("a sweep that is killed again and again ends as a plain one does", async () => {
  const path = studyFolder();
  const words = (out) => ["sweep", "study.json", "--out", out, "--jobs", "2"];
  expect(ferrite(words("plain"), { cwd: path() }).status).toBe(0);
  const random = seededRandom(1);
  for (const stored of [1, 5]) {
    const child = spawn(process.execPath, [...nodeArguments("cli/main.ts"), ...words("killed")], { cwd: path() });
    const ended = once(child, "exit");
    while (storedCount(path("killed")) < stored && child.exitCode === null) await setTimeout(5);
    await setTimeout(random.below(60));
    child.kill("SIGKILL");
    await ended;
  }
  expect(ferrite(words("killed"), { cwd: path() }).status).toBe(0);
  expect(reportIn(path("killed"))).toEqual(reportIn(path("plain")));
});

needs("yosys")("with a target, designs are weighed in LUTs", async () => {
  const study = {
    traces: ["a.lackey"],
    options: { size: "1K", ways: 1, missRegisters: 2 },
    axes: { prefetcher: ["none", "next-line"] },
    target: "ice40",
  };
  const [plain, prefetching] = (await sweep(studyFolder(study), 2)).designs.map(({ cost }) => cost.luts);
  expect(prefetching).toBeGreaterThan(plain);
});
