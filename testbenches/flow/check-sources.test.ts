import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkSources } from "ferrite-hdl/flow";
import { expect, test } from "vitest";
import { ferrite } from "../support/command.js";
import { scratchFile, scratchFolder } from "../support/traces.js";

const design = (
  lines: string[],
) => `import { Bool, Enum, UInt, defineModule, input, match, mux, reg, when } from "ferrite-hdl";
export const Top = ({ flag = true, extra }: { flag?: boolean; extra?: Bool }) =>
  defineModule("Top", { a: input(Bool), b: input(Bool) }, (io) => {
    const count = reg(UInt(8));
    const state = reg(Enum("Idle", "Busy"));
${lines.join("\n")}
  });
`;
const always = (value: string, user: string) =>
  `\`${value}\` is a hardware value, so JavaScript's \`${user}\` always takes it as true.`;
const compared = (code: string) => `\`${code}\` compares JavaScript objects, not the values that they carry.`;
const unused = (call: string) =>
  `The result of \`${call}\` is not used. Operators make a new value, and change nothing.`;

const slips: [line: string, message: string, hint: string][] = [
  ["if (io.a) count.set(1);", always("io.a", "if"), "Use when("],
  ["when(io.a && io.b, () => {});", always("io.a", "&&"), "a.and(b)"],
  ["when(io.a || io.b, () => {});", always("io.a", "||"), "a.or(b)"],
  ["when(!io.a, () => {});", always("io.a", "!"), "a.not()"],
  ["count.set(count.gt(3) ? 1 : 2);", always("count.gt(3)", "?:"), "mux("],
  ["while (count.lt(3)) break;", always("count.lt(3)", "while"), "A loop runs once"],
  ["when(io.a === io.b, () => {});", compared("io.a === io.b"), "a.eq(b)"],
  ["when(io.a !== io.b, () => {});", compared("io.a !== io.b"), "a.ne(b)"],
  ["when(count == 3, () => {});", compared("count == 3"), "a.eq(b)"],
  ["when(count != 3, () => {});", compared("count != 3"), "a.ne(b)"],
  ["switch (state) {}", "`state` is a hardware value, so it equals no `case` of JavaScript's `switch`.", "match("],
  [
    "when([io.a].some((bit) => bit.not()), () => {});",
    "`(bit) => bit.not()` gives a hardware value, so JavaScript's `.some()` always takes it as true.",
    "anyOf(",
  ],
  ["count.add(1);", unused("count.add(1)"), "count.set("],
  ["mux(io.a, count, 1);", unused("mux(io.a, count, 1)"), "count.set("],
  ["when(io.a, () => count.sub(1));", unused("count.sub(1)"), "count.set("],
  ["match(state, { Idle: () => count.shl(1), Busy: () => {} });", unused("count.shl(1)"), "count.set("],
];

test("each slip is found once, at its line, with the way out, in a lone file with a BOM and CRLF", () => {
  const text = `\uFEFF${design(slips.map(([line]) => line))}`.replaceAll("\n", "\r\n");
  const faults = checkSources([scratchFile(text, "top.ts")]);
  expect(faults.map(({ location, message, hint }) => [location?.line, message, hint])).toEqual(
    slips.map(([, message, hint], index) => [index + 6, message, expect.stringContaining(hint)]),
  );
});

test("generator logic, optional signals and waived lines pass", () => {
  const fine = [
    "if (flag) count.set(flag ? 1 : 2);",
    "if (extra) when(extra, () => count.set(1));",
    "when(extra === undefined ? io.a : extra, () => count.set(count.add(1)));",
    "when(extra ?? true, () => {});",
    "const chosen = flag && io.a;",
    "const inverted = [io.a].map((bit) => bit.not());",
    "const same = io.a === io.b; // ferrite-ignore",
    "// ferrite-ignore: the same object is meant",
    "const differs = io.a !== io.b;",
  ];
  expect(checkSources([scratchFile(design(fine), "top.ts")])).toEqual([]);
});

test("the command follows relative imports, shows the line and exits with 1", () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "top.ts"), 'export * from "./inner.js";\n');
  writeFileSync(join(cwd, "inner.ts"), design(["if (io.a) count.set(1);"]));
  const { status, stderr } = ferrite(["check", "top.ts"], { cwd });
  expect(stderr).toContain(`inner.ts:6:5: ${always("io.a", "if")}`);
  expect(stderr).toContain("> 6 | if (io.a) count.set(1);");
  expect(status).toBe(1);
});

test("a path with nothing to check is refused", () => {
  expect(() => checkSources(["missing.ts"])).toThrow("missing.ts: no such file or folder.");
  expect(() => checkSources([scratchFolder()])).toThrow("holds no TypeScript files.");
  expect(() => checkSources([scratchFile("", "top.v")])).toThrow("not .v files");
});
