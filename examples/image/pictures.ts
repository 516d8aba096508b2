import { readFileSync } from "node:fs";
import { InputError } from "ferrite-hdl";
import { PNG } from "pngjs";

const signature = Buffer.from("89504e470d0a1a0a0000000d49484452", "hex");

/** Reads any PNG as 8-bit RGBA. Its size is checked first, so that a huge one is never unpacked. */
export function readPicture(file: string, longestSide: number): PNG {
  const bytes = readFileSync(file);
  if (bytes.length < 24 || !bytes.subarray(0, 16).equals(signature))
    throw new InputError(`${file} is not a PNG. Convert it to one.`);
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  if (Math.max(width, height) > longestSide) {
    throw new InputError(
      `${file} is ${width} x ${height}, and the limit is ${longestSide} x ${longestSide}. Scale it down.`,
    );
  }
  try {
    return PNG.sync.read(bytes);
  } catch (error) {
    throw new InputError(`${file} is damaged or cut short (${(error as Error).message}). Save it again.`);
  }
}

/** A bar for each value. One histogram is drawn in white; three are drawn in red, green and blue, which add up. */
export function drawHistograms(histograms: readonly (readonly number[])[]): PNG {
  const chart = new PNG({ width: 512, height: 200 });
  // Heights are square roots, so that one saturated value does not flatten the rest.
  const tallest = Math.max(...histograms.flat());
  for (let pixel = 0; pixel < chart.width * chart.height; pixel++) {
    const [value, level] = [(pixel % chart.width) >> 1, chart.height - 1 - Math.floor(pixel / chart.width)];
    const shade = (channel: number): number =>
      Math.sqrt(histograms[channel % histograms.length][value] / tallest) * chart.height > level ? 230 : 24;
    chart.data.set([shade(0), shade(1), shade(2), 255], 4 * pixel);
  }
  return chart;
}
