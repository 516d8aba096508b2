import { expect, test } from "vitest";
import { jsonFacts } from "../../scripts/api/command-facts.js";
import { samples } from "../../scripts/api/command-samples.js";
import { brokenFacts } from "../../scripts/api/facts.js";
import { recorded, releaseNames } from "../../scripts/api/releases.js";
import { built } from "../support/command.js";
import { needs } from "../support/requirements.js";

const lines = Object.keys(samples);

test("every command line that a release recorded is still tried", () => {
  const released = releaseNames().flatMap((release) => Object.keys(recorded(release, "outputs")));
  expect(released).toContain("list --json");
  expect(lines).toEqual(expect.arrayContaining(released));
});

for (const programs of new Set(Object.values(samples).map(String))) {
  const group = lines.filter((line) => String(samples[line]) === programs);
  const commands = [...new Set(group.map((line) => line.split(" ")[0]))].join(", ");
  needs(...samples[group[0]])(`every released JSON field is still printed by ${commands}`, () => {
    const current = jsonFacts(built("cli/main.js"), group);
    for (const release of releaseNames()) {
      const released = Object.entries(recorded(release, "outputs")).filter(([line]) => group.includes(line));
      expect(brokenFacts(Object.fromEntries(released), current), release).toEqual([]);
    }
  });
}
