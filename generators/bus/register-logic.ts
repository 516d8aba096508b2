import { Bool, connect, lit, mux, pack, reg, type Target, type Type, UInt, unpack, zero } from "../../hdl/index.js";
import { anyOf, reduceTree } from "../common/reduce.js";
import type { EventPort, RegisterField, WindowPort } from "./register-fields.js";
import { type Claim, layOut, type Segment } from "./register-map.js";

/** The access under way. `word` holds until its answer is taken; `write` and `read` last one cycle. */
export interface Access {
  readonly word: UInt;
  readonly write: Bool;
  readonly read: Bool;
  readonly data: UInt;
  readonly strobe: UInt;
}

/** What a field adds to the block: the bits it takes, whether `word` is one of its own, and then its read data. */
interface BuiltField {
  readonly claims: readonly Claim[];
  readonly hit: Bool;
  readonly data: UInt;
}

/** The bits of each leaf of a value, in the order of `pack`. */
function leavesOf(value: object): UInt[] {
  const isAggregate = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
  return isAggregate ? Object.values(value).flatMap(leavesOf) : [pack(value)];
}

// A word past the address is refused later, by name.
const isAt = ({ word }: Access, index: number): Bool => word.eq(index % 2 ** word.width);
const isWritten = (access: Access, { word, wordBit }: Segment): Bool =>
  access.write.and(isAt(access, word)).and(access.strobe.bit(Math.floor(wordBit / 8)));
const bitsAt = (value: UInt, low: number, width: number): UInt => value.slice(low + width - 1, low);

/** Places a value's leaves in the address space, and makes them readable. */
function place(name: string, { offset, bit = 0 }: RegisterField, value: object, access: Access) {
  const leaves = leavesOf(value);
  const parts = layOut(
    offset,
    bit,
    leaves.map((leaf) => leaf.width),
  ).flatMap((segments, index) =>
    segments.map((segment) => ({ ...segment, bits: bitsAt(leaves[index], segment.valueBit, segment.width) })),
  );
  const words = [...new Set(parts.map(({ word }) => word))].map((word) => {
    const within = parts.filter((part) => part.word === word);
    const contents = pack([lit(UInt(within[0].wordBit), 0), ...within.map(({ bits }) => bits)]);
    return { hit: isAt(access, word), data: mux(isAt(access, word), contents.extend(32), 0) };
  });
  return {
    parts,
    claims: parts.map(({ word, wordBit, width }) => ({ name, start: word * 32 + wordBit, width })),
    hit: anyOf(words.map(({ hit }) => hit)),
    data: reduceTree([lit(UInt(32), 0), ...words.map(({ data }) => data)], (left, right) => left.or(right)),
  };
}

/** Builds the hardware behind one field. `port` is the field's own port on the block. */
export function buildField(name: string, field: RegisterField, port: object, access: Access): BuiltField {
  const oneIsWritten = ([part]: readonly Segment[]): Bool => isWritten(access, part).and(access.data.bit(part.wordBit));
  switch (field.kind) {
    case "status":
      return place(name, field, port, access);
    case "setting": {
      const setting = reg(field.type, { init: field.init ?? zero(field.type), name });
      const placed = place(name, field, setting, access);
      const next = placed.parts.map((part) =>
        mux(isWritten(access, part), bitsAt(access.data, part.wordBit, part.width), part.bits),
      );
      connect(setting, unpack(field.type, pack(next)));
      connect(port as Target<Type>, setting);
      return placed;
    }
    case "pulse": {
      const placed = place(name, field, lit(Bool, false), access);
      const pulse = reg(Bool, { init: false, name });
      pulse.set(oneIsWritten(placed.parts));
      (port as Target<typeof Bool>).set(pulse);
      return placed;
    }
    case "event": {
      const event = port as Target<typeof EventPort>;
      const pending = reg(Bool, { init: false, name });
      const placed = place(name, field, pending, access);
      pending.set(event.raise.or(pending.and(oneIsWritten(placed.parts).not())));
      event.pending.set(pending);
      return placed;
    }
    case "window": {
      const window = port as Target<WindowPort>;
      const count = 2 ** access.word.width;
      const first = (field.offset / 4) % count;
      const hit = access.word.ge(first).and(access.word.le(Math.min(first + field.words, count) - 1));
      window.index.set(access.word.sub(first).truncate(Math.min(window.index.width, access.word.width)));
      window.read.set(access.read.and(hit));
      connect(window.write, { valid: access.write.and(hit), bits: { data: access.data, strobe: access.strobe } });
      return {
        claims: [{ name, start: field.offset * 8, width: field.words * 32 }],
        hit,
        data: mux(hit, window.readData, 0),
      };
    }
  }
}
