import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { commands } from "../../cli/commands.js";
import { ferrite } from "../support/command.js";
import { scratch } from "../support/scratch.js";

test("--help names every command, and a misspelt one gets a suggestion", () => {
  const { stdout } = ferrite(["--help"]);
  expect(commands.filter(({ usage }) => !stdout.includes(usage))).toEqual([]);
  expect(ferrite(["emitt"])).toMatchObject({ status: 2, stderr: expect.stringContaining("emit") });
});

test("list gives each block's name, group and summary", () => {
  expect(JSON.parse(ferrite(["list", "--json"]).stdout).blocks).toContainEqual(
    expect.objectContaining({ name: "rpt", group: "prefetch", summary: expect.any(String) }),
  );
});

test("init writes a project whose module emits, and never overwrites", () => {
  const path = scratch({ "taken/blinker.ts": "mine" });
  expect(ferrite(["init", "taken", "--no-install"], { cwd: path() })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("blinker.ts"),
  });
  expect([readFileSync(path("taken/blinker.ts"), "utf8"), existsSync(path("taken/package.json"))]).toEqual([
    "mine",
    false,
  ]);
  expect(ferrite(["init", "My Design", "--no-install"], { cwd: path() }).status).toBe(0);
  expect(JSON.parse(readFileSync(path("My Design/package.json"), "utf8")).name).toBe("my-design");
  expect(ferrite(["emit", "blinker.ts", "--param", "period=4"], { cwd: path("My Design") }).stdout).toContain(
    "reg [1:0] count",
  );
});

test("emit keeps a user's own file, and refuses a design that tests a signal in JavaScript", () => {
  const wrong = `import { Bool, defineModule, input, output } from "ferrite-hdl";
    export default defineModule("Wrong", { a: input(Bool), y: output(Bool) }, (io) => io.y.set(io.a ? true : false));`;
  const path = scratch({ "Fifo.v": "mine", "wrong.ts": wrong });
  expect(ferrite(["emit", "fifo", "--out", path()]).status).toBe(2);
  expect(readFileSync(path("Fifo.v"), "utf8")).toBe("mine");
  expect(ferrite(["emit", path("wrong.ts")])).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("wrong.ts:2"),
  });
});

test("emit gives state a power-up value, unless told --no-initial", () => {
  const hasInitial = (...flags) => {
    const { stdout } = ferrite(["emit", "fifo", ...flags]);
    expect(stdout).toContain("module Fifo");
    return /\binitial\b/.test(stdout);
  };
  expect([hasInitial(), hasInitial("--no-initial")]).toEqual([true, false]);
});

test("run reads standard input when the trace is -", () => {
  const { stdout } = ferrite(["run", "-", "--prefetcher", "none", "--json"], { input: " L 10,4\n L 10,4\n" });
  expect(JSON.parse(stdout).runs.map(({ levels }) => levels[0].reads)).toEqual([2]);
});
