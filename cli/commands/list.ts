import { type CatalogueEntry, catalogue } from "../../generators/index.js";
import { type Command, defineCommand } from "../command.js";
import { UsageError } from "../failure.js";
import { jsonFlag } from "../flags.js";
import { printResult } from "../output.js";
import { formatTable } from "../table.js";

export const command: Command = defineCommand(
  (parser) =>
    parser.positional("block", { type: "string", describe: "Show this block's options" }).option("json", jsonFlag),
  ({ block, json }) => {
    const entries = catalogue.filter(({ name }) => block === undefined || name === block);
    if (block !== undefined && entries.length === 0) {
      throw new UsageError(`There is no block called "${block}". \`ferrite list\` names them all.`);
    }
    const blocks = entries.map(describeBlock);
    printResult(json, { blocks }, () => {
      if (block === undefined) {
        const rows = blocks.map(({ name, group, summary }) => [name, group, summary]);
        return formatTable(["block", "group", "summary"], rows);
      }
      const [{ summary, options }] = blocks;
      const rows = options.map((option) => [option.name, String(option.default), option.summary, option.legal]);
      return `${block}: ${summary}\n\n${formatTable(["option", "default", "meaning", "legal values"], rows)}`;
    });
  },
);

function describeBlock({ name, group, summary, options }: CatalogueEntry) {
  const described = Object.entries(options).map(([name, option]) => ({
    name,
    default: option.default ?? null,
    summary: option.summary,
    legal: option.legal,
  }));
  return { name, group, summary, options: described };
}
