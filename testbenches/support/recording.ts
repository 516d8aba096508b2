import { chmodSync, readFileSync } from "node:fs";
import { runTool } from "../../flow/tools.js";
import { type RecordOptions, recordTrace } from "../../lab/index.js";
import { scratch } from "./scratch.js";
import { recordsOf } from "./traces.js";

export const stores = 5000;

/** Makes its stores to an array at a known address. An argument then asks for more. */
const source = `#include <stdio.h>
#include <signal.h>
#include <unistd.h>
volatile int cells[${stores}] __attribute__((section(".cells")));
int main(int count, char **words) {
  for (int i = 0; i < ${stores}; i++) cells[i] = i;
  if (count == 1) return 0;
  if (words[1][0] == 'c') *(volatile int *)8 = 0;
#ifdef __x86_64__
  if (words[1][0] == 'u') __asm__(".byte 0x0f, 0x04");
#endif
  if (words[1][0] == 'i') signal(SIGINT, SIG_IGN);
  FILE *file = fopen("pid", "w");
  fprintf(file, "%d\\n", getpid());
  fclose(file);
  for (;;) pause();
}`;

let binary: Buffer | undefined;

/** A scratch folder with the program `work`, and these scripts. */
export function workspace(scripts: Record<string, string> = {}) {
  if (!binary) {
    const path = scratch({ "work.c": source });
    runTool("gcc", ["-O1", "-static", "-Wl,--section-start=.cells=0x20000000", "-o", "work", "work.c"], {
      cwd: path(),
    });
    binary = readFileSync(path("work"));
  }
  const files = { work: binary, ...scripts };
  const path = scratch(files);
  for (const name of Object.keys(files)) chmodSync(path(name), 0o755);
  return path;
}

/** How many of a trace's records are `work`'s stores to its array. */
export async function storesIn(trace: string) {
  const records = await recordsOf(trace);
  const isCell = (address: bigint) => address >= 0x20000000 && address < 0x20000000 + 4 * stores;
  return records.filter(({ kind, address }) => kind === "store" && isCell(address)).length;
}

export async function record(file: string, command: string[], options: Partial<RecordOptions> = {}) {
  const warnings: string[] = [];
  const recording = await recordTrace({ file, command, onWarning: (warning) => warnings.push(warning), ...options });
  return { ...recording, warnings };
}
