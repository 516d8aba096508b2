import {
  at,
  Bool,
  connect,
  Enum,
  mux,
  pack,
  reg,
  Struct,
  type Target,
  type UInt,
  Valid,
  type Value,
  Vec,
  when,
  zero,
} from "../../../hdl/index.js";
import { roundRobin } from "../../common/arbiters.js";
import { oneHotEncode, priorityEncode } from "../../common/encoders.js";
import { anyOf } from "../../common/reduce.js";
import type { MemoryRequest } from "../../memory/port.js";
import type { Geometry } from "../geometry.js";
import { BusCommand, type CoherenceTypes } from "./types.js";

/**
 * The misses and upgrades of a coherent cache. Each has a way to itself from start to end: a miss first takes the
 * old line there to I, is `Awake` until its own line has been installed, and then asks the bus for that.
 */
export function coherentSlots(
  count: number,
  geometry: Geometry,
  Request: MemoryRequest,
  bus: Pick<Target<CoherenceTypes["BusPort"]>, "request" | "grant">,
) {
  const Phase = Enum("Free", "Asking", "Waiting", "Awake");
  const Miss = Struct({ request: Request, isPrefetch: Bool, way: geometry.Way, evicted: Valid(geometry.Line) });
  const phases = reg(Vec(count, Phase), { init: zero(Vec(count, Phase)) });
  const commands = reg(Vec(count, BusCommand));
  const misses = reg(Vec(count, Miss));
  const inPhase = (phase: "Free" | "Asking" | "Awake"): UInt => pack(phases.map((each) => each.is(phase)));
  const [free, asking, awake] = [inPhase("Free"), inPhase("Asking"), inPhase("Awake")];

  const asker = oneHotEncode(roundRobin(asking, bus.grant, { hold: true }));
  const { request, isPrefetch, evicted } = at(misses, asker);
  const command = at(commands, asker);
  const line = mux(command.is("PutM"), evicted.bits, geometry.lineOf(request.address));
  connect(bus.request, { valid: asking.orR(), bits: { command, line, slot: asker, pc: request.pc, isPrefetch } });
  when(bus.grant, () => at(phases, asker).set("Waiting"));

  /** One bit for each slot in use whose miss passes `test`. */
  const where = (test: (miss: Value<typeof Miss>) => Bool): Bool[] =>
    misses.map((miss, slot) => free.bit(slot).not().and(test(miss)));

  return {
    isEmpty: free.andR(),
    /** Prefetches leave slot 0 to demands, unless it is the only one. */
    freeFor(isPrefetch: Bool): { valid: Bool; slot: UInt } {
      const open = count > 1 ? free.and(pack(isPrefetch).extend(count).not()) : free;
      return { valid: open.orR(), slot: priorityEncode(open) };
    },
    awake: { valid: awake.orR(), slot: priorityEncode(awake) },
    miss: (slot: UInt): Value<typeof Miss> => at(misses, slot),
    wants: (line: UInt): Bool => anyOf(where(({ request }) => geometry.lineOf(request.address).eq(line))),
    /** The slot that has this way of the set of `address`. */
    ownerOf: (address: UInt, way: UInt): UInt =>
      oneHotEncode(
        where((miss) => geometry.setOf(miss.request.address).eq(geometry.setOf(address)).and(miss.way.eq(way))),
      ),
    claim(slot: UInt, miss: Value<typeof Miss>): void {
      connect(at(misses, slot), miss);
      at(phases, slot).set("Waiting");
    },
    ask(slot: UInt, command: Value<typeof BusCommand>): void {
      at(commands, slot).set(command);
      at(phases, slot).set("Asking");
    },
    enter: (slot: UInt, phase: "Free" | "Waiting" | "Awake"): void => at(phases, slot).set(phase),
  };
}
