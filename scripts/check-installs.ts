/** `npm run check:installs`: installs the package outside the checkout, both ways, and uses it as its users would. */
import { deepEqual, match, ok } from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const folder = mkdtempSync(join(tmpdir(), "ferrite-install-"));
const run = (cwd: string, program: string, ...words: string[]): string =>
  execFileSync(program, words, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

const program = `import { Bool, defineModule, emitVerilog, input, output } from "ferrite-hdl";
import { exportProject } from "ferrite-hdl/flow";
import { Cache } from "ferrite-hdl/generators";
import { runTrace } from "ferrite-hdl/lab";
import { simulate } from "ferrite-hdl/sim";

export const Inverter = defineModule("Inverter", { a: input(Bool), y: output(Bool) }, (io) => io.y.set(io.a.not()));
const sim = simulate(Inverter);
// @ts-expect-error An output cannot be poked.
export const misuse = () => sim.poke(sim.io.y, true);
sim.expect(sim.io.y, true);
exportProject(Inverter, { tool: "vivado" });
runTrace({ trace: { name: "one", accesses: () => [{ address: 0 }] } }).then(([{ memoryReads }]) =>
  console.log(memoryReads, emitVerilog(Cache()).includes("reg [") && emitVerilog(Inverter).includes("module Inverter")));
`;
const study = `import { bundledTraces, defineStudy } from "ferrite-hdl/lab";
export default defineStudy({ traces: bundledTraces(), options: { limit: 5000 }, axes: { prefetcher: ["none", "./mine.ts"] } });
`;

function useFrom(source: string, name: string): string {
  const project = join(folder, name);
  const files = {
    "package.json": JSON.stringify({ name, private: true, type: name === "git" ? "module" : "commonjs" }),
    "program.mts": program,
    "program.cts": program,
    "study.ts": study,
    "mine.ts": 'import { NextLine } from "ferrite-hdl/generators";\nexport default NextLine({ degree: 2 });\n',
  };
  mkdirSync(project);
  for (const [file, text] of Object.entries(files)) writeFileSync(join(project, file), text);
  run(project, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source);
  const ferrite = (...words: string[]): string => run(project, "node_modules/.bin/ferrite", ...words);

  const strict = ["--strict", "--module", "nodenext", "--target", "es2023", "--lib", "es2023,dom"];
  run(project, process.execPath, resolve("node_modules/typescript/bin/tsc"), ...strict, "program.mts", "program.cts");
  for (const file of ["program.mjs", "program.cjs"]) match(run(project, process.execPath, file), /^1 true/);
  match(ferrite("run", "--limit", "50000"), /sqlite +rpt[\s\S]*stencil +rpt/);
  match(ferrite("emit", "cache"), /^module Cache/m);
  match(ferrite("sweep", "study.ts"), /Ran 4 points/);
  const listing =
    'require("ferrite-hdl"); console.log(Object.keys(require.cache).filter((file) => /ts-morph|yargs/.test(file)).length)';
  match(run(project, process.execPath, "-e", listing), /^0/);

  const shipped = readdirSync(join(project, "node_modules/ferrite-hdl"), { recursive: true }).map(String);
  deepEqual(
    shipped.filter(
      (file) =>
        !file.startsWith("node_modules") &&
        /^testbenches|^dist\/testbenches|\.test\.[jt]s$|\.map$|tsbuildinfo/.test(file),
    ),
    [],
  );
  console.log(`The install from ${name} works.`);
  return project;
}

try {
  const tarball = run(".", "npm", "pack", "--silent", "--pack-destination", folder).trim().split("\n").at(-1);
  useFrom(`git+${pathToFileURL(resolve())}`, "git");
  const project = useFrom(join(folder, String(tarball)), "tarball");
  const starter = join(folder, "starter");
  run(project, "node_modules/.bin/ferrite", "init", starter);
  for (const script of ["test", "emit"]) run(starter, "npm", "run", script);
  ok(existsSync(join(starter, "out/Blinker.v")));
  console.log("The starter project works.");
} finally {
  rmSync(folder, { recursive: true, force: true });
}
