/**
 * Finding out where an operator was applied takes microseconds, which a design whose names nobody asks for should not
 * pay for each. So a simulation pays for only the first few, and gets the rest by running the bodies again.
 */
import { type ElaborateOptions, elaborate } from "../elaborate.js";
import { recordOf } from "../elaboration/record.js";
import { type NotedValue, type NotingOptions, notedValues, unplaced } from "../elaboration/values.js";
import type { Module } from "../language/module.js";
import type { Netlist, NetModule } from "../netlist/netlist.js";

/** About a millisecond's worth. The bodies of a design with no more operators than this run only once. */
export const mostEarlyOrigins = 200;

/** The netlist, with its values noted, but most of them without their origins. */
export function elaborateForLater(module: Module, options: ElaborateOptions): Netlist {
  const noting: NotingOptions = { ...options, valueOrigins: true, mostOrigins: mostEarlyOrigins };
  return elaborate(module, noting);
}

/**
 * Gives the values of such a netlist their origins. Returns the modules whose bodies did something else the second
 * time, in which values stay without.
 */
export function completeOrigins(module: Module, options: ElaborateOptions, { modules }: Netlist): NetModule[] {
  const lacks = (each: NetModule): boolean => notesOf(each).some(({ origin }) => origin === unplaced);
  if (!modules.some(lacks)) return [];
  const twins = elaborateAgain(module, options);
  return modules.filter((each, index) => {
    if (!lacks(each)) return false;
    // One body that makes more or fewer modules moves the others, from the front or from the back.
    const twin = [twins[index], twins[index + twins.length - modules.length]].find((one) => one && isAlike(each, one));
    if (!twin) return true;
    const [ours, theirs] = [notesOf(each), notesOf(twin)];
    for (const [at, note] of ours.entries()) Object.assign(note, { origin: theirs[at].origin });
    return false;
  });
}

function elaborateAgain(module: Module, options: ElaborateOptions): readonly NetModule[] {
  try {
    return elaborate(module, { ...options, valueOrigins: true }).modules;
  } catch {
    // A body that cannot run twice is still a good design.
    return [];
  }
}

function notesOf(module: NetModule): readonly NotedValue[] {
  const record = recordOf(module);
  return record ? notedValues(record.builder) : [];
}

/** Whether two runs of a body made the same calls. Constants may differ, as when they are drawn at random. */
function isAlike(first: NetModule, second: NetModule): boolean {
  const same = <Item>(a: readonly Item[], b: readonly Item[], key: (item: Item) => string): boolean =>
    a.length === b.length && a.every((item, index) => key(item) === key(b[index]));
  return (
    first.name === second.name &&
    same(first.nodes, second.nodes, ({ op, width, args, signal }) => `${op} ${width} ${args} ${signal}`) &&
    same(notesOf(first), notesOf(second), ({ expression, type, path }) => `${expression.op} ${type.width} ${path}`)
  );
}
