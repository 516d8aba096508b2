import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { cachedBuild } from "../../flow/build-cache.js";
import { wrapVerilog } from "../../flow/index.js";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";

afterEach(() => vi.unstubAllEnvs());

const filesUnder = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => join(folder, name))
    .filter((file) => statSync(file).isFile());

test.for<[string, (folder: string, program: string) => void]>([
  ["emptied", (folder) => filesUnder(folder).map((file) => rmSync(file))],
  ["missing a file", (_, program) => rmSync(program)],
  ["cut", (_, program) => truncateSync(program, 2)],
  ["changed", (_, program) => writeFileSync(program, "wrong")],
  ["no longer a program", (_, program) => chmodSync(program, 0o644)],
  ["a file and not a folder", (folder) => [rmSync(folder, { recursive: true }), writeFileSync(folder, "")]],
])("a build that is %s is made again, once", ([, damage]) => {
  vi.stubEnv("FERRITE_CACHE", scratch()());
  const build = vi.fn((folder: string) => {
    mkdirSync(join(folder, "inner"));
    writeFileSync(join(folder, "inner/program"), "right", { mode: 0o755 });
  });
  const folder = cachedBuild(["inputs"], build);
  const program = join(folder, "inner/program");
  damage(folder, program);
  expect([cachedBuild(["inputs"], build), cachedBuild(["inputs"], build)]).toEqual([folder, folder]);
  expect([readFileSync(program, "utf8"), build.mock.calls.length]).toEqual(["right", 2]);
});

needs("yosys")("an import survives the loss of the cache's files", () => {
  const path = scratch({ "m.v": "module m(input a, output y); assign y = a; endmodule\n" });
  vi.stubEnv("FERRITE_CACHE", path("cache"));
  const { text } = wrapVerilog({ files: [path("m.v")] });
  for (const file of filesUnder(path("cache"))) rmSync(file);
  expect(wrapVerilog({ files: [path("m.v")] }).text).toBe(text);
});

test("a cache that cannot be made says how to move it", () => {
  vi.stubEnv("FERRITE_CACHE", scratch({ file: "" })("file"));
  expect(() => cachedBuild([], () => {})).toThrow(/Cannot write .*file.*FERRITE_CACHE/);
});
