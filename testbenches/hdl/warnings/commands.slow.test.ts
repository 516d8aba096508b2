import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { built, ferrite, nodeAfter } from "../../support/command.js";
import { scratch } from "../../support/scratch.js";
import { studyFolder } from "../../support/studies.js";

const imports = 'import { Bool, defineModule, input, output, reg, when } from "ferrite-hdl";';

test("a simulation finds JavaScript on hardware values in its own modules and their helpers", () => {
  const path = scratch({
    "helper.ts": `${imports}\r\nexport const invert = (bit: Bool) => !bit;\r\n`,
    "top.ts": `${imports}
import { simulate } from "ferrite-hdl/sim";
import { invert } from "./helper.js";
const ports = { a: input(Bool), b: input(Bool), out: output(Bool) };
const Unused = defineModule("Unused", ports, (io) => io.out.set(io.a || io.b));
const Top = defineModule("Top", ports, (io) => {
  io.out.set(invert(io.a));
  when(io.a && io.b, () => io.out.set(true));
  when(io.a && io.b, () => io.out.set(true)); // ferrite-ignore host-condition
});
export default [simulate(Top), simulate(Top)];
`,
  });
  const load = `import(${JSON.stringify(built("lab/index.js"))}).then((lab) => lab.loadExport("top.ts"))`;
  const { status, stdout, stderr } = nodeAfter("true", ["-e", load], { cwd: path() });
  expect(stderr.match(/^warning: \S+ \S+/gm)).toEqual([
    "warning: top.ts:8:8: `io.a`",
    "warning: helper.ts:2:39: `bit`",
  ]);
  expect([status, stdout]).toEqual([0, ""]);
});

const plugIn = `import { connect, defineModule, instance, reg, UInt, wire } from "ferrite-hdl";
import { NextLine } from "ferrite-hdl/generators";
export const Mine = (context) => {
  const inner = NextLine()(context);
  return defineModule("Mine", inner.ports, (io) => {
    const stuck = reg(UInt(8));
    wire(UInt(8)).set(stuck);
    const child = instance(inner);
    for (const [name, { direction }] of Object.entries(inner.ports)) {
      connect(...(direction === "input" ? [child[name], io[name]] : [io[name], child[name]]));
    }
  });
};
`;

test("a run warns once of a plug-in, apart from its JSON, and refuses it under --strict", () => {
  const path = scratch({
    "mine.ts": plugIn,
  });
  const words = ["run", "--prefetcher", "mine.ts", "--limit", "10", "--json"];
  const { status, stdout, stderr } = ferrite(words, { cwd: path() });
  expect(stderr.match(/^warning: .*/gm)).toEqual([
    "warning: mine.ts:6:19: Nothing sets the register `stuck`, so it never changes.",
  ]);
  expect([status, JSON.parse(stdout).runs.length]).toEqual([0, 2]);
  expect(ferrite([...words, "--strict"], { cwd: path() })).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^error: mine.ts:6:19: Nothing sets/),
  });
});

test("a sweep warns once for all its threads, and not of a stored result once the line is waived", () => {
  const study = { traces: ["a.lackey"], axes: { size: ["1K", "4K"], prefetcher: ["mine.ts"] } };
  const path = studyFolder(study, { "mine.ts": plugIn });
  const warnings = () => {
    const { status, stderr } = ferrite(["sweep", "study.json", "--jobs", "2"], { cwd: path() });
    expect(status).toBe(0);
    return stderr.match(/Nothing sets/g);
  };
  expect(warnings()).toHaveLength(1);
  writeFileSync(path("mine.ts"), plugIn.replace("reg(UInt(8));", "$& // ferrite-ignore"));
  expect(warnings()).toBeNull();
});
