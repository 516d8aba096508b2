import { type Host, inSpace, isTrigger, type Model } from "./model.js";

export function bloomBits(line: bigint, filterBits: number) {
  const low = Number(BigInt.asUintN(32, line));
  return [0x9e3779b1, 0x85ebca6b, 0xc2b2ae35].map((factor) => Math.imul(low, factor) >>> (32 - Math.log2(filterBits)));
}

export function sandboxModel(
  host: Host,
  { period = 256, filterBits = 2048, maxPerDirection = 8, pageLines = 64, trainOnHits = true } = {},
): Model {
  const offsets = Array.from({ length: 16 }, (_, index) => [index + 1, -index - 1]).flat();
  const slots = offsets.slice(0, 16).map((offset) => ({ offset, score: 0 }));
  const waiting = offsets.slice(16);
  const filter = new Set<number>();
  let [onTrial, accesses, tally] = [0, 0, 0];

  function endTrial() {
    slots[onTrial].score = tally;
    [accesses, tally] = [0, 0];
    filter.clear();
    onTrial = (onTrial + 1) % 16;
    if (onTrial > 0) return;
    const worst = [...slots]
      .reverse()
      .sort((a, b) => a.score - b.score)
      .slice(0, 4);
    for (const slot of slots.filter((each) => worst.includes(each))) {
      waiting.push(slot.offset);
      Object.assign(slot, { offset: waiting.shift(), score: 0 });
    }
  }

  return {
    access(access) {
      if (!trainOnHits && !isTrigger(access)) return [];
      const { line } = access;
      const trial = BigInt(slots[onTrial].offset);
      tally += [0n, 1n, 2n, 3n].filter((back) =>
        bloomBits(line - back * trial, filterBits).every((bit) => filter.has(bit)),
      ).length;
      for (const bit of bloomBits(line + trial, filterBits)) filter.add(bit);
      if (++accesses === period) endTrial();

      const inPage = (target: bigint) => target >= 0n && target / BigInt(pageLines) === line / BigInt(pageLines);
      return [1, -1]
        .flatMap((sign) => {
          const offers = slots
            .filter(({ offset }) => Math.sign(offset) === sign)
            .sort((a, b) => sign * (a.offset - b.offset))
            .flatMap(({ offset, score }) =>
              [1, 2, 3].filter((times) => score > times * period).map((times) => line + BigInt(times * offset)),
            );
          return [...new Set(offers)].filter(inPage).slice(0, maxPerDirection);
        })
        .filter(inSpace(host));
    },
  };
}
