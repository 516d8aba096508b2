import { checkWritable, Draft } from "../../host/files.js";
import type { Simulation } from "../../sim/index.js";
import type { RunOptions } from "./options.js";

const defaultWindowCycles = 10_000;

/** Records some cycles of a run. The file takes its name only when it is whole. */
export class WaveformWindow {
  private state: "unarmed" | "waiting" | "recording" | "recorded" = "unarmed";
  private draft: Draft | undefined;
  private origin = 0;

  constructor(
    private readonly sim: Pick<Simulation, "cycle" | "startVcd" | "stopVcd">,
    private readonly window: NonNullable<RunOptions["vcd"]>,
  ) {
    checkWritable(window.file);
  }

  /** Makes this the cycle that the window is counted from. */
  arm(): void {
    this.origin = this.sim.cycle;
    this.state = "waiting";
  }

  /** Starts or stops recording if it is time, and returns the cycles until that should next happen. */
  update(): number {
    const { from = 0, cycles = defaultWindowCycles } = this.window;
    const elapsed = this.sim.cycle - this.origin;
    if (this.state === "waiting" && elapsed >= from) {
      this.draft = new Draft(this.window.file);
      this.sim.startVcd(this.draft.path);
      this.state = "recording";
    }
    if (this.state === "recording" && elapsed >= from + cycles) this.stop();
    if (this.state === "waiting") return from - elapsed;
    return this.state === "recording" ? from + cycles - elapsed : Number.POSITIVE_INFINITY;
  }

  finish(onWarning?: (message: string) => void): void {
    const ended = `the run ended after ${this.sim.cycle - this.origin} cycles`;
    if (this.state === "waiting")
      onWarning?.(`${ended}, before the window starts, so there is no ${this.window.file}.`);
    if (this.state !== "recording") return;
    if (this.window.cycles !== undefined) onWarning?.(`${ended}, before the window of ${this.window.file} ends.`);
    this.stop();
  }

  /** Keeps what led up to a failure, since that is when a waveform is wanted most. */
  close(): void {
    if (this.state === "recording") this.stop();
  }

  private stop(): void {
    this.state = "recorded";
    try {
      this.sim.stopVcd();
      this.draft?.keep();
    } finally {
      this.draft?.discard();
    }
  }
}
