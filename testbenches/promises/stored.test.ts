/** What users stored with a release opens whole. The release itself made each output in `70a32ce/`: never rewrite them. */
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  formatReport,
  readTrace,
  recordKinds,
  recordLayout,
  reportOnRuns,
  runSweep,
  runTrace,
} from "../../lab/index.js";
import { root } from "../support/command.js";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";

const released = join(root, "testbenches/promises/70a32ce");
const stored = (name) => JSON.parse(readFileSync(join(released, name), "utf8"));

/** A report's JSON, as if it were made in the folder of its traces. */
const asStored = async (report) =>
  JSON.parse((await formatReport(report, "json")).replace(/(?<=["=])[^"= ]*\/(?=walk|mine\.ts)/g, ""));
const storedReport = (name) => JSON.parse(readFileSync(join(released, name), "utf8").replaceAll("./mine", "mine"));

async function sweepCopy(study, results) {
  const path = scratch();
  cpSync(released, path(), { recursive: true });
  let tally: object;
  const report = await runSweep(path(study), {
    store: path(results),
    jobs: 1,
    onProgress: ({ total, reused }) => (tally = { total, reused }),
  });
  for (const name of readdirSync(join(released, "results")))
    expect(readFileSync(path(`results/${name}`))).toEqual(readFileSync(join(released, "results", name)));
  return { report: await asStored(report), tally };
}

test("a JSON study gives the release's figures when it is worked out afresh", async () => {
  const { report } = await sweepCopy("study.json", "fresh");
  expect(report).toMatchObject(storedReport("study-report.json"));
});

test("stored results are reused, and stay as they are", async () => {
  const { report, tally } = await sweepCopy("study.json", "results");
  expect(report).toMatchObject(storedReport("study-report.json"));
  expect(tally).toEqual({ total: 0, reused: 6 });
});

needs("yosys")("a TypeScript study with a plug-in and a target gives the release's figures", async () => {
  const { report } = await sweepCopy("typed-study.ts", "results");
  const wanted = storedReport("typed-study-report.json");
  // What is synthesized again depends on the version of Yosys.
  const luts = expect.any(Number);
  wanted.designs[1] = { ...wanted.designs[1], cost: { luts }, isOnFront: expect.any(Boolean) };
  expect(report).toMatchObject(wanted);
});

test("a run gives the figures of the release's report", async () => {
  const options = { size: "1K", l2: "size=8K", cores: "2" };
  const trace = join(released, "walk.lackey.xz");
  const runs = await runTrace({ ...options, trace, prefetcher: "none,next-line", details: true });
  expect(await asStored(reportOnRuns(runs, options))).toMatchObject(stored("run-report.json"));
});

test.each(["study-report.json", "typed-study-report.json", "run-report.json"])(
  "%s opens in each format",
  async (name) => {
    const report = stored(name);
    expect(JSON.parse(await formatReport(report, "json"))).toEqual(report);
    const [page, table] = [await formatReport(report, "html"), await formatReport(report, "csv")];
    for (const { cycles } of report.designs.flatMap(({ runs }) => runs)) {
      expect(page).toContain(`>${cycles.toLocaleString("en-US")}<`);
      expect(table).toContain(`,${cycles},`);
    }
  },
);

// `walk.c` makes 256 stores, and then 256 rounds of two loads and a store. The second recording stops at 600.
test.each([
  ["walk.lackey.xz", 512, 512],
  ["walk-start.lackey.gz", 230, 370],
])("the recording %s has %i loads and %i stores", async (name, loads, stores) => {
  const kinds = [];
  const warnings = [];
  for await (const batch of readTrace(join(released, name), { onWarning: (message) => warnings.push(message) }))
    for (let at = recordLayout.kind; at < batch.length; at += recordLayout.words) kinds.push(batch[at]);
  const count = (wanted) => kinds.filter((kind) => kind === wanted).length;
  expect([count(recordKinds.load), count(recordKinds.store), warnings]).toEqual([loads, stores, []]);
});
