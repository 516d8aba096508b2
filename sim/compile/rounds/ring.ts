/** Says why a design never settles. */
import { coneOf, type FlatNetlist, locate, type SignalId, spell } from "../../../hdl/backend.js";
import { failure, type SimulationError } from "../../errors.js";
import type { Design } from "../design.js";
import type { Actor } from "./actors.js";

const mostNames = 6;

/** A design is taken never to settle after this many rounds. With no ring, each actor adds one at most. */
export function mostRepeats({ actors }: Design): number {
  return 10_000 + actors.length;
}

/** An actor, and the signal or memory through which it sets off another. */
interface Link {
  readonly actor: Actor;
  readonly signal?: SignalId;
  readonly memory?: number;
}

/** Walks back from an actor that is still going to those that set it off, until one comes up again. */
function ringAmong(netlist: FlatNetlist, going: readonly Actor[]): Link[] {
  const bySignal = new Map<SignalId | undefined, Actor>();
  const byMemory = new Map<number | undefined, Actor>();
  for (const actor of going) {
    for (const signal of actor.signals) bySignal.set(signal, actor);
    for (const memory of actor.memories) byMemory.set(memory, actor);
  }
  const causeOf = (effect: Actor): Link => {
    const links = [...coneOf(netlist, effect.inputs)].flatMap((id) => {
      const { signal, memory } = netlist.nodes[id];
      const actor = bySignal.get(signal) ?? byMemory.get(memory);
      return actor ? [{ actor, signal, memory }] : [];
    });
    return links[0] ?? { actor: effect, signal: effect.signals[0], memory: effect.memories[0] };
  };
  const causes = new Map<Actor, Link>();
  let [actor] = going;
  while (!causes.has(actor)) {
    const cause = causeOf(actor);
    causes.set(actor, cause);
    actor = cause.actor;
  }
  return [...causes.values()].slice([...causes.keys()].indexOf(actor)).reverse();
}

function pathTo({ scopes }: FlatNetlist, scope = 0): string {
  let path = "";
  for (let { instance, parent } = scopes[scope]; instance; { instance, parent } = scopes[parent ?? 0]) {
    path = `${spell(instance, "instance")}.${path}`;
  }
  return path;
}

/** The error for a loop of rounds that has reached `mostRepeats`. */
export function neverSettles(design: Design): SimulationError {
  const { netlist, actors, words } = design;
  const going = actors.filter(({ stamp }) => words[stamp / 4] > mostRepeats(design) / 2);
  for (const { stamp } of actors) words[stamp / 4] = 0;
  const ring = ringAmong(netlist, going);
  const members = ring.map(({ signal, memory = 0 }) =>
    signal === undefined ? netlist.memories[memory] : netlist.signals[signal],
  );
  const names = members
    .slice(0, mostNames)
    .map((each) => `\`${pathTo(netlist, each.scope)}${spell(each, "unnamed")}\``);
  const more = members.length > mostNames ? ` and ${members.length - mostNames} more` : "";
  const advice = ring.every(({ actor }) => actor.kind === "latch")
    ? "A value goes round through latches that are all open. Put a register on the way, or open them in turn."
    : "State there sets off its own clock or asynchronous reset. Make that from a clock input, or from other state.";
  const message =
    `${netlist.name} never settles: after ${mostRepeats(design)} rounds at one instant, ` +
    `the ring through ${names.join(", ")}${more} is still changing. ${advice}`;
  return failure(message, locate(members[0].origin), "");
}
