import { chmodSync, existsSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkWritable, Draft, writeTogether, writeWhole } from "../../host/files.js";
import { root } from "../support/command.js";
import { scratch } from "../support/scratch.js";

test("a file is written through a link, and keeps its permissions", () => {
  const path = scratch({ "real/build.sh": "old" });
  chmodSync(path("real/build.sh"), 0o750);
  symlinkSync("real/build.sh", path("link"));
  symlinkSync("real/new.txt", path("dangling"));
  writeTogether({ [path("link")]: "new", [path("dangling")]: "made" });
  expect(["link", "dangling"].map((name) => lstatSync(path(name)).isSymbolicLink())).toEqual([true, true]);
  expect(["build.sh", "new.txt"].map((name) => readFileSync(path(`real/${name}`), "utf8"))).toEqual(["new", "made"]);
  expect(statSync(path("real/build.sh")).mode & 0o777).toBe(0o750);
});

test("a name of the greatest length has room for its draft", () => {
  const path = scratch();
  writeWhole(path("n".repeat(255)), "text");
  expect(readdirSync(path())).toEqual(["n".repeat(255)]);
});

test("of several files, none changes if one cannot be written", () => {
  const path = scratch({ a: "old", "b/inside": "" });
  expect(() => writeTogether({ [path("a")]: "new", [path("b")]: "new" })).toThrow(`${path("b")}: it is a folder`);
  expect([readdirSync(path()), readFileSync(path("a"), "utf8")]).toEqual([["a", "b"], "old"]);
});

test("a draft that is discarded leaves nothing", () => {
  const path = scratch();
  new Draft(path("a")).discard();
  expect(readdirSync(path())).toEqual([]);
});

test("trying a place names it and the cause, and makes no folder", () => {
  const path = scratch({ file: "" });
  checkWritable(path("new/folder/a.v"));
  expect(readdirSync(path())).toEqual(["file"]);
  expect(() => checkWritable(path("file/a.v"))).toThrow(`Cannot write ${path("file/a.v")}: part of the path is a file`);
  expect(() => checkWritable(path("n".repeat(300)))).toThrow("the name is too long");
});

test.runIf(existsSync("/proc/self"))("a device is not replaced, and a folder that cannot be made is refused", () => {
  expect(() => checkWritable("/dev/null")).toThrow("it is a device or a pipe");
  expect(() => checkWritable("/proc/none/a.v")).toThrow("Cannot write /proc/none/a.v");
  expect(() => writeWhole("/proc/none/a.v", "")).toThrow("Cannot write /proc/none/a.v");
});

test("only host/ writes files, starts programs or handles signals", () => {
  const forbidden =
    /child_process|\b(writeFile|appendFile|copyFile|cp|mkdtemp)(Sync)?\(|createWriteStream|process\.(on|once)\("SIG/;
  const sources = ["hdl", "sim", "generators", "flow", "lab", "cli"].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
  );
  expect(
    sources.filter((file) => /\.[jt]s$/.test(file) && forbidden.test(readFileSync(join(root, file), "utf8"))),
  ).toEqual([]);
});
