import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { catalogue } from "../../generators/index.js";
import { partPattern, refreshed } from "../../scripts/reference.js";
import { root } from "../support/command.js";

const files = [
  "README.md",
  "ARCHITECTURE.md",
  ...readdirSync(join(root, "docs"), { recursive: true }).map((name) => join("docs", name)),
];
const pages = files
  .filter((name) => name.endsWith(".md"))
  .map((name) => ({ name, text: readFileSync(join(root, name), "utf8") }));

const unpadded = (text) => text.replace(/ +/g, " ").replace(/-{3,}/g, "---");

test("every block's tables are on one page, and `npm run docs` would change none", () => {
  const shown = pages.flatMap(({ text }) =>
    [...text.matchAll(partPattern)].flatMap(([, , kind, names]) => (kind === "blocks" ? names.split(" ") : [])),
  );
  expect(shown.sort()).toEqual(catalogue.map(({ name }) => name).sort());
  expect(pages.filter(({ text }) => unpadded(refreshed(text)) !== unpadded(text)).map(({ name }) => name)).toEqual([]);
});

test("every link leads to a file", () => {
  const links = pages.flatMap(({ name, text }) =>
    [...text.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => join(dirname(name), target)),
  );
  expect(links.filter((link) => !existsSync(join(root, link)))).toEqual([]);
});
