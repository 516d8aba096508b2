import { appendFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { designs } from "./designs/index.js";
import { run } from "./programs.js";
import { median, requireEqual } from "./race.js";
import { buildWithVerilator, writeVerilog } from "./verilator.js";

/** Seconds on the clock. */
export interface Turnaround {
  readonly ours: number;
  readonly firstBuild: number;
  /** After an edit, with Verilator's own library already compiled. */
  readonly rebuild: number;
}

function timed(work: () => string): { seconds: number; printed: string } {
  const start = performance.now();
  const printed = work();
  return { seconds: (performance.now() - start) / 1000, printed };
}

/** From source to the end of a 1,000-cycle test. Verilator starts from Verilog that is already written. */
export async function editToResult(folder: string, name: string): Promise<Turnaround> {
  const subject = await designs[name]();
  rmSync(folder, { recursive: true, force: true });
  const verilog = writeVerilog(folder, subject.module);
  const test = fileURLToPath(new URL("short-test.ts", import.meta.url));
  const ferrite = () => timed(() => run(process.execPath, ["--import", "tsx", test, name]));
  const verilator = () =>
    timed(() => run(buildWithVerilator(folder, { ...subject, driver: "free.cpp" }), [], "1000\n"));

  const ours = [ferrite(), ferrite()];
  const first = verilator();
  ours.push(ferrite());
  appendFileSync(verilog, "// An edit.\n");
  const again = verilator();
  ours.push(ferrite(), ferrite());
  requireEqual(Number(ours[0].printed), Number(again.printed.trim().split(" ")[1]), "Verilator");
  return { ours: median(ours.map(({ seconds }) => seconds)), firstBuild: first.seconds, rebuild: again.seconds };
}
