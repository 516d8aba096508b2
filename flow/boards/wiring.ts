import type { FlatNetlist, NetPort } from "../../hdl/backend.js";
import { InputError } from "../../hdl/index.js";
import { resetInputs, resetSource } from "../../sim/power-up.js";
import { type Board, findPins, type PinDetails, type PinMap } from "./board.js";

/** What one leaf of the design's ports is wired to. */
export type Wiring = { readonly port: NetPort } & (
  | { readonly to: "clock" }
  | { readonly to: "reset"; readonly activeLow: boolean; readonly clock?: NetPort }
  | { readonly to: "input" | "output" | "inout"; readonly pins: readonly PinDetails[] }
);

/** Gives every port its pins: those that the map names, or else the board's of the same name. */
export function wireUp(
  flat: FlatNetlist,
  board: Board,
  map: PinMap,
): { wirings: Wiring[]; resetButton?: PinDetails; warnings: string[] } {
  const leaves = flat.ports.filter(({ implicit, pad }) => !implicit && (!pad || pad.part === "in"));
  const keys = [...new Set(leaves.map(({ path }) => String(path[0])))];
  const unknown = Object.keys(map).find((key) => key !== "reset" && !keys.includes(key));
  if (unknown)
    throw new InputError(`${flat.name} has no port "${unknown}" to give pins to. It has ${keys.join(", ")}.`);

  const users = new Map([[String(board.clock.pin), "the clock"]]);
  const take = (key: string, width: number): PinDetails[] => {
    const references = [map[key] ?? key].flat();
    const pins = references.flatMap((reference) => findPins(board, reference) ?? refuse(board, key, reference));
    if (pins.length < width) {
      const hint = `List more, as in --pin ${key}=first,second.`;
      throw new InputError(
        `The port ${key} needs ${width} pins, but ${references.join(",")} has ${pins.length}. ${hint}`,
      );
    }
    for (const { pin } of pins.slice(0, width)) {
      if (users.has(pin)) throw new InputError(`Pin ${pin} of ${board.name} serves both ${users.get(pin)} and ${key}.`);
      users.set(pin, key);
    }
    return pins;
  };

  const resets = resetInputs(flat);
  const { ports: onOscillator, warnings } = oscillatorPorts(flat, board, map);
  const wirings = keys.flatMap((key): Wiring[] => {
    const ports = leaves.filter(({ path }) => path[0] === key);
    const [port] = ports;
    const { kind, role } = flat.signals[port.signal];
    if (ports.length === 1 && role === "input") {
      if (kind === "clock" && onOscillator.includes(key)) return [{ port, to: "clock" }];
      const isReset = resets.has(port.signal) && !map[key] && !findPins(board, key);
      if (isReset) return [{ port, to: "reset", activeLow: resets.get(port.signal) === 0, clock: clockOf(flat, port) }];
    }
    const pins = take(
      key,
      ports.reduce((sum, { signal }) => sum + flat.signals[signal].width, 0),
    );
    return ports.map((leaf) => {
      const { role, width } = flat.signals[leaf.signal];
      return { port: leaf, to: leaf.pad ? "inout" : (role as "input" | "output"), pins: pins.splice(0, width) };
    });
  });
  const resetButton = map.reset && !keys.includes("reset") ? take("reset", 1)[0] : undefined;
  const misnamed = flat.ports.flatMap((port) => misnamedImplicit(port, board, map) ?? []);
  return { wirings, resetButton, warnings: [...warnings, ...misnamed] };
}

/** The port that clocks all that this one resets, if there is one. */
function clockOf(flat: FlatNetlist, { signal }: NetPort): NetPort | undefined {
  const { domains, nodes, ports } = flat;
  const served = domains.filter(({ reset }) => reset !== undefined && resetSource(flat, reset).signal === signal);
  const [clock, ...others] = new Set(served.map(({ clock }) => nodes[clock].signal));
  return others.length === 0 ? ports.find((port) => port.signal === clock) : undefined;
}

/** The clock ports that are sent to the oscillator's pin, or that have no pin of their own. */
function oscillatorPorts(flat: FlatNetlist, board: Board, map: PinMap): { ports: string[]; warnings: string[] } {
  const clocks = flat.ports.filter(
    ({ signal }) => flat.signals[signal].kind === "clock" && flat.signals[signal].role === "input",
  );
  const isAlone = ({ path, implicit }: NetPort): boolean =>
    !implicit && flat.ports.filter((other) => other.path[0] === path[0]).length === 1;
  const keys = clocks.filter(isAlone).map(({ path }) => String(path[0]));
  const sent = keys.filter((key) => {
    const pins = [map[key] ?? key].flat().flatMap((reference) => findPins(board, reference) ?? []);
    return pins[0]?.pin === String(board.clock.pin);
  });
  const unplaced = keys.filter((key) => !map[key] && !findPins(board, key));
  const isShared = sent.length + unplaced.length + clocks.filter(({ implicit }) => implicit).length > 1;
  const warnings = (isShared ? unplaced : []).map(
    (key) =>
      `${board.name} has no pin "${key}", so that clock shares the ${board.clock.mhz} MHz oscillator. ` +
      `Give it a pin with --pin ${key}=NAME, or confirm this with --pin ${key}=clock.`,
  );
  return { ports: [...sent, ...unplaced], warnings };
}

/** The implicit clock and reset come from the top, whatever their names suggest. */
function misnamedImplicit({ implicit, name }: NetPort, board: Board, map: PinMap): string | undefined {
  const [first] = (implicit && findPins(board, name)) || [];
  if (!first || first.pin === String(board.clock.pin) || (implicit === "reset" && map.reset)) return undefined;
  const [source, wayOut] =
    implicit === "clock"
      ? [`${board.clock.mhz} MHz oscillator`, `declare the port ${name}: input(Clock), and make a clockDomain of it`]
      : ["power-on reset", `pass --pin reset=${name}`];
  return `The implicit ${implicit} ${name} is the ${source}, and not the pin of that name on ${board.name}. To use the pin, ${wayOut}.`;
}

function refuse(board: Board, key: string, reference: string): never {
  const names = Object.entries(board.pins).map(([name, pins]) =>
    Array.isArray(pins) ? `${name}[0..${pins.length - 1}]` : name,
  );
  throw new InputError(
    `${board.name} has no pin "${reference}" for the port ${key}. Choose with --pin ${key}=NAME among ${names.join(", ")}.`,
  );
}
