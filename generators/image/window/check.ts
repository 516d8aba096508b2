import { at, Bool, connect, input, lit, mux, output, reg, UInt, Valid, type Value, when } from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { wrappingCounter } from "../../common/counters.js";
import { delayed } from "../../common/delay.js";
import { allOf, anyOf } from "../../common/reduce.js";
import { saturate } from "../../common/saturate.js";
import { type Scanner, WindowSettings, type WindowShape } from "./settings.js";

/** Tells whether the settings are legal, `areas + 4` cycles after `start`. One multiplier serves every product. */
export function SettingsCheck(shape: WindowShape) {
  const ports = { settings: input(WindowSettings(shape)), start: input(Bool), legal: output(Valid(Bool)) };
  return defineBlock("WindowSettingsCheck", shape, ports, (io) => {
    const { grid, areas, scanners } = io.settings;
    const sums = [
      { first: grid.firstX, count: grid.countX.sub(1), step: grid.stepX },
      { first: grid.firstY, count: grid.countY.sub(1), step: grid.stepY },
      ...areas.map(({ offset, rows }) => ({ first: offset, count: rows, step: grid.width })),
    ];
    const multiplying = reg(Bool, { init: false });
    const turn = wrappingCounter(sums.length, { enable: multiplying });
    multiplying.set(io.start.or(multiplying.and(turn.last.not())));
    const { first, count, step } = delayed(at(sums, turn.value));
    const sum = count.mul(step).addWide(first);
    // Each result shifts in behind the last, and is cut to a value that is still too large if it was.
    const ceiling = Math.max(2 ** shape.coordinateBits, shape.cachePixels + 1);
    const results = sums.map(() => reg(UInt(ceiling.toString(2).length)));
    when(delayed(multiplying, { init: false }), () =>
      connect(results, [...results.slice(1), saturate(sum, results[0].type)]),
    );

    const [lastX, lastY, ...ends] = results;
    const anchorsFit = allOf([grid.countX.ne(0), grid.countY.ne(0), lastX.lt(grid.width), lastY.lt(grid.height)]);
    const areasFit = areas.map(({ enable, offset, rows, up, down }, index) => {
      const apart = areas
        .slice(0, index)
        .map((other, earlier) => other.enable.not().or(ends[earlier].le(offset)).or(ends[index].le(other.offset)));
      return enable.not().or(allOf([rows.gt(up.addWide(down)), ends[index].le(shape.cachePixels), ...apart]));
    });
    const scannersFit = scanners.map((scanner) => {
      const hasArea = at(
        areas.map(({ enable }) => enable),
        scanner.area,
      );
      const hasDestination = scanner.destination.is("HIST", "PIPE", "CONTROL");
      return scanner.enable.not().or(allOf([hasArea, hasDestination, hasTaps(scanner, grid, shape.tableWords)]));
    });
    io.legal.valid.set(delayed(multiplying.and(turn.last), { cycles: 2, init: false }));
    io.legal.bits.set(allOf([anchorsFit, ...areasFit, ...scannersFit, anyOf(scanners.map(({ enable }) => enable))]));
  });
}

function hasTaps(scanner: Value<typeof Scanner>, grid: WindowSettings["grid"], tableWords: number): Bool {
  const { mode, feedback, rectangle, table, polar, length } = scanner;
  const standsStill = mode.is("RECURSIVE").and(grid.stepX.eq(0)).and(grid.countX.ne(1));
  const isRectangle = allOf([
    mode.is("LINE", "COLUMN", "RECURSIVE"),
    rectangle.left.le(rectangle.right),
    rectangle.top.le(rectangle.bottom),
    standsStill.not(),
  ]);
  if (tableWords === 0) return isRectangle;
  const words = mux(mode.is("POLAR"), polar.angles, mux(feedback, lit(length.type, 1), length));
  const inTable = words.ne(0).and(table.addWide(words).le(tableWords));
  return isRectangle.or(
    inTable.and(mode.is("LUT").or(allOf([mode.is("POLAR"), polar.rays.ne(0), polar.radius.ne(0)]))),
  );
}
