import type { NetModule } from "../netlist/netlist.js";
import { splitFalseLoops } from "../passes/loops.js";
import { simplify } from "../passes/simplify.js";
import { printAlways } from "./blocks.js";
import { Checks } from "./checks.js";
import { eventOf, memoryBlocks, registerBlocks } from "./clocked.js";
import type { Definition, DesignOptions } from "./definition.js";
import { ExpressionPrinter } from "./expressions.js";
import { addGuards } from "./guards.js";
import { connectionsOf, printInstance } from "./instances.js";
import { Lines } from "./lines.js";
import { Logic } from "./logic.js";
import { ModuleNames } from "./names.js";
import { findPads, groupPads } from "./pads.js";
import { printPowerUp } from "./power-up.js";
import { StatementBuilder } from "./statements.js";
import { ValuePlan } from "./values.js";

/** A module's text, from its first port to `endmodule`. Its name comes later, since equal texts share one. */
export interface PrintedModule extends Omit<Definition, "name"> {
  readonly lines: Lines;
}

/** `definitions` must hold the module's children. */
export function printModule(
  source: NetModule,
  definitions: readonly Definition[],
  isTop: boolean,
  { initial = true, probes = false }: DesignOptions,
): PrintedModule {
  const guarded = addGuards(simplify(splitFalseLoops(source)));
  const { module } = guarded;
  const pads = findPads(module, definitions, isTop);
  const names = new ModuleNames(module, definitions, pads, { isTop, keepAll: probes });

  const builder = new StatementBuilder(module.nodes);
  const logic = new Logic(module, names, builder);
  const clocked = [...registerBlocks(guarded, names, builder), ...memoryBlocks(guarded, names)];
  const checks = new Checks(guarded, names, probes);
  const children = module.instances.map((instance, index) => {
    const child = definitions[instance.module];
    const connections = connectionsOf(module, instance, child, names, pads);
    return { instance, name: names.instances[index], child, connections };
  });

  const plan = new ValuePlan(guarded.pool, names);
  logic.noteUses(plan);
  for (const { clock, asyncReset, statements } of clocked) {
    plan.useByName(clock, "clock");
    if (asyncReset) plan.useByName(asyncReset.node, "reset");
    plan.useStatements(statements);
  }
  for (const { name, connections } of children) {
    for (const each of connections) if ("value" in each) plan.use(each.value, `${name}_${each.port}`);
  }
  checks.noteUses(plan);
  plan.finish();

  const printer = new ExpressionPrinter(module.nodes, names, plan.nets);
  const body = logic.print(plan, printer);
  for (const [name, pad] of groupPads(module.ports, (index) => module.ports[index].signal)) {
    if (!pads.real.has(name) || pads.omitted.has(pad.out)) continue;
    const [enable, out] = [pad.enable, pad.out].map((signal) => printer.read(names.net(signal)));
    const pin = names.net(pad.in);
    body.add(1, `assign ${pin.name} = ${enable} ? ${out} : ${pin.width}'bz;`, pin.origin);
  }
  for (const each of children) printInstance(body, printer, each.name, each.instance, each.child, each.connections);
  for (const block of clocked) printAlways(body, printer, eventOf(block, printer), block.statements, block.origin);
  const powerUp = printPowerUp(guarded, names, printer, initial);
  const rest = [body, powerUp, checks.print(printer), printUnused(names)];

  const signals = source.signals.map((_, id) => names.signals[id]?.name);
  for (const { instance, name, child } of children) {
    for (const [index, port] of child.ports.entries()) {
      if (port !== undefined) signals[instance.connections[index]] ??= `${name}.${port}`;
    }
  }
  const { namespace, instances, memories, ports } = names;
  return {
    source,
    ports,
    realPads: pads.real,
    inside: { namespace, signals, instances, memories: memories.map(({ name }) => name), checks: checks.names },
    lines: assemble(names, [printParameters(printer), printState(module, names), ...rest]),
  };
}

function printParameters(printer: ExpressionPrinter): Lines {
  const lines = new Lines();
  for (const text of printer.localParameters()) lines.add(1, text);
  return lines;
}

/** Declares the nets that no expression defines: memories, registers and children's outputs. */
function printState(module: NetModule, names: ModuleNames): Lines {
  const lines = new Lines();
  const undriven = names.signals.filter((_, id) => module.signals[id].driver === undefined);
  for (const net of [...names.memories, ...undriven]) {
    if (net && !net.direction) lines.add(1, `${net.declaration()};`, net.origin);
  }
  return lines;
}

/** Linters take a net with "unused" in its name to mean that the bits it reads are ignored on purpose. */
function printUnused(names: ModuleNames): Lines {
  const lines = new Lines();
  const parts = names.nets.flatMap((net) => net.unreadParts());
  if (parts.length > 0) lines.add(1, `wire ${names.namespace.claim("_unused")} = &{1'b0, ${parts.join(", ")}};`);
  return lines;
}

function assemble(names: ModuleNames, sections: readonly Lines[]): Lines {
  const lines = new Lines();
  const ports = names.nets.filter((net) => net.direction);
  for (const [index, net] of ports.entries()) {
    lines.add(1, net.declaration() + (index < ports.length - 1 ? "," : ""), net.origin);
  }
  lines.add(0, ");");
  for (const section of sections.filter(({ texts }) => texts.length > 0)) {
    lines.append(section);
    lines.gap();
  }
  lines.trim();
  lines.add(0, "endmodule");
  return lines;
}
