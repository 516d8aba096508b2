import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { example, root } from "../support/command.js";

const page = readFileSync(join(root, "docs/published-results.md"), "utf8");

/** The verdicts in one section of the manual, as the command spells them. */
function documented(name) {
  const section = page.split("\n## ").find((text) => text.startsWith(`\`${name}\``));
  return [...section.matchAll(/^- (Holds:|\*\*Does not hold:\*\*) (.*)\.$/gm)].map(
    ([, verdict, finding]) => `${verdict === "Holds:" ? "holds" : "DOES NOT HOLD"}: ${finding}`,
  );
}

// The other sections would take several times as long.
test.each([
  ["multi-stride", 0],
  ["perceptron", 0],
  ["allocation", 0],
  ["regression", 1],
])("%s gives the manual's verdicts, and exits with %i", (name, expected) => {
  const { status, stdout } = example("published/main.ts", [name]);
  expect(stdout.match(/^(holds|DOES NOT HOLD): .*/gm)).toEqual(documented(name));
  expect(status).toBe(expected);
});
