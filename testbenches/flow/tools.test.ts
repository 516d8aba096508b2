import { afterEach, expect, test, vi } from "vitest";
import { findTool, requireTool, runTool } from "../../flow/tools.js";

afterEach(() => vi.unstubAllEnvs());

test("a missing program gives its install line", () => {
  vi.stubEnv("PATH", "");
  expect(findTool("yosys")).toBeUndefined();
  expect(() => requireTool("vvp")).toThrow(
    "vvp is not on PATH. Install it with `sudo apt install iverilog` or `micromamba install -c conda-forge iverilog`.",
  );
  expect(() => runTool("vivado", [])).toThrow("vivado is not on PATH. Install it, or add its folder to PATH.");
});

test("arguments reach the program as they are", () => {
  const text = "a b; $HOME `x` 'y'";
  expect(runTool("node", ["-p", "process.argv[1]", text]).stdout).toBe(`${text}\n`);
});

test("a failure reports what the program printed", () => {
  const args = ["-e", "console.error('no such wire'); process.exit(3)"];
  expect(() => runTool("node", args)).toThrow("node failed with exit code 3:\nno such wire");
  expect(runTool("node", args, { allowFailure: true }).status).toBe(3);
});

test("a program that overruns is stopped", () => {
  const args = ["-e", "setTimeout(() => {}, 60000)"];
  expect(() => runTool("node", args, { timeoutSeconds: 0.1 })).toThrow("node did not finish in 0.1 s.");
});
