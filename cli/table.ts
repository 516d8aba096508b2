import Table from "cli-table3";

const lines = ["top", "bottom", "left", "right", "mid"].flatMap((side) =>
  ["", "-mid", "-left", "-right"].map((part) => [side + part, ""]),
);

/** Columns under a heading, with no borders, so that it pastes and greps well. Those after `textColumns` are numbers. */
export function formatTable(head: readonly string[], rows: readonly string[][], textColumns = head.length): string {
  const table = new Table({
    head: [...head],
    colAligns: head.map((_, column) => (column < textColumns ? "left" : "right")),
    chars: { ...Object.fromEntries(lines), middle: "  " },
    style: { head: [], border: [], "padding-left": 0, "padding-right": 0 },
  });
  table.push(...rows);
  return table.toString().replace(/ +$/gm, "");
}
