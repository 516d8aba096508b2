import { fold, type Host, inSpace, isTrigger, type Model } from "./model.js";

interface Slot {
  delta: bigint;
  cover: number;
  active: boolean;
}

export function bertiModel(
  host: Host,
  { historySets = 8, historyWays = 16, pcEntries = 16, pendingEntries = 16, minCover = 11, trainOnHits = true } = {},
): Model {
  const history = Array.from({ length: historySets }, (): { hash: number; line: bigint; time: number }[] => []);
  const instructions = new Map<number, { searches: number; slots: Slot[] }>();
  const pending = new Map<bigint, { hash: number; time: number }>();
  let latency = 0;

  const dropOldest = (map: Map<unknown, unknown>, most: number) => map.size > most && map.delete([...map.keys()][0]);

  function learn(hash: number, line: bigint, time: number) {
    const entry = instructions.get(hash) ?? { searches: 0, slots: [] };
    instructions.set(hash, entry);
    dropOldest(instructions, pcEntries);
    const deltas = history[hash % historySets]
      .filter((source) => source.hash === hash && ((time - source.time) << 16) >> 16 >= latency)
      .map((source) => BigInt.asIntN(24, line - source.line))
      .filter((delta) => delta !== 0n)
      .slice(0, 8);
    for (const delta of new Set(deltas.filter((each) => each >= -4096n && each < 4096n))) {
      const slot = entry.slots.find((each) => each.delta === delta);
      if (slot !== undefined) slot.cover++;
      else if (entry.slots.length < 16) entry.slots.push({ delta, cover: 1, active: false });
      else {
        const inactive = entry.slots.filter((each) => !each.active);
        Object.assign(
          inactive.reduce((least, each) => (each.cover < least.cover ? each : least)),
          { delta, cover: 1 },
        );
      }
    }
    if (++entry.searches < 16) return;
    const chosen = entry.slots.filter((each) => each.cover >= minCover).slice(0, 12);
    for (const slot of entry.slots) Object.assign(slot, { active: chosen.includes(slot), cover: 0 });
    entry.searches = 0;
  }

  return {
    fill({ line, wasPrefetch, cycle }) {
      const miss = pending.get(line);
      if (miss === undefined) return;
      if (!wasPrefetch) latency = (cycle - miss.time) & 0xffff;
      learn(miss.hash, line, miss.time);
      pending.delete(line);
    },
    access(access) {
      if (!trainOnHits && !isTrigger(access)) return [];
      const { line, cycle: time } = access;
      const hash = fold(access.pc, 10);
      if (access.prefetchHit) learn(hash, line, time);
      else if (!access.hit && !pending.has(line)) {
        pending.set(line, { hash, time });
        dropOldest(pending, pendingEntries);
      }
      if (isTrigger(access)) {
        history[hash % historySets].unshift({ hash, line, time });
        history[hash % historySets].splice(historyWays);
      }
      const slots = instructions.get(hash)?.slots ?? [];
      return slots
        .filter((slot) => slot.active)
        .map(({ delta }) => line + delta)
        .filter(inSpace(host));
    },
  };
}
