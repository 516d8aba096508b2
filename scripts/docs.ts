/** `npm run docs`: brings the tables and diagrams of `docs/blocks/` up to date. */
import { readdirSync, readFileSync } from "node:fs";
import { writeWhole } from "../host/files.js";
import { refreshed } from "./reference.js";

for (const page of readdirSync("docs/blocks").map((name) => `docs/blocks/${name}`)) {
  writeWhole(page, refreshed(readFileSync(page, "utf8")));
}
