/** `npm run soak [-- OPERATIONS]`: the random multi-core test at length, shared among both protocols and three sizes. */
import { crowded, overlapping, stress } from "./multi-core.js";

const share = Number(process.argv[2] ?? 10_000_000) / 6;
for (const protocol of ["msi", "mesi"]) {
  for (const cores of [2, 4, 8]) {
    const { answered, model } = stress(
      { ...crowded, ...overlapping, protocol, cores },
      { seed: 100 + cores },
      (bench) => bench.answered >= share,
    );
    console.log(
      `${protocol}, ${cores} caches: ${answered} operations, ${model.reached.size} of ${model.legal.length} entries.`,
    );
  }
}
