import { type Bool, mux, type SInt, type UInt } from "../../../hdl/index.js";

/** What a walk through the history buffer may use. An entry's age is how many were pushed after it. */
export interface History {
  /** The newest entry has been pushed, and the walk may begin. */
  readonly start: Bool;
  /** The newest entry's line. */
  readonly line: UInt;
  /** The age of the previous entry with the same key; 0 if there is none. */
  readonly firstLink: UInt;
  /** The entry of this age, in the next cycle. `link` is how much older the previous entry with its key is, or 0. */
  read(age: UInt, enable: Bool): { line: UInt; link: UInt };
  /** Hands on a line in the first cycle with room, and runs `next` in that cycle. */
  offer(line: SInt, next: () => void): void;
}

/** The age that a link leads to from an entry of this age; 0 if there is no link or the ring has overwritten its end. */
export function followLink(age: UInt, link: UInt): UInt {
  const older = age.addWide(link);
  return mux(link.eq(0).or(older.bit(age.width)), 0, older.truncate(age.width));
}
