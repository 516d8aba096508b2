import { Bool, type BoolType, type Clock, clockDomain, type Domain, type Target, wire } from "../../hdl/index.js";
import type { Nets } from "./nets.js";
import type { Bit } from "./yosys-json.js";

/** The clock domains of an imported module, each made once. */
export class Domains {
  private readonly made = new Map<string, Domain>();
  /** A reset may come from logic, which is built after the registers that it resets. */
  private readonly resets = new Map<Bit, Target<BoolType>>();

  constructor(private readonly clocks: ReadonlyMap<Bit, Clock>) {}

  /** With no reset, so that `init` is only the power-up value. Synchronous resets stay logic. */
  plain(clock: Bit): Domain {
    return this.once(`${clock}`, () => clockDomain({ clock: this.clocks.get(clock) }));
  }

  withAsyncReset(clock: Bit, bit: Bit, activeLow: boolean): Domain {
    return this.once(`${clock} ${bit} ${activeLow}`, () => {
      const reset = this.resets.get(bit) ?? wire(Bool, { name: "async_reset" });
      this.resets.set(bit, reset);
      return clockDomain({ clock: this.clocks.get(clock), reset, resetKind: "async", activeLow });
    });
  }

  driveResets(nets: Nets): void {
    for (const [bit, reset] of this.resets) reset.set(nets.read([bit]).bit(0));
  }

  private once(key: string, make: () => Domain): Domain {
    const domain = this.made.get(key) ?? make();
    this.made.set(key, domain);
    return domain;
  }
}
