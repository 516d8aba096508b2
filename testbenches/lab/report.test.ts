import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { findTool } from "../../flow/tools.js";
import { formatReport, reportOnRuns, runTrace } from "../../lab/index.js";
import { ferrite, root } from "../support/command.js";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";
import { lackeyText } from "../support/studies.js";

const names = ["<script>alert(1)<", "=1+1"];

function reportOnOddNames(...files) {
  const path = scratch({ [names[0]]: lackeyText(1, 3000), [names[1]]: lackeyText(2, 3000), "mine.csv": "my,own\n" });
  const words = [
    "run",
    ...names,
    "--size",
    "1K",
    "--prefetcher",
    "none,next-line,rpt",
    ...files.flatMap((file) => ["--report", file]),
  ];
  return { path, run: () => ferrite(words, { cwd: path() }) };
}

test("a CSV report keeps odd names as text, and may be written again", () => {
  const { path, run } = reportOnOddNames("report.csv", "report.json");
  expect([run().status, run().status]).toEqual([0, 0]);
  const rows = readFileSync(path("report.csv"), "utf8").trimEnd().split("\n");
  expect(rows.map((row) => row.split(",").slice(0, 2).join(" ")).slice(0, 3)).toEqual([
    "design trace",
    `none ${names[0]}`,
    "none '=1+1",
  ]);
  expect(JSON.parse(readFileSync(path("report.json"), "utf8"))).toMatchObject({ version: 1, designs: { length: 3 } });
});

test("a CSV report has a row for a run that failed, with its message", async () => {
  const report = reportOnRuns(await runTrace({ trace: { name: "good", accesses: () => [{ address: 0 }] } }));
  const designs = [{ ...report.designs[0], label: "mine", failures: [{ trace: "bad", message: "It hung." }] }];
  const rows = (await formatReport({ ...report, designs }, "csv")).trimEnd().split("\n");
  expect(rows.map((row) => row.split(",").slice(0, 3))).toEqual([
    ["design", "trace", "failure"],
    ["mine", "good", ""],
    ["mine", "bad", "It hung."],
  ]);
});

test("a user's own file is not overwritten", () => {
  const { path, run } = reportOnOddNames("mine.csv");
  expect([run().status, readFileSync(path("mine.csv"), "utf8")]).toEqual([2, "my,own\n"]);
});

needs("chromium")("the page works offline, in light and dark, wide and narrow", async () => {
  const { path, run } = reportOnOddNames("report.html");
  expect(run().status).toBe(0);
  const browser = await chromium.launch({ executablePath: findTool("chromium") });
  onTestFinished(() => browser.close());
  mkdirSync(join(root, "out"), { recursive: true });
  const backgrounds = new Set();
  for (const [colorScheme, width] of [
    ["light", 1280],
    ["dark", 375],
  ]) {
    const page = await browser.newPage({ colorScheme, offline: true, viewport: { width, height: 800 } });
    const surprises = [];
    for (const event of ["console", "pageerror", "dialog"]) page.on(event, (what) => surprises.push(what));
    page.on("request", (request) => request.url().startsWith("file:") || surprises.push(request.url()));
    await page.goto(pathToFileURL(path("report.html")).href);

    expect(await page.locator("h2").allTextContents()).toEqual(
      expect.arrayContaining(names.map((name) => `Misses of ${name}`)),
    );
    expect([await page.locator("script").count(), await page.locator("svg").count()]).toEqual([1, 7]);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(width);
    backgrounds.add(await page.evaluate("getComputedStyle(document.body).backgroundColor"));
    const runs = page.locator("table").nth(1);
    const cycles = async () =>
      (await runs.locator("td:nth-child(3)").allTextContents()).map((text) => Number(text.replaceAll(",", "")));
    const ascending = (await cycles()).sort((a, b) => a - b);
    for (const wanted of [ascending, ascending.toReversed()]) {
      await runs.getByRole("button", { name: "cycles" }).click();
      expect(await cycles()).toEqual(wanted);
    }
    await page.screenshot({ path: join(root, "out", `report-${colorScheme}.png`), fullPage: true });
    expect(surprises).toEqual([]);
  }
  expect(backgrounds.size).toBe(2);
});
