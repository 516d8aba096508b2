/** `npm run docs`: brings the tables and diagrams of `docs/blocks/` up to date. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { refreshed } from "./reference.js";

for (const page of readdirSync("docs/blocks").map((name) => `docs/blocks/${name}`)) {
  writeFileSync(page, refreshed(readFileSync(page, "utf8")));
}
