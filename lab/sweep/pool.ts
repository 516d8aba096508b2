import type { Piscina } from "piscina";
import type { identify, Performed } from "./perform.js";
import type { Build, Task } from "./tasks.js";

export const runsFromSources: boolean = import.meta.url.endsWith(".ts");

/** Up to `jobs` threads, started as work comes. They load all code afresh, which a long-lived program cannot. */
export class Pool {
  private threads: Promise<Piscina> | undefined;
  private destroyed: Promise<void> | undefined;
  private readonly close = (): void => void this.destroy();

  constructor(
    private readonly jobs: number,
    private readonly signal?: AbortSignal,
  ) {
    signal?.addEventListener("abort", this.close);
  }

  /** Gives nothing if the hardware cannot be built. Its points will say why. */
  identify(build: Build): Promise<Awaited<ReturnType<typeof identify>> | undefined> {
    return this.run("identify", build, () => undefined);
  }

  /** A task that kills its thread fails alone. */
  perform(task: Task, ferrite: string): Promise<Performed> {
    return this.run<Performed>("perform", { task, ferrite }, (failure) => ({ failure }));
  }

  async destroy(): Promise<void> {
    this.signal?.removeEventListener("abort", this.close);
    this.destroyed ??= this.threads?.then((threads) => threads.destroy());
    await this.destroyed;
  }

  private async run<Result>(name: string, argument: object, onFailure: (message: string) => Result): Promise<Result> {
    this.threads ??= this.start();
    const threads = await this.threads;
    this.signal?.throwIfAborted();
    return threads.run(argument, { name }).catch((error) => {
      this.signal?.throwIfAborted();
      if (this.destroyed) throw error;
      return onFailure(error instanceof Error ? error.message : String(error));
    });
  }

  private async start(): Promise<Piscina> {
    const { Piscina } = await import("piscina");
    return new Piscina({
      filename: new URL(runsFromSources ? "../../scripts/source-worker.js" : "perform.js", import.meta.url).href,
      name: "perform",
      minThreads: 0,
      maxThreads: this.jobs,
      idleTimeout: Number.POSITIVE_INFINITY,
    });
  }
}
