// Runs before `npm start` and `npm test`, perhaps with nothing installed, so it is plain JavaScript.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const { dependencies, devDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const wanted = Object.keys({ ...dependencies, ...devDependencies });

if (!wanted.every((name) => existsSync(`node_modules/${name}/package.json`))) {
  const install = [process.env.npm_execpath, "ci", "--include=dev", "--no-audit", "--no-fund"];
  process.exitCode = spawnSync(process.execPath, install, { stdio: "inherit" }).status ?? 1;
}
