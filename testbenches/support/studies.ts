import { readdirSync, readFileSync } from "node:fs";
import { seededRandom } from "../../sim/index.js";
import { scratch } from "./scratch.js";

export function lackeyText(seed: number, count = 3000) {
  const random = seededRandom(seed);
  const address = (index) => (index % 2 ? 0x10000 + 40 * index : random.below(30_000));
  return Array.from(
    { length: count },
    (_, index) => `I  ${400 + (index % 2)},4\n ${random.pick(["L", "S"])} ${address(index).toString(16)},4\n`,
  ).join("");
}

export const smallStudy = {
  traces: ["a.lackey", "b.lackey"],
  axes: { size: ["1K", "4K"], prefetcher: ["none", "next-line", "rpt"] },
};

/** A folder with `study.json` and its two traces. */
export const studyFolder = (study: object = smallStudy, files = {}) =>
  scratch({
    "a.lackey": lackeyText(1),
    "b.lackey": lackeyText(2),
    "study.json": JSON.stringify(study, null, 2),
    ...files,
  });

export const reportIn = (folder: string) => JSON.parse(readFileSync(`${folder}/study-report.json`, "utf8"));

export function storedCount(folder: string) {
  try {
    return readdirSync(`${folder}/results`).filter((name) => name.endsWith(".json")).length;
  } catch {
    return 0;
  }
}
