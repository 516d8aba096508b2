import type { Draft } from "../../text/draft.js";

const hint = "The engines icarus and verilator run the Verilog itself. `checks: false` leaves all such statements out.";

/** Gathers what is left out, for one warning of each kind in a file. */
export class Omissions {
  private readonly groups = new Map<string, { readonly message: string; readonly positions: Set<number> }>();

  constructor(private readonly draft: Draft) {}

  /** Messages of one `kind` count as alike. */
  add(position: number, message: string, kind = message): void {
    const key = `${this.draft.tokens[position].file}\n${kind}`;
    const group = this.groups.get(key) ?? { message, positions: new Set() };
    this.groups.set(key, group);
    group.positions.add(position);
  }

  report(): void {
    if (this.draft.options.checks === false) return;
    for (const { message, positions } of this.groups.values()) {
      const [first] = positions;
      const others = positions.size > 1 ? ` The same goes for ${positions.size - 1} more in this file.` : "";
      this.draft.warn(first, { code: "not-run", message: message + others, hint });
    }
  }
}
