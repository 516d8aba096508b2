import {
  Bool,
  type BoolType,
  type Flipped,
  flipped,
  indexBits,
  type PortType,
  type Source,
  Struct,
  type StructType,
  type Type,
  UInt,
  type UIntType,
  Valid,
  type ValidType,
} from "../../hdl/index.js";
import { requireLegal, wholeNumber } from "../../hdl/options.js";

/** Which accesses get SLVERR while the block's `locked` input is high. */
type Lock = "writes" | "all";

/** Where a field starts in its word (bit 0 by default), and whether `locked` guards it. */
interface Placement {
  readonly bit?: number;
  readonly lock?: Lock;
}

/** One entry in the field list of `AxiLiteRegisters`. `port` is the type of its port there. */
export type RegisterField<Port extends PortType = PortType> = Placement & {
  readonly offset: number;
  readonly port: Port;
} & (
    | { readonly kind: "setting"; readonly type: Type; readonly init?: Source<Type> }
    | { readonly kind: "status" | "pulse" | "event" }
    | { readonly kind: "window"; readonly words: number }
  );

/** A value that software writes and reads back, and hardware reads. It is zero after reset, or `init`. */
export function settingField<T extends Type>(
  offset: number,
  type: T,
  { init, ...placement }: Placement & { init?: NoInfer<Source<T>> } = {},
): RegisterField<T> {
  return { kind: "setting", offset, type, init, port: type, ...placement };
}

/** A value that hardware drives and software reads. Writes to it are ignored. */
export function statusField<T extends Type>(
  offset: number,
  type: T,
  placement: Placement = {},
): RegisterField<Flipped<T>> {
  return { kind: "status", offset, port: flipped<PortType>(type) as Flipped<T>, ...placement };
}

/** A bit that is high for one cycle when software writes 1 to it. It reads as 0. */
export function pulseField(offset: number, placement: Placement = {}): RegisterField<typeof Bool> {
  return { kind: "pulse", offset, port: Bool, ...placement };
}

export const EventPort = Struct({ raise: flipped(Bool), pending: Bool });

/** A bit that is `pending` from the cycle after hardware's `raise` until software writes 1 to it. `raise` wins. */
export function eventField(offset: number, placement: Placement = {}): RegisterField<typeof EventPort> {
  return { kind: "event", offset, port: EventPort, ...placement };
}

/** The hardware's side of a `windowField`. */
export type WindowPort = StructType<{
  index: UIntType;
  write: ValidType<StructType<{ data: UIntType; strobe: UIntType }>>;
  read: BoolType;
  readData: Flipped<UIntType>;
}>;

export const WindowPort = (words: number): WindowPort =>
  Struct({
    index: UInt(indexBits(words)),
    write: Valid(Struct({ data: UInt(32), strobe: UInt(4) })),
    read: Bool,
    readData: flipped(UInt(32)),
  });

/**
 * A range of words that hardware keeps itself, as in a RAM. `index` goes with `write` or `read`, which are never high
 * together; `readData` is taken in the cycle after `read`.
 */
export function windowField(
  offset: number,
  { words, lock }: { words: number; lock?: Lock },
): RegisterField<WindowPort> {
  requireLegal("windowField: words", words, wholeNumber(1, 2 ** 30));
  return { kind: "window", offset, words, lock, port: WindowPort(words) };
}
