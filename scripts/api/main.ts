/**
 * `npm run api` builds, rewrites the reports in `api/`, and fails on anything removed or narrowed since a release.
 *
 * - `-- --check` fails on a stale report too, and leaves it as it is.
 * - `-- --release NAME [--from FOLDER]` keeps this build, or another checkout's, as a release in `api/releases/`.
 */
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { TemporaryFolder, writeWhole } from "../../host/files.js";
import { updateReports } from "./extractor.js";
import { breaksSinceReleases, keepRelease } from "./releases.js";

const { values } = parseArgs({
  options: { check: { type: "boolean", default: false }, release: { type: "string" }, from: { type: "string" } },
});
const scratch: TemporaryFolder = new TemporaryFolder();
try {
  writeWhole(join(scratch.path, "package.json"), JSON.stringify({ name: "scratch", type: "module" }));
  if (values.release !== undefined) await keepRelease(values.release, resolve(values.from ?? "."), scratch.path);
  if (!updateReports({ onlyCompare: values.check })) {
    if (values.check) console.error("The reports in api/ are stale. Run `npm run api`, and read the diff.");
    process.exitCode = 1;
  }
  for (const [name, breaks] of await breaksSinceReleases(resolve(), scratch.path)) {
    if (breaks.length === 0) {
      console.log(`Nothing has been removed or narrowed since ${name}.`);
      continue;
    }
    console.error([`These would break programs written against ${name}:`, ...breaks].join("\n  "));
    console.error("api/README.md says what may change, and how to add to the API.");
    process.exitCode = 1;
  }
} finally {
  scratch.remove();
}
