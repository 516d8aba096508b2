/** The table of recent cycles under a failure. */
import type { FlatNetlist, SignalId } from "../../hdl/backend.js";
import type { Codec } from "../codec.js";
import type { Moment } from "../history/moments.js";
import { briefTable, cellOf } from "../table.js";
import { wordsOf } from "./report.js";
import type { Sources } from "./sources.js";

/** A row of the table. */
export interface Shown {
  readonly signal: SignalId;
  readonly codec: Codec;
  readonly isMarked: boolean;
}

const streamFields: readonly unknown[] = ["valid", "ready", "bits"];

/** `moments` are the columns, oldest first. One alone would add nothing to the message. */
export function lastCycles(moments: readonly Moment[], shown: readonly Shown[]): string {
  if (moments.length < 2) return "";
  const rows = shown.map(({ signal, codec, isMarked }) => {
    const values = moments.map((moment) => moment.signal(signal));
    const cells = values.map((bits) => (bits === undefined ? "?" : cellOf(codec, wordsOf(codec, bits), 0)));
    return { name: codec.name, cells, isMarked };
  });
  const cycles = moments.map(({ cycle }) => cycle);
  return briefTable(cycles, rows);
}

/** The declared signals that a check reads, apart from its reset. */
export function readByCheck(flat: FlatNetlist, sources: Sources, check: number): SignalId[] {
  const { scope: index } = flat.checks[check];
  const scope = sources.scope(index);
  const first = flat.checks.findIndex((each) => each.scope === index);
  const { message, condition, enable } = scope.record.builder.checks[check - first];
  const values = message.flatMap((part) => (typeof part === "string" ? [] : part.value));
  const implicit = scope.module.ports.flatMap((port) => (port.implicit ? scope.firstSignal + port.signal : []));
  return sources.readBy(scope, [...values, condition, enable]).filter((signal) => !implicit.includes(signal));
}

/** All the leaves of the streams that these signals are fields of. */
export function streamsAround({ signals }: FlatNetlist, fields: Iterable<SignalId>): SignalId[] {
  const seen = new Set<SignalId>();
  const found: SignalId[][] = [];
  for (const signal of fields) {
    const { path = [], origin, name, scope } = signals[signal];
    const depth = path.findIndex((step) => streamFields.includes(step));
    if (depth < 0 || seen.has(signal)) continue;
    const members = [...signals.keys()].filter((id) => {
      const other = signals[id];
      const isKin = other.origin === origin && other.name === name && other.scope === scope;
      return isKin && path.slice(0, depth).every((step, index) => other.path?.[index] === step);
    });
    const has = (field: string): boolean => members.some((id) => signals[id].path?.[depth] === field);
    if (!has("valid") || !has("bits")) continue;
    for (const member of members) seen.add(member);
    found.push(members);
  }
  return found.flat();
}
