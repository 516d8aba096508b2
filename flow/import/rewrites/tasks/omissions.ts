import type { Draft } from "../../text/draft.js";

const hint = "The engines icarus and verilator run the Verilog itself. `checks: false` leaves all such statements out.";

interface Omission {
  readonly message: string;
  readonly isBuilt: () => boolean;
}

/** Gathers what is left out, for one warning of each kind in a file. */
export class Omissions {
  /** By file and kind, and then by position. */
  private readonly groups = new Map<string, Map<number, Omission>>();

  constructor(private readonly draft: Draft) {}

  /** Messages of one `kind` count as alike. */
  add(position: number, message: string, kind = message): void {
    if (this.draft.options.checks === false) return;
    const key = `${this.draft.tokens[position].file}\n${kind}`;
    const group = this.groups.get(key) ?? new Map<number, Omission>();
    this.groups.set(key, group.set(position, { message, isBuilt: this.draft.scopes.watch(position) }));
  }

  /** Call it once the design is read. */
  report(): void {
    for (const group of this.groups.values()) {
      const [first, ...others] = [...group].filter(([, { isBuilt }]) => isBuilt());
      if (!first) continue;
      const [position, { message }] = first;
      const more = others.length > 0 ? ` The same goes for ${others.length} more in this file.` : "";
      this.draft.warn(position, { code: "not-run", message: message + more, hint });
    }
  }
}
