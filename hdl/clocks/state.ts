/** The domain of each piece of state. It is kept apart from `ClockTree`, which a design with one plain clock never makes. */
import type { FlatNetlist, NetDomain, NetRegister, SignalId } from "../netlist/netlist.js";

/** A register, a latch or a read port. */
interface StateElement {
  /** The number of `domain`. */
  readonly home: number;
  readonly domain: NetDomain;
  readonly register?: NetRegister;
}

type Table = ReadonlyMap<SignalId | undefined, StateElement>;

const tables = new WeakMap<FlatNetlist, Table>();

/** Nothing for a signal that holds no state. */
export function stateOf(flat: FlatNetlist, signal: SignalId | undefined): StateElement | undefined {
  return (tables.get(flat) ?? tabulate(flat)).get(signal);
}

function tabulate(flat: FlatNetlist): Table {
  const { registers, memories, domains } = flat;
  const table = new Map<SignalId, StateElement>();
  for (const register of registers) {
    table.set(register.signal, { home: register.domain, domain: domains[register.domain], register });
  }
  for (const { data, domain } of memories.flatMap(({ reads }) => reads)) {
    table.set(data, { home: domain, domain: domains[domain] });
  }
  tables.set(flat, table);
  return table;
}
