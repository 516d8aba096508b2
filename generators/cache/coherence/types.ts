import {
  Bool,
  type BoolType,
  Enum,
  flipped,
  indexBits,
  Struct,
  type StructType,
  UInt,
  Valid,
} from "../../../hdl/index.js";
import { type CacheEvents, eventFields } from "../events.js";
import { geometryOf } from "../geometry.js";
import type { CoherentSettings } from "./options.js";
import { commands, lineEvents } from "./protocols.js";

export const BusCommand = Enum(...commands);
export const LineEventName = Enum(...lineEvents);

/** The hardware type of a coherent cache's `events` port. */
export type CoherentEvents = StructType<
  CacheEvents["fields"] & {
    /** A store found its line shared, and asked for the other copies to go. It counts as a hit. */
    upgrade: BoolType;
    /** A modified line was given to another cache. */
    flush: BoolType;
    /** A line was lost to another cache's store. */
    invalidation: BoolType;
  }
>;

/** A cache's events, and three more. */
export const CoherentEvents: CoherentEvents = Struct({
  ...eventFields(1),
  upgrade: Bool,
  flush: Bool,
  invalidation: Bool,
});

/** The hardware types that the caches and the bus of one system share. */
export function coherenceTypes(settings: CoherentSettings) {
  const { Line } = geometryOf(settings);
  const LineState = Enum(...Object.keys(settings.protocol.table));
  const Slot = UInt(indexBits(settings.missRegisters));
  const Data = UInt(settings.beatBits);
  const BusRequest = Struct({
    command: BusCommand,
    line: Line,
    slot: Slot,
    pc: UInt(settings.pcBits),
    isPrefetch: Bool,
  });
  const Message = Struct({
    /** `Supply` is the grant of a cache's own PutM. */
    kind: Enum("Snoop", "Supply", "Done"),
    command: BusCommand,
    line: Line,
    /** With `Done`: the slot of the cache that asked, and whether no other cache holds the line. */
    slot: Slot,
    alone: Bool,
  });
  const Reply = Struct({ holds: Bool, supplies: Bool, toMemory: Bool, awaitsDone: Bool, data: Data });
  return {
    Line,
    LineState,
    Slot,
    Data,
    BusRequest,
    Message,
    Reply,
    /** One use of the transition table. */
    Step: Valid(Struct({ line: Line, event: LineEventName, from: LineState, to: LineState })),
    /** Between a cache and the bus, as the cache sees it. */
    BusPort: Struct({
      /** Unlike a stream's, it may change or be withdrawn until it is granted. */
      request: Valid(BusRequest),
      grant: flipped(Bool),
      /** Never held up. */
      message: flipped(Valid(Message)),
      /** The line, one cycle after `Done`. */
      data: flipped(Data),
      /** Two cycles after `Snoop` or `Supply`; its flags are low at other times. */
      reply: Reply,
    }),
  };
}

export type CoherenceTypes = ReturnType<typeof coherenceTypes>;
