/** A board's oscillator gives a design its frequency. */
import {
  definitionOf,
  describeLocation,
  type FlatNetlist,
  locate,
  type Origin,
  restate,
  treeOf,
} from "../../hdl/backend.js";
import { InputError, type Module } from "../../hdl/index.js";
import type { AnyBoard, PinMap } from "./board.js";
import { isOnOscillator } from "./wiring.js";

/** The same module, with the oscillator's frequency stated on each clock that it drives. */
export function onOscillator(module: Module, board: AnyBoard, map: PinMap): Module {
  const { mhz } = board.clock;
  const definition = definitionOf(module);
  requireOscillator(board, `the clock of ${module.name}`, definition);
  const ports = Object.entries(module.ports).map(([key, port]) => {
    if (port.type.kind !== "clock" || port.direction !== "input" || !isOnOscillator(board, map, key))
      return [key, port];
    requireOscillator(board, `the clock ${key}`, port);
    return [key, { ...port, mhz }];
  });
  return restate(module, Object.fromEntries(ports), mhz);
}

/** A module deeper in a board's top may state a frequency too. */
export function requireOscillatorWithin(board: AnyBoard, flat: FlatNetlist): void {
  const oscillator = flat.ports.find(({ implicit }) => implicit === "clock")?.signal ?? -1;
  for (const signal of treeOf(flat).ofSignal(oscillator)?.signals ?? []) {
    requireOscillator(board, "a clock that the oscillator drives", flat.signals[signal]);
  }
}

function requireOscillator(board: AnyBoard, clock: string, stated: { mhz?: number; origin?: Origin }): void {
  const { mhz = board.clock.mhz, origin } = stated;
  if (mhz === board.clock.mhz) return;
  const location = locate(origin);
  throw new InputError(
    `${location ? `${describeLocation(location)}: ` : ""}${mhz} MHz is stated for ${clock}, but the oscillator of ` +
      `${board.name} runs at ${board.clock.mhz} MHz. State ${board.clock.mhz} there, and make ${mhz} MHz with a Pll if you need it.`,
  );
}
