import { type Bool, Enum, indexBits, match, mux, reg, SInt, UInt, when } from "../../../hdl/index.js";
import { followLink, type History } from "./history.js";

/**
 * G/AC and G/DC: for each of `width` earlier entries with the newest one's key, offers the `depth` lines that
 * followed it, or the same steps taken from the newest line. Returns whether it is at rest.
 */
export function globalWalk(
  history: History,
  { width, depth, byDelta }: { width: number; depth: number; byDelta: boolean },
): Bool {
  const state = reg(Enum("Idle", "Follow", "Origin", "Read", "Step", "Offer"), { init: "Idle" });
  const Age = UInt(history.firstLink.width);
  const Sum = SInt(history.line.width + indexBits(depth + 1) + 1);
  const origin = reg(Age);
  const nextOrigin = reg(Age);
  const cursor = reg(Age);
  const linksLeft = reg(UInt(indexBits(width + 1)));
  const linesLeft = reg(UInt(indexBits(depth + 1)));
  // What to add to an entry's line, and how much that grows each time the steps are taken again.
  const shift = reg(Sum);
  const lap = reg(Sum);
  const candidate = reg(Sum);
  const entry = history.read(mux(state.is("Follow"), nextOrigin, cursor), state.is("Follow", "Read"));

  const advance = (): void => {
    linesLeft.set(linesLeft.sub(1));
    cursor.set(mux(cursor.eq(0), origin, cursor).sub(1));
    if (byDelta) when(cursor.eq(0), () => shift.set(shift.add(lap)));
    state.set("Read");
    when(byDelta ? linesLeft.eq(1) : linesLeft.eq(1).or(cursor.eq(0)), () => state.set("Follow"));
  };
  match(state, {
    Idle: () =>
      when(history.start, () => {
        nextOrigin.set(history.firstLink);
        linksLeft.set(width);
        state.set("Follow");
      }),
    Follow: () => {
      origin.set(nextOrigin);
      state.set("Origin");
      when(nextOrigin.eq(0).or(linksLeft.eq(0)), () => state.set("Idle"));
    },
    Origin: () => {
      nextOrigin.set(followLink(origin, entry.link));
      cursor.set(origin.sub(1));
      linksLeft.set(linksLeft.sub(1));
      linesLeft.set(depth);
      const distance = history.line.subWide(entry.line);
      lap.set(distance);
      shift.set(distance);
      state.set("Read");
    },
    Read: () => state.set("Step"),
    Step: () => {
      candidate.set(byDelta ? shift.add(entry.line.toSInt()) : entry.line.toSInt());
      state.set("Offer");
    },
    Offer: () => history.offer(candidate, advance),
  });
  return state.is("Idle");
}
