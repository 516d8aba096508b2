import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findBreaks, loadDeclarations } from "../../scripts/api/breaks.js";
import { roles } from "../../scripts/api/roles.js";
import { additions, breaks } from "./api-changes.js";

const pairs = { ...breaks, ...additions };
const names = Object.keys(pairs);
let folder: string;
let program: ReturnType<typeof loadDeclarations>;

const fileOf = (name: string, side: string) => join(folder, `${names.indexOf(name)}-${side}.d.ts`);
const check = (name: string, after = "after") =>
  findBreaks(program, fileOf(name, "before"), fileOf(name, after), roles);

beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), "ferrite-api-"));
  const files = names.flatMap((name) => {
    const source = pairs[name as keyof typeof pairs][0];
    const version = (side: string) =>
      `${source.replace(/«(.*?)→(.*?)»/gs, side === "after" ? "$2" : "$1")}\nexport {};`;
    return ["before", "after", "copy"].map((side) => {
      writeFileSync(fileOf(name, side), version(side));
      return fileOf(name, side);
    });
  });
  program = loadDeclarations(files);
});

afterAll(() => rmSync(folder, { recursive: true }));

describe("the API check refuses", () => {
  test.each(Object.entries(breaks))("%s", (name, [_source, ...messages]) => {
    expect(check(name)).toEqual(messages);
  });
});

describe("the API check allows", () => {
  test.each(Object.entries(additions))("%s", (name, [source]) => {
    expect(source).toContain("→");
    expect(check(name)).toEqual([]);
  });

  test("an unchanged copy of each of these", () => {
    expect(names.flatMap((name) => check(name, "copy"))).toEqual([]);
  });
});

test("declarations that name a missing type are refused, since it would match anything", () => {
  const file = join(folder, "unsound.d.ts");
  writeFileSync(file, "export function run(options: Missing): void;");
  expect(() => loadDeclarations([file])).toThrow("Cannot find name 'Missing'");
});
