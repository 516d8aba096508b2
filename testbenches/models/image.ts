/** The address of each pixel, line by line. */
export function linesOf({ base, pitch, width, height, size, column = false }) {
  const [lines, length] = column ? [width, height] : [height, width];
  const at = (line, step) => (column ? base + step * pitch + line * size : base + line * pitch + step * size);
  return length === 0
    ? []
    : Array.from({ length: lines }, (_, line) => Array.from({ length }, (_, step) => at(line, step)));
}

/** The lines of several images in the reader's order: each one's head, and then a line of each in turn. */
export function interleave(images: { head: number; lines: unknown[] }[]) {
  const waiting = images.map(({ lines }, area) => lines.map((line) => ({ area, line })));
  const order = waiting.flatMap((lines, area) => lines.splice(0, images[area].head));
  while (waiting.some((lines) => lines.length > 0)) order.push(...waiting.flatMap((lines) => lines.splice(0, 1)));
  return order;
}

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

function offsetsOf(scanner, table, { isFirst, stepX, v }) {
  const { mode, feedback, rectangle, polar } = scanner;
  if (mode === "LUT") {
    const [start, length] = feedback ? table[scanner.table + v] : [scanner.table, scanner.length];
    return table.slice(start, start + Math.max(1, length));
  }
  if (mode === "POLAR") {
    return range(0, polar.rays - 1).flatMap((ray) => {
      const word = table[scanner.table + (((feedback ? v : polar.firstAngle) + ray * polar.angleStep) % polar.angles)];
      return range(1, polar.radius).map((r) => word.map((part) => (r * part + 128) >> 8));
    });
  }
  const [columns, rows] = [range(rectangle.left, rectangle.right), range(rectangle.top, rectangle.bottom)];
  if (mode === "LINE") return rows.flatMap((dy) => columns.map((dx) => [dx, dy]));
  return columns.slice(mode === "RECURSIVE" && !isFirst ? -stepX : 0).flatMap((dx) => rows.map((dy) => [dx, dy]));
}

/** What a window cache sends. `images[area][y][x]` are the pixels, and the table's words are pairs. */
export function scanWindows({ grid, areas, scanners }, images, table) {
  const sent = { HIST: [], PIPE: [] };
  let reachError = false;
  let v = 0;
  for (const j of range(0, grid.countY - 1)) {
    for (const i of range(0, grid.countX - 1)) {
      const endsWindow = {};
      for (const scanner of scanners.filter(({ enable }) => enable)) {
        const { up, down } = areas[scanner.area];
        for (const [dx, dy] of offsetsOf(scanner, table, { isFirst: i === 0, stepX: grid.stepX, v })) {
          reachError ||= dy < -up || dy > down;
          const row =
            images[scanner.area][clamp(grid.firstY + j * grid.stepY + clamp(dy, -up, down), 0, grid.height - 1)];
          const pixel = row[clamp(grid.firstX + i * grid.stepX + dx, 0, grid.width - 1)];
          if (scanner.destination === "CONTROL") v = pixel;
          else sent[scanner.destination].push({ pixel, last: false });
        }
        endsWindow[scanner.destination] = scanner.lastPerWindow;
      }
      for (const name of ["HIST", "PIPE"]) if (endsWindow[name]) sent[name].at(-1).last = true;
    }
  }
  for (const taps of Object.values(sent)) if (taps.length > 0) taps.at(-1).last = true;
  return { ...sent, reachError };
}
