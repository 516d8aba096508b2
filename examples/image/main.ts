/** `npm run image -- PICTURE.png [--filter NAME] [--out FOLDER]`: filters a picture on the image processor's RTL. */
import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { parseArgs } from "node:util";
import { InputError } from "ferrite-hdl";
import { PNG } from "pngjs";
import { filters, longestSide, planeFilter } from "./filters.js";
import { drawHistograms, readPicture } from "./pictures.js";

/** The file takes its name only when it is whole. */
function writePicture(file: string, picture: PNG): void {
  const draft = `${file}.${process.pid}.part`;
  try {
    writeFileSync(draft, PNG.sync.write(picture));
    renameSync(draft, file);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new InputError(`Cannot write ${file}: ${(error as Error).message}`);
  }
}

function main(): void {
  const options = { filter: { type: "string", default: "mean" }, out: { type: "string", default: "out" } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  if (positionals.length !== 1 || !Object.hasOwn(filters, values.filter)) {
    throw new InputError(
      `Usage: npm run image -- PICTURE.png [--filter ${Object.keys(filters).join("|")}] [--out FOLDER]`,
    );
  }
  const picture = readPicture(positionals[0], longestSide);
  const { width, height, data } = picture;
  const planes = [0, 1, 2].map((channel) => Buffer.alloc(width * height).map((_, pixel) => data[4 * pixel + channel]));
  const isGrey = planes.every((plane) => Buffer.compare(plane, planes[0]) === 0);
  const results = planes.slice(0, isGrey ? 1 : 3).map(planeFilter(filters[values.filter], width, height));
  for (let at = 0; at < data.length; at++) if (at % 4 < 3) data[at] = results[isGrey ? 0 : at % 4].pixels[at >> 2];

  const stem = join(values.out, `${basename(positionals[0], extname(positionals[0]))}-${values.filter}`);
  mkdirSync(values.out, { recursive: true });
  writePicture(`${stem}.png`, picture);
  writePicture(`${stem}-histogram.png`, drawHistograms(results.map(({ histogram }) => histogram)));
  const cycles = results.reduce((sum, result) => sum + result.cycles, 0);
  console.log(`Wrote ${stem}.png and ${stem}-histogram.png, after ${cycles.toLocaleString("en")} cycles.`);
}

try {
  main();
} catch (error) {
  if (!(error instanceof InputError || "code" in (error as Error))) throw error;
  console.error(`error: ${(error as Error).message}`);
  process.exitCode = 2;
}
