import { type FlatNetlist, type NetDomain, type NodeId, type SignalId, stateOf } from "../../hdl/backend.js";
import type { Machine } from "../engine.js";
import { type Known, nodeValues, type State } from "../history/evaluate.js";
import { presentOf } from "../history/present.js";
import { sizeOf } from "../history/row-layout.js";

/** The nodes and registers around synchronisers, as they are now. Unknown behind a black box. */
export class LiveValues {
  private readonly present: State;
  private evaluate: ((node: NodeId) => Known) | undefined = undefined;

  constructor(
    private readonly flat: FlatNetlist,
    private readonly machine: Machine,
  ) {
    this.present = presentOf(machine, flat);
  }

  /** Call whenever the machine has moved. */
  forget(): void {
    this.evaluate = undefined;
  }

  of(node: NodeId): Known {
    const { signal } = this.flat.nodes[node];
    if (signal !== undefined) return this.read(signal);
    this.evaluate ??= nodeValues(this.flat.nodes, this.present);
    return this.evaluate(node);
  }

  read(signal: SignalId): Known {
    return this.present.signal(signal);
  }

  write(register: SignalId, bits: bigint): void {
    const slot = this.machine.slot(register);
    for (let word = 0; word < sizeOf(this.flat, register); word++) {
      this.machine.words[slot + word] = Number(BigInt.asUintN(32, bits >> BigInt(32 * word)));
    }
    this.machine.deposit(register);
  }

  hasInit(signal: SignalId | undefined): boolean {
    return stateOf(this.flat, signal)?.register?.init !== undefined;
  }

  /** Whether the reset of a register's domain is active, or may be. With a `kind`, no other counts. */
  isInReset(signal: SignalId | undefined, kind?: NetDomain["resetKind"]): boolean {
    const state = stateOf(this.flat, signal);
    if (!state?.register) return false;
    const { reset, resetKind, activeLow } = state.domain;
    return reset !== undefined && resetKind === (kind ?? resetKind) && this.of(reset) !== BigInt(activeLow);
  }
}
