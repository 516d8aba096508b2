import { onTestFinished, vi } from "vitest";
import { runTool } from "../../flow/tools.js";

export const until = (isSo: () => boolean) => vi.waitUntil(isSo, { timeout: 100_000, interval: 20 });

/** A zombie has ended too: a container may have nobody to reap it. */
export const isRunning = (pid: string) =>
  /^\s*[^Z\s]/.test(runTool("ps", ["-o", "stat=", "-p", pid.trim()], { allowFailure: true }).stdout);

/** Sets a variable of the environment until the test ends. */
export function setVariable(name: string, value: string | undefined) {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}
