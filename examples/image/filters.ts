import { imageBoard, type Job, widestInput } from "./board.js";
import { programs } from "./programs.js";

type Filter = (width: number, height: number) => Pick<Job, "program" | "registers" | "scan">;

const convolution =
  (weights: readonly number[], shift = 0): Filter =>
  (width, height) => ({
    program: programs.convolution,
    registers: {
      1: width * height,
      2: shift,
      3: (2 ** shift) >> 1,
      ...Object.fromEntries(weights.map((weight, tap) => [11 + tap, weight])),
    },
    scan: { mode: "LINE", reach: 1, to: "PIPE" },
  });

export const filters: Readonly<Record<string, Filter>> = {
  mean: (width, height) => ({
    program: programs.mean,
    registers: { 1: width, 2: height, 3: 7282 },
    scan: { mode: "RECURSIVE", reach: 1, to: "PIPE" },
  }),
  gaussian: convolution([1, 2, 1, 2, 4, 2, 1, 2, 1], 4),
  sharpen: convolution([0, -1, 0, -1, 5, -1, 0, -1, 0]),
  edges: convolution([-1, 0, 1, -2, 0, 2, -1, 0, 1]),
};

/** The widest and the tallest picture: what the processor's coordinates can count. */
export const longestSide = 4095;

/** Returns a function that filters one plane of bytes on the RTL, in strips, and counts the result's histogram there. */
export function planeFilter(filter: Filter, width: number, height: number) {
  const bins = 0;
  const [source, target] = [1024, 1024 + width * height];
  const board = imageBoard({ size: 2 ** Math.ceil(Math.log2(target + width * height)) });

  return (plane: Uint8Array): { pixels: Uint8Array; histogram: number[]; cycles: number } => {
    const result = { pixels: new Uint8Array(plane.length), histogram: Array<number>(256).fill(0), cycles: 0 };
    board.withBytes((bytes) => bytes.set(plane, source));
    for (let left = 0; left < width; left += widestInput - 2) {
      // A strip reads one more column on each side, so that its edges do not show.
      const count = Math.min(widestInput - 2, width - left);
      const [from, to] = [Math.max(0, left - 1), Math.min(width, left + count + 1)];
      const input = { base: source + from, pitch: width, width: to - from, height };
      const output = { base: target + left, pitch: width, width: count, height };
      result.cycles += board.run({
        ...filter(count, height),
        input,
        columns: { first: left - from, count },
        output,
      }).cycles;
      result.cycles += board.run({
        program: programs.histogram,
        input: output,
        scan: { mode: "LINE", reach: 0, to: "HIST" },
        output: { base: bins, pitch: 0, width: 256, height: 1, size: 4 },
      }).cycles;
      board.withBytes((bytes) => {
        for (const [value, found] of new Uint32Array(bytes.buffer, bytes.byteOffset + bins, 256).entries())
          result.histogram[value] += found;
      });
    }
    board.withBytes((bytes) => result.pixels.set(bytes.subarray(target, target + plane.length)));
    return result;
  };
}
