import type { Cell } from "../elaboration/builder.js";
import { recordOf } from "../elaboration/record.js";
import type { FlatNetlist, Netlist, NetModule } from "../netlist/netlist.js";
import { simplify } from "../passes/simplify.js";
import { append } from "./body.js";

/** Which signals are tied off, wherever in the design that is done. It simplifies the design when it is first asked. */
export class Constants {
  private flat: FlatNetlist | undefined;
  /** For each module, where the signals of each of its instances start among the flat ones. */
  private readonly bases = new Map<NetModule, number[]>();
  private readonly known = new Map<Cell, boolean>();

  constructor(private readonly netlist: Netlist) {}

  isAlwaysHigh(module: NetModule, cell: Cell): boolean {
    this.flat ??= this.prepare();
    const { signals, nodes } = this.flat;
    const id = recordOf(module)?.signalIds.get(cell) as number;
    const isHighAt = (base: number): boolean => nodes[signals[base + id].driver ?? -1]?.value === 1n;
    if (!this.known.has(cell)) this.known.set(cell, this.bases.get(module)?.every(isHighAt) ?? false);
    return this.known.get(cell) === true;
  }

  private prepare(): FlatNetlist {
    const { flat, modules } = this.netlist;
    flat.signals.forEach(({ scope = 0 }, id) => {
      if (id === 0 || flat.signals[id - 1].scope !== scope) append(this.bases, modules[flat.scopes[scope].module], id);
    });
    return simplify(flat);
  }
}
