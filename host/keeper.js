// A process that outlives its parent just long enough to clear up. Its input ends when the parent dies, in any way.
import { createInterface } from "node:readline";
import { clear } from "./clear.js";

// A batch system signals every process of a job at once.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});

/** @type {Map<number, import("./clear.js").Leftover>} */
const leftovers = new Map();
for await (const line of createInterface({ input: process.stdin })) {
  const { key, leftover } = JSON.parse(line);
  if (leftover) leftovers.set(key, leftover);
  else leftovers.delete(key);
}
clear([...leftovers.values()]);
