/** `npm run published [-- NAME...]`: each work's findings, tried on the RTL. docs/published-results.md discusses them. */
import Table from "cli-table3";
import { sections } from "./sections.js";

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections);
if (!names.every((name) => Object.hasOwn(sections, name))) {
  console.error(`Name any of ${Object.keys(sections).join(", ")}.`);
  process.exit(2);
}
for (const name of names) {
  const { works, load, experiment } = sections[name];
  const {
    table: [head, ...rows],
    claims,
  } = await experiment();
  const table = new Table({ head: [...head], style: { head: [], border: [], compact: true } });
  table.push(...rows.map((row) => [...row]));
  console.log(["", name, ...works, load, table].join("\n"));
  for (const [claim, holds] of Object.entries(claims)) console.log(`${holds ? "holds" : "DOES NOT HOLD"}: ${claim}`);
  if (Object.values(claims).includes(false)) process.exitCode = 1;
}
