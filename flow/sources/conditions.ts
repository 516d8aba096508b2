import type { SourceLocation } from "../../hdl/backend.js";
import { sourceError } from "./reader.js";

interface Condition {
  readonly location: SourceLocation;
  /** `done` after the arm that was taken, and all through a condition that is itself left out. */
  state: "waiting" | "taking" | "done";
}

/** The `` `ifdef ``s that are open. A test is made only if its answer matters. */
export class Conditions {
  private readonly open: Condition[] = [];

  get isActive(): boolean {
    return this.open.length === 0 || this.open[this.open.length - 1].state === "taking";
  }

  begin(test: () => boolean, location: SourceLocation): void {
    if (this.isActive) this.open.push({ location, state: test() ? "taking" : "waiting" });
    else this.open.push({ location, state: "done" });
  }

  branch(test: () => boolean, directive: string, location: SourceLocation): void {
    const condition = this.innermost(directive, location);
    if (condition.state !== "waiting") condition.state = "done";
    else if (test()) condition.state = "taking";
  }

  end(location: SourceLocation): void {
    this.innermost("endif", location);
    this.open.pop();
  }

  requireClosed(): void {
    const unclosed = this.open.at(-1);
    if (unclosed) throw sourceError(unclosed.location, "This condition has no end. Add an `endif.");
  }

  private innermost(directive: string, location: SourceLocation): Condition {
    const condition = this.open.at(-1);
    if (!condition) throw sourceError(location, `This \`${directive} follows no \`ifdef. Add one, or remove it.`);
    return condition;
  }
}
