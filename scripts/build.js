// npm also runs this for a link to an installed copy, which has no sources and needs no build.
import { spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";

if (existsSync("tsconfig.build.json")) {
  rmSync("dist", { recursive: true, force: true });
  const compile = ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"];
  process.exitCode = spawnSync(process.execPath, compile, { stdio: "inherit" }).status ?? 1;
}
