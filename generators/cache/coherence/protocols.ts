/** What a cache asks of the bus: a copy to read, a copy to write, leave to write its copy, and a write-back. */
export const commands = ["GetS", "GetM", "Upg", "PutM"] as const;
export type Command = (typeof commands)[number];

/**
 * What can happen to a line. The first three come from its own core, and `evict` from a miss that needs its place.
 * Then come the snooped requests of other caches, and `done`: the end of the bus transaction that the line waits for.
 */
export const lineEvents = ["load", "store", "prefetch", "evict", "GetS", "GetM", "Upg", "done"] as const;
export type LineEvent = (typeof lineEvents)[number];

/**
 * - `serve`: do the load or store. `fill`: take the line from the bus first.
 * - `wait`: hold the request, and try again later.
 * - `supply`: give the line to the cache that asked. `flush`: and to memory.
 */
export const actions = ["none", "serve", "fill", "wait", "supply", "flush"] as const;
export type Action = (typeof actions)[number];

/** One entry of a transition table. What it leaves out stays as it is. */
export interface Transition {
  readonly next?: string;
  /** The next state instead, if no other cache holds the line. */
  readonly alone?: string;
  readonly action?: Action;
  /** The request to make of the bus, in place of any that the line has waiting. */
  readonly ask?: Command;
  /** Take back the request that the line has waiting. */
  readonly withdraw?: true;
}

/** A coherence protocol as data: the caches' logic and the manual's diagrams are both made from it. */
export interface Protocol {
  readonly name: string;
  /** For each state, the events that can happen in it; any other is asserted against. The first state is "I". */
  readonly table: Readonly<Record<string, Readonly<Partial<Record<LineEvent, Transition>>>>>;
  /** The states with a copy that their core will go on reading, and those of them that no other copy may join. */
  readonly holders: readonly string[];
  readonly owners: readonly string[];
  /** A state that lasts one cycle: its `done` needs no bus. */
  readonly fleeting?: string;
  /** Whether bus transactions on different lines overlap, unless the options say. */
  readonly overlaps: boolean;
}

const serve = { action: "serve" } as const;
const wait = { action: "wait" } as const;
const ignoresSnoops = { GetS: {}, GetM: {}, Upg: {} };
const busy = { load: wait, store: wait, prefetch: {} };

const invalid = {
  load: { ask: "GetS", next: "IS" },
  store: { ask: "GetM", next: "IM" },
  prefetch: { ask: "GetS", next: "IS" },
  evict: {},
  ...ignoresSnoops,
} as const;
const shared = { load: serve, store: { ask: "Upg", next: "SM" }, prefetch: {}, GetS: {} } as const;
const modified = { load: serve, store: serve, prefetch: {}, evict: { ask: "PutM", next: "MI" } } as const;
const lostCopy = { ask: "GetM", next: "IM" } as const;
const IM = { ...busy, ...ignoresSnoops, done: { action: "fill", next: "M" } } as const;
const SM = { ...busy, GetS: {}, GetM: lostCopy, Upg: lostCopy, done: { ...serve, next: "M" } };

/** MSI with six transient states, each named for where the line comes from and where it is going. */
export const msi: Protocol = {
  name: "msi",
  table: {
    I: invalid,
    S: { ...shared, evict: { next: "SI" }, GetM: { next: "SI" }, Upg: { next: "SI" } },
    M: { ...modified, GetS: { action: "flush", next: "MS" }, GetM: { action: "flush", next: "MI" } },
    IS: { ...busy, ...ignoresSnoops, done: { action: "fill", next: "S" } },
    IM,
    SM,
    MS: { ...busy, evict: wait, done: { next: "S" } },
    MI: {
      ...busy,
      evict: wait,
      GetS: { action: "flush", withdraw: true },
      GetM: { action: "flush", withdraw: true },
      done: { next: "I" },
    },
    SI: { ...busy, evict: wait, ...ignoresSnoops, done: { next: "I" } },
  },
  holders: ["S", "M", "SM", "MS"],
  owners: ["M"],
  fleeting: "SI",
  overlaps: false,
};

/** MESI. Snoops take effect at once, and a line that changes owner does not go to memory. */
export const mesi: Protocol = {
  name: "mesi",
  table: {
    I: invalid,
    S: { ...shared, evict: { next: "I" }, GetM: { next: "I" }, Upg: { next: "I" } },
    E: {
      load: serve,
      store: { ...serve, next: "M" },
      prefetch: {},
      evict: { next: "I" },
      GetS: { next: "S" },
      GetM: { next: "I" },
    },
    M: { ...modified, GetS: { action: "flush", next: "S" }, GetM: { action: "supply", next: "I" } },
    IS: { ...busy, ...ignoresSnoops, done: { action: "fill", next: "S", alone: "E" } },
    IM,
    SM,
    MI: {
      ...busy,
      GetS: { action: "flush", withdraw: true, next: "I" },
      GetM: { action: "supply", withdraw: true, next: "I" },
      done: { next: "I" },
    },
  },
  holders: ["S", "E", "M", "SM"],
  owners: ["E", "M"],
  overlaps: true,
};
