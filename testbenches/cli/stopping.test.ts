import { chmodSync, readdirSync, readFileSync, statSync } from "node:fs";
import { delimiter } from "node:path";
import { expect, test } from "vitest";
import { runTool } from "../../flow/tools.js";
import { startFerrite } from "../support/command.js";
import { isRunning, until } from "../support/processes.js";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";

/** A tool that never ends, with a child and a temporary file of its own. */
const stuckTool = '#!/bin/sh\n: >"$TMPDIR/litter"\nsleep 1000 &\necho $$ $! >"$PIDS"\nwait\n';

needs("sh", "ps").for([
  ["SIGTERM", ["synth", "fifo", "--no-route"]],
  ["SIGHUP", ["import", "m.v"]],
  ["SIGINT", ["import", "m.v"]],
  ["SIGKILL", ["import", "m.v"]],
] as const)("%s to %j ends its tool's processes, and removes its drafts", async ([signal, words]) => {
  const path = scratch({ "bin/yosys": stuckTool, "m.v": "module m; endmodule\n", "tmp/kept": "", pids: "" });
  chmodSync(path("bin/yosys"), 0o755);
  const own = { FERRITE_CACHE: path("cache"), TMPDIR: path("tmp"), PIDS: path("pids") };
  const env = { ...process.env, ...own, PATH: `${path("bin")}${delimiter}${process.env.PATH}` };
  const { stop } = startFerrite([...words], { cwd: path(), env });
  const pids = () => readFileSync(path("pids"), "utf8").match(/\d+/g) ?? [];
  await until(() => pids().length === 2 && pids().every(isRunning));

  expect(await stop(signal)).toBe(signal);
  await until(() => !pids().some(isRunning));
  expect(readdirSync(path("cache/builds"))).toEqual([]);
  expect(readdirSync(path("tmp")).filter((name) => !name.startsWith("tsx-"))).toEqual(["kept"]);
});

test("a run that is stopped leaves no part of its waveform", async () => {
  const path = scratch();
  const { input, stop } = startFerrite(["run", "-", "--vcd", "w.vcd", "--vcd-cycles", "1000000"], { cwd: path() });
  input.write(" L 1000,4\n".repeat(100_000));
  await until(() =>
    readdirSync(path()).some((name) => Number(statSync(path(name), { throwIfNoEntry: false })?.size) > 100),
  );
  expect(await stop("SIGTERM")).toBe("SIGTERM");
  expect(readdirSync(path())).toEqual([]);
});

test("a search that is stopped leaves no copy of its input", async () => {
  const path = scratch();
  const { input, stop } = startFerrite(["cachesim", "--search"], { env: { ...process.env, TMPDIR: path() } });
  input.write("R 0x1000\n");
  const copies = () => readdirSync(path()).filter((name) => name.startsWith("ferrite-"));
  await until(() => copies().length > 0);
  expect(await stop("SIGINT")).toBe("SIGINT");
  expect(copies()).toEqual([]);
});

needs("sh", "ps")("a tool that overruns is ended with its children", async () => {
  const path = scratch({ "tool.sh": stuckTool, pids: "" });
  const env = { ...process.env, TMPDIR: path(), PIDS: path("pids") };
  const pids = () => readFileSync(path("pids"), "utf8").match(/\d+/g) ?? [];
  for (let timeoutSeconds = 0.1; pids().length < 2; timeoutSeconds *= 2) {
    expect(() => runTool("sh", [path("tool.sh")], { env, timeoutSeconds })).toThrow("did not finish");
  }
  await until(() => !pids().some(isRunning));
});
