import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { dieOf, onStop, startCopy } from "./processes.js";

/** Without this flag of Node's, V8 reserves 10 GB of addresses for each WebAssembly memory. With it, code is slower. */
export const smallReservationsFlag = "--disable-wasm-trap-handler";

/** Whether `ulimit -v` is in force, and this process lacks the flag. */
function needsFlag(): boolean {
  const limits = "/proc/self/limits";
  if (!existsSync(limits) || !/^Max address space +\d/m.test(readFileSync(limits, "utf8"))) return false;
  return ![...process.execArgv, process.env.NODE_OPTIONS].join(" ").includes(smallReservationsFlag);
}

/** Where address space is limited, runs this program again with the flag, and ends as that does. Otherwise returns. */
export async function relaunchIfAddressSpaceIsLimited(): Promise<void> {
  if (!needsFlag()) return;
  const child = startCopy([smallReservationsFlag], { stdio: descriptorsFor(process.argv) });
  onStop((signal) => child.kill(signal));
  const [code, signal] = await once(child, "exit");
  if (signal) dieOf(signal);
  process.exit(code);
}

/** The standard streams, and those that a shell opened for arguments such as `<(zcat trace.gz)`. */
function descriptorsFor(args: readonly string[]): (number | "ignore")[] {
  const named = args.flatMap((arg) => /\/(?:dev|proc\/self)\/fd\/\d+$/.exec(arg)?.[0] ?? []).filter(existsSync);
  const passed = [0, 1, 2, ...named.map((path) => Number(path.slice(path.lastIndexOf("/") + 1)))];
  return Array.from({ length: Math.max(...passed) + 1 }, (_, index) => (passed.includes(index) ? index : "ignore"));
}
