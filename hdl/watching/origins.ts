/**
 * Finding out where an operator was applied takes microseconds, which a design whose names nobody asks for should not
 * pay for each. So a simulation pays for only the first few, and gets the rest by running their bodies again.
 */
import { type ElaborateOptions, elaborate } from "../elaborate.js";
import { buildModule } from "../elaboration/build-module.js";
import type { Design, ModuleBuilder } from "../elaboration/builder.js";
import { recordOf } from "../elaboration/record.js";
import { type NotedValue, type NotingOptions, notedValues, unplaced } from "../elaboration/values.js";
import { resetOf } from "../language/domain.js";
import type { Module } from "../language/module.js";
import type { Netlist, NetModule } from "../netlist/netlist.js";

/** A few milliseconds' worth. A user's bodies with no more operators than this between them run only once. */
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
export function completeOrigins({ modules }: Netlist): NetModule[] {
  let again: Design | undefined;
  return modules.filter((module) => {
    const [record, ours] = [recordOf(module), notesOf(module)];
    if (!record || ours.every(({ origin }) => origin !== unplaced)) return false;
    const { design } = record.builder;
    again ??= {
      options: { branches: design.options.branches, valueOrigins: true },
      faults: [],
      modules: [...design.modules],
      built: new Map(design.built),
    };
    const twin = runAgain(again, record.builder);
    if (!twin || !isAlike(module, twin)) return true;
    for (const [index, { origin }] of notesOf(twin).entries()) Object.assign(ours[index], { origin });
    return false;
  });
}

/** Its children are taken as they were built, unless the body itself defines them. */
function runAgain(again: Design, { design, module, domain, placedAt }: ModuleBuilder): NetModule | undefined {
  const offered = { resetKind: domain.resetKind, activeLow: domain.activeLow, hasReset: resetOf(domain) !== undefined };
  again.built.delete(module);
  try {
    return again.modules[buildModule(again, module, offered, placedAt)];
  } catch {
    // A body that cannot run twice is still a good design.
    return undefined;
  } finally {
    again.built.set(module, new Map(design.built.get(module)));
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
