import { Bool, Enum, indexBits, match, memory, mux, reg, SInt, UInt, when } from "../../../hdl/index.js";
import { followLink, type History } from "./history.js";

/**
 * PC/DC: walks back through one instruction's lines until its newest two deltas recur, then offers the lines that
 * the deltas since then lead to. Returns whether it is at rest.
 */
export function localWalk(history: History, { walk, depth }: { walk: number; depth: number }): Bool {
  const state = reg(Enum("Idle", "Follow", "Subtract", "Compare", "Read", "Step", "Offer"), { init: "Idle" });
  const Delta = SInt(history.line.width + 1);
  const Position = UInt(indexBits(walk));
  const age = reg(UInt(history.firstLink.width));
  const later = reg(UInt(history.line.width));
  const delta = reg(Delta);
  const newest = reg(Delta);
  const second = reg(Delta);
  const halfMatched = reg(Bool);
  const position = reg(Position);
  const lapStart = reg(Position);
  const linesLeft = reg(UInt(indexBits(depth + 1)));
  const candidate = reg(SInt(history.line.width + indexBits(depth + 1) + 1));
  const deltas = memory(Delta, { depth: 2 ** position.width, readDuringWrite: "forbidden" });
  const entry = history.read(age, state.is("Follow"));
  const replayed = deltas.read(position, { enable: state.is("Read") });

  const compare = (): void => {
    deltas.write(position, delta);
    when(position.eq(0), () => newest.set(delta));
    when(position.eq(1), () => second.set(delta));
    halfMatched.set(position.ne(0).and(delta.eq(newest)));
    position.set(position.add(1));
    state.set("Follow");
    when(halfMatched.and(delta.eq(second)), () => {
      position.set(position.sub(2));
      lapStart.set(position.sub(2));
      state.set("Read");
    });
  };
  const advance = (): void => {
    linesLeft.set(linesLeft.sub(1));
    position.set(mux(position.eq(0), lapStart, position.sub(1)));
    state.set("Read");
    when(linesLeft.eq(1), () => state.set("Idle"));
  };
  match(state, {
    Idle: () =>
      when(history.start, () => {
        age.set(history.firstLink);
        later.set(history.line);
        candidate.set(history.line.toSInt());
        position.set(0);
        halfMatched.set(false);
        linesLeft.set(depth);
        state.set("Follow");
      }),
    Follow: () => {
      state.set("Subtract");
      when(age.eq(0).or(position.eq(walk - 1)), () => state.set("Idle"));
    },
    Subtract: () => {
      delta.set(later.subWide(entry.line));
      later.set(entry.line);
      age.set(followLink(age, entry.link));
      state.set("Compare");
    },
    Compare: compare,
    Read: () => state.set("Step"),
    Step: () => {
      candidate.set(candidate.add(replayed));
      state.set("Offer");
    },
    Offer: () => history.offer(candidate, advance),
  });
  return state.is("Idle");
}
