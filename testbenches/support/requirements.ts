import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { test } from "vitest";

const sharedFolder = fileURLToPath(new URL("../../../shared", import.meta.url));

/** A path under the `shared` folder beside the checkout. */
export const sharedPath = (...parts: string[]) => join(sharedFolder, ...parts);

const isPresent = (need: string) =>
  need === "shared"
    ? existsSync(sharedFolder)
    : (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, need)));

export const hasAll = (...wanted: string[]) => wanted.every(isPresent);

/**
 * `test`, for tests that need programs on PATH or `"shared"`: `needs("iverilog")("name", () => {})`.
 * Without them the test is skipped. When `CI=true`, a missing program fails it; a public clone has no shared folder.
 */
export function needs(...wanted: string[]) {
  const missing = wanted.filter((need) => !isPresent(need));
  if (missing.length === 0) return test;
  const reason = `needs ${missing.join(" and ")}`;
  const fails = process.env.CI === "true" && missing.some((need) => need !== "shared");
  return test.extend<{ requirements: undefined }>({
    requirements: [
      async ({ skip }, _use) => {
        if (fails) throw new Error(`This test ${reason}.`);
        skip(reason);
      },
      { auto: true },
    ],
  }) as unknown as typeof test;
}
