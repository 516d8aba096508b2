/** One set's replacement state, in software. `victim` is asked only of a full set. */
export interface SetOrder {
  touch(way: number): void;
  insert(way: number, how: { isPrefetch: boolean; atBottom: boolean; evicts: boolean }): void;
  victim(tags: bigint[]): number;
}

const range = (count: number) => Array.from({ length: count }, (_, index) => index);

/** The ways in a list, newest first. */
function queue(ways: number, movesOnHit: boolean): SetOrder {
  let order = range(ways);
  const without = (way: number) => order.filter((other) => other !== way);
  return {
    touch(way) {
      if (movesOnHit) order = [way, ...without(way)];
    },
    insert(way, { atBottom }) {
      order = atBottom ? [...without(way), way] : [way, ...without(way)];
    },
    victim: () => order[ways - 1],
  };
}

function lfu(ways: number, full = 15): SetOrder {
  let counts = Array(ways).fill(0);
  return {
    touch(way) {
      if (counts[way] === full) counts = counts.map((count) => Math.floor(count / 2));
      counts[way]++;
    },
    insert(way, { isPrefetch, atBottom }) {
      counts[way] = isPrefetch || atBottom ? 0 : 1;
    },
    victim: () => counts.indexOf(Math.min(...counts)),
  };
}

function lfuMru(ways: number): SetOrder {
  const counts = Array(ways).fill(0);
  let recent = -1;
  return {
    touch(way) {
      counts[way]++;
      recent = way;
    },
    insert(way, { isPrefetch, atBottom }) {
      counts[way] = isPrefetch ? 0 : 1;
      if (!atBottom) recent = way;
      else if (recent === way) recent = -1;
    },
    victim: (tags) =>
      range(ways)
        .filter((way) => way !== recent)
        .sort((a, b) => counts[a] - counts[b] || Number(tags[a] - tags[b]))[0],
  };
}

/** A heap-numbered tree, whose leaves are `ways` to `2 * ways - 1`. Each node names the child to evict from. */
function plru(ways: number): SetOrder {
  const colder = range(ways).map((node) => 2 * node);
  const point = (way: number, towards: boolean) => {
    for (let node = ways + way; node > 1; node >>= 1) colder[node >> 1] = towards ? node : node ^ 1;
  };
  return {
    touch: (way) => point(way, false),
    insert: (way, { atBottom }) => point(way, atBottom),
    victim() {
      let node = 1;
      while (node < ways) node = colder[node];
      return node - ways;
    },
  };
}

function srrip(ways: number): SetOrder {
  let distances = Array(ways).fill(3);
  return {
    touch(way) {
      distances[way] = 0;
    },
    insert(way, { atBottom }) {
      distances[way] = atBottom ? 3 : 2;
    },
    victim() {
      while (!distances.includes(3)) distances = distances.map((distance) => distance + 1);
      return distances.indexOf(3);
    },
  };
}

/** A policy at its default options: a function that makes each set's state. */
export function softwarePolicy(name: string, ways: number): () => SetOrder {
  let seed = 1;
  const random: SetOrder = {
    touch() {},
    insert() {
      seed ^= (seed << 7) & 0xffff;
      seed ^= seed >> 9;
      seed ^= (seed << 8) & 0xffff;
    },
    victim: () => seed % ways,
  };
  const makers: Record<string, () => SetOrder> = {
    lru: () => queue(ways, true),
    fifo: () => queue(ways, false),
    lfu: () => lfu(ways),
    "lfu-mru": () => lfuMru(ways),
    plru: () => plru(ways),
    srrip: () => srrip(ways),
    random: () => random,
  };
  return ways === 1 ? makers.lru : makers[name];
}
