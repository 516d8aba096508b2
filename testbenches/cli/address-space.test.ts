import { readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { describe, expect } from "vitest";
import { built, ferriteAfter, nodeAfter, startFerrite } from "../support/command.js";
import { until } from "../support/processes.js";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";

const limit = "ulimit -v 16000000";

describe.runIf(process.platform === "linux")("with limited address space", () => {
  needs("sh")("a command runs, on standard input and on a descriptor that the shell opened", () => {
    const path = scratch({ "t.lackey": " L 1000,4\n" });
    const { stdout, stderr } = ferriteAfter(`${limit}; exec 5<t.lackey`, ["run", "-", "/dev/fd/5", "--json"], {
      cwd: path(),
      input: " L 1000,4\n L 2000,4\n",
    });
    expect(stderr).not.toContain("error");
    expect(JSON.parse(stdout).runs.map(({ levels }) => levels[0].reads)).toEqual([2, 2, 1, 1]);
  });

  needs("sh")("a user's TypeScript is loaded", () => {
    const path = scratch({
      "next.ts": 'export { NextLine } from "ferrite-hdl/generators";',
      "t.lackey": " L 1000,4\n",
    });
    const result = ferriteAfter(limit, ["run", "t.lackey", "--prefetcher", "./next.ts"], { cwd: path() });
    expect(result).toMatchObject({ status: 0, stderr: "" });
  });

  needs("sh")("a command's failure keeps its exit code", () => {
    expect(ferriteAfter(limit, ["emitt"]).status).toBe(2);
  });

  needs("sh").for(["SIGTERM", "SIGKILL"] as const)("%s still leaves nothing behind", async (signal) => {
    const path = scratch();
    const { input, stop } = startFerrite(["cachesim", "--search"], { env: { ...process.env, TMPDIR: path() } }, limit);
    input.write("R 0x1000\n");
    await until(() => readdirSync(path()).length > 0);
    expect(await stop(signal)).toBe(signal);
    expect(readdirSync(path())).toEqual([]);
  });

  needs("sh")("the library names the flag that helps, and it does", () => {
    const entry = (folder: string) => JSON.stringify(pathToFileURL(built(`${folder}/index.js`)));
    const path = scratch({
      "two.mjs": `import { Fifo } from ${entry("generators")};
        import { UInt } from ${entry("hdl")};
        import { simulate } from ${entry("sim")};
        console.log([4, 8].map((width) => simulate(Fifo({ type: UInt(width) }))).length);`,
    });
    const run = (...flags: string[]) => nodeAfter(limit, [...flags, path("two.mjs")]);
    // A newer Node sees the limit for itself.
    const { stdout, stderr } = run();
    expect(stdout + stderr).toMatch(/^2\n$|run Node with --disable-wasm-trap-handler/);
    expect(run("--disable-wasm-trap-handler").stdout).toBe("2\n");
  });
});
