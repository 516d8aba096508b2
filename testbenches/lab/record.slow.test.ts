import { readdirSync, readFileSync } from "node:fs";
import { expect } from "vitest";
import { requireTool } from "../../flow/tools.js";
import { isRunning, setVariable } from "../support/processes.js";
import { record, workspace } from "../support/recording.js";
import { needs } from "../support/requirements.js";

const test = needs("valgrind", "gcc", "ps");

test("a Valgrind that would mix two programs is refused", async () => {
  const path = workspace({ valgrind: `#!/bin/sh\nunset VALGRIND_LAUNCHER\nexec "${requireTool("valgrind")}" "$@"\n` });
  setVariable("PATH", `${path()}:${process.env.PATH}`);
  await expect(record(path("t.lackey"), ["env", path("work")])).rejects.toThrow("two programs would share one trace");
  expect(readdirSync(path())).toEqual(["valgrind", "work"]);
});

test("Valgrind's account of a crash is shown", async () => {
  const path = workspace();
  setVariable("VALGRIND_OPTS", "--time-stamp=yes");
  const { ending, warnings } = await record(path("t.gz"), ["sh", "-c", 'ulimit -c 0; exec "$0" crash', path("work")]);
  expect(ending).toBe("SIGSEGV");
  expect(warnings).toEqual([expect.stringMatching(/^Valgrind said:\n {2}Process terminating.*address 0x8\n/s)]);
});

test("the program is stopped at the limit", async () => {
  const path = workspace({ wait: '#!/bin/sh\ncd "$1"; echo $$ >started; exec ./work wait\n' });
  expect(await record(path("t.gz"), [path("wait"), path()], { limit: 100 })).toMatchObject({
    records: 100,
    ending: "limit",
  });
  expect(isRunning(readFileSync(path("started"), "utf8"))).toBe(false);
});
