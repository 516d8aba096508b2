/** Names come from the syntax around each call that led to a thing, and are worked out only when one is first needed. */
import type { Named } from "../netlist/netlist.js";
import { formerNames, plainName } from "./former-names.js";
import { type Labels, Namer, type Step } from "./namer.js";
import { captureOrigin, type Origin } from "./origin.js";
import { type Call, isInLibrary, readStacks } from "./stack.js";
import { calleeName, compiler, remembered } from "./syntax.js";
import { type Moment, momentsOf } from "./turns.js";

export { callerWords } from "./former-names.js";

type Entry = (...args: never[]) => unknown;
type Path = readonly (string | number)[];

interface Member {
  readonly moment: Moment;
  readonly name: string | undefined;
}

/** The declarations of one module, or its values. They are named together, since their order tells turns apart. */
interface Family {
  readonly siblings: readonly Origin[];
  readonly work: (siblings: readonly Origin[]) => Member[];
  members?: Map<Origin, Member>;
  formerNames?: Map<Origin, string | undefined>;
}

const declarers: ReadonlySet<string> = new Set(["reg", "wire", "memory", "instance", "synchronize"]);
const families = new WeakMap<Origin, Family>();

/** The name in Verilog and waveforms, such as `entry_tags_3`. Nothing if the source gives none. */
export function nameOf(named: Named): string | undefined {
  return withPath(named.name ?? sourceName(named.origin), named);
}

/** The name that the first release gave a declaration. A path that used it must keep its meaning. */
export function formerNameOf(named: Named): string | undefined {
  return withPath(named.name ?? formerName(named.origin), named);
}

/** The name as the user would write it, such as `entry.tags[3]`. */
export function spell(named: Named, fallback: string): string {
  return (named.name ?? sourceName(named.origin) ?? fallback) + spellPath(named.path ?? []);
}

export function spellPath(path: Path): string {
  return path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`)).join("");
}

/**
 * The name that holds the part at `path` of a value, and the rest of the way down to it: `["entry", "tag"]`, or
 * `["hit"]` after `const { valid: hit } = ...`. Nothing if the source keeps that part under no name.
 */
export function sourcePath(origin: Origin, path: Path): Path | undefined {
  const whole = sourceName(origin);
  if (whole !== undefined) return [whole, ...path];
  const moment = path.length > 0 ? memberOf(origin)?.moment : undefined;
  const words = moment && isNamed(moment, path) && new Namer(moment, "step", labelsFor(moment), path).words();
  if (!words) return undefined;
  let below = 0;
  while (below < Math.min(words.length, path.length) - 1 && words.at(-1 - below) === path.at(-1 - below)) below++;
  return [words.slice(0, words.length - below).join("_"), ...path.slice(path.length - below)];
}

/** Captures a declaration's origin, and notes it among those of its module. */
export function declarationOrigin(siblings: Origin[], entry: Entry): Origin {
  return adopt(siblings, captureOrigin(entry), nameDeclarations);
}

/** The same for an operator's result. Elements are numbered by counting, so no call may be left out. */
export function valueOrigin(siblings: Origin[], entry: Entry): Origin {
  return adopt(siblings, captureOrigin(entry), nameValues);
}

function adopt(siblings: Origin[], origin: Origin, work: Family["work"]): Origin {
  families.set(origin, families.get(siblings[0]) ?? { siblings, work });
  siblings.push(origin);
  return origin;
}

function withPath(base: string | undefined, { path = [] }: Named): string | undefined {
  return base === undefined ? undefined : [base, ...path].join("_");
}

function memberOf(origin: Origin): Member | undefined {
  const family = families.get(origin);
  // A fault may have asked for a name while the body was still running.
  if (family && !family.members?.has(origin)) {
    family.members = new Map(family.work(family.siblings).map((member, index) => [family.siblings[index], member]));
  }
  return family?.members?.get(origin);
}

function sourceName(origin: Origin | undefined): string | undefined {
  return origin && (families.has(origin) ? memberOf(origin)?.name : plainName(origin));
}

function formerName(origin: Origin | undefined): string | undefined {
  const family = origin && families.get(origin);
  if (!family) return undefined;
  if (!family.formerNames?.has(origin)) family.formerNames = formerNames(family.siblings);
  return family.formerNames.get(origin);
}

function nameDeclarations(siblings: readonly Origin[]): Member[] {
  const moments = momentsOf(readStacks(siblings), (call) => declarers.has(calleeName(call) ?? ""));
  const members = nameAll(moments, "stage", () => true);
  // Elements keep their former numbers where they would take each other's, since a path may still use those.
  const former = siblings.map(formerName);
  const formerIn = remembered((_calls: readonly Call[]) => new Set<string | undefined>());
  for (const [index, { calls }] of moments.entries()) formerIn(calls).add(former[index]);
  const moved = members.filter(({ moment, name }, index) => name !== former[index] && formerIn(moment.calls).has(name));
  const kept = new Set(moved.map(({ moment }) => moment.calls));
  return members.map(({ moment, name }, index) => ({ moment, name: kept.has(moment.calls) ? former[index] : name }));
}

function nameValues(siblings: readonly Origin[]): Member[] {
  const moments = momentsOf(readStacks(siblings), (call) => compiler().isPropertyAccessExpression(call.expression));
  return nameAll(moments, "step", (moment) => isNamed(moment, []));
}

/** A value that the source does not name stays without a name, whatever helper it came through. */
function isNamed(moment: Moment, part: Path): boolean {
  return new Namer(moment, "step", "none", part).words() !== undefined;
}

/** The names of the library's variables would say nothing to the user, so there a helper lends its own. */
function labelsFor({ calls }: Moment): Labels {
  const isFromLibrary = calls.length > 1 && isInLibrary(calls[0].location);
  return isFromLibrary && !isInLibrary(calls[calls.length - 1].location) ? "all" : "links";
}

/** Any helper lends its name where things from different stacks would clash. */
function nameAll(moments: readonly Moment[], step: Step, isWanted: (moment: Moment) => boolean): Member[] {
  const members = moments.map((moment) => ({
    moment,
    name: isWanted(moment) ? new Namer(moment, step, labelsFor(moment)).name() : undefined,
  }));
  const lastStacks = new Map(members.map(({ moment, name }) => [name, moment.calls]));
  const clashing = members.filter(({ moment, name }) => name !== undefined && lastStacks.get(name) !== moment.calls);
  const clashes = new Set(clashing.map(({ name }) => name));
  return members.map(({ moment, name }) => ({
    moment,
    name: clashes.has(name) ? new Namer(moment, step, "all").name() : name,
  }));
}
