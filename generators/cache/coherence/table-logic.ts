import { assert, Bool, connect, Enum, lit, match, Struct, Valid, type Value, when, wire } from "../../../hdl/index.js";
import { actions, lineEvents, type Protocol, type Transition } from "./protocols.js";
import { BusCommand, type CoherenceTypes, type LineEventName } from "./types.js";

interface Lookup {
  readonly enable: Bool;
  readonly state: Value<CoherenceTypes["LineState"]>;
  readonly event: Value<typeof LineEventName>;
  readonly alone: Bool;
}

/** A transition table as logic: the entry for `state` and `event`. Unless `enable`, nothing changes and nothing is done. */
export function tableLogic(
  { table }: Protocol,
  { LineState }: CoherenceTypes,
  { enable, state, event, alone }: Lookup,
) {
  const entry = wire(Struct({ next: LineState, action: Enum(...actions), ask: Valid(BusCommand), withdraw: Bool }));
  connect(entry, { next: state, action: "none", ask: { valid: false, bits: "GetS" }, withdraw: false });

  function apply(transition: Transition): void {
    if (transition.next) entry.next.set(transition.next);
    const ifAlone = transition.alone;
    if (ifAlone) when(alone, () => entry.next.set(ifAlone));
    if (transition.action) entry.action.set(transition.action);
    if (transition.ask) connect(entry.ask, { valid: true, bits: transition.ask });
    if (transition.withdraw) entry.withdraw.set(true);
  }

  const rows = Object.entries(table).map(([name, row]) => {
    const arms = lineEvents.map((each) => {
      const transition = row[each];
      const refuse = (): void => assert(lit(Bool, false), `${each} cannot happen to a line in ${name}`);
      return [each, transition ? () => apply(transition) : refuse];
    });
    return [name, () => match(event, Object.fromEntries(arms))];
  });
  when(enable, () => match(state, Object.fromEntries(rows)));
  return entry;
}
