/** The combinational logic of a module. It is printed in the order of its nodes, so each name is declared before use. */
import type { NetModule, NodeId } from "../netlist/netlist.js";
import { printAlways } from "./blocks.js";
import type { ExpressionPrinter } from "./expressions.js";
import { Lines } from "./lines.js";
import type { ModuleNames } from "./names.js";
import type { Net } from "./net.js";
import { assign, caseOf, type Statement, type StatementBuilder } from "./statements.js";
import type { ValuePlan } from "./values.js";

interface Driven {
  readonly net: Net;
  readonly isChildInput: boolean;
  /** Set where the source had `when` or `match`. */
  readonly statements?: Statement[];
}

export class Logic {
  private readonly byDriver = new Map<NodeId, Driven[]>();

  constructor(
    private readonly module: NetModule,
    names: ModuleNames,
    builder: StatementBuilder,
  ) {
    for (const [id, { driver, role }] of module.signals.entries()) {
      const net = names.signals[id];
      if (!net || driver === undefined) continue;
      const { signal, statement } = module.nodes[driver];
      if (signal !== undefined && names.signals[signal] === net) continue;
      const statements = statement && builder.build(net, driver);
      const driven = this.byDriver.get(driver) ?? [];
      this.byDriver.set(driver, driven);
      const isChoice = statements?.some(({ kind }) => kind !== "assign");
      driven.push({ net, isChildInput: role === "childInput", statements: isChoice ? statements : undefined });
    }
  }

  noteUses(plan: ValuePlan): void {
    for (const [driver, driven] of this.byDriver) {
      for (const { net, isChildInput, statements } of driven) {
        const mayAdopt = !isChildInput && (statements !== undefined || !this.module.nodes[driver].statement);
        const isAdopted = mayAdopt && plan.adopt(driver, net);
        if (statements) plan.useStatements(statements);
        else if (!isAdopted) plan.use(driver, net.name);
      }
    }
  }

  print(plan: ValuePlan, printer: ExpressionPrinter): Lines {
    const lines = new Lines();
    for (const [id, node] of this.module.nodes.entries()) {
      const equate = (net: Net, value: string): void => {
        const origin = (node.args.length > 0 ? node.origin : undefined) ?? net.origin;
        lines.add(1, `${net.direction ? `assign ${net.name}` : net.declaration()} = ${value};`, origin);
      };
      const choose = (net: Net, statements: readonly Statement[]): void => {
        net.keyword = "reg";
        const block = new Lines();
        printAlways(block, printer, "*", statements, node.origin ?? net.origin);
        lines.gap();
        if (!net.direction) lines.add(1, `${net.declaration()};`, net.origin);
        lines.append(block);
      };

      const holder = plan.nets.get(id);
      const driven = this.byDriver.get(id) ?? [];
      if (holder) {
        const statements = driven.find(({ net }) => net === holder)?.statements;
        if (statements) choose(holder, statements);
        else if (node.op === "select") choose(holder, [caseOf(node, (value) => [assign(holder, value)])]);
        else equate(holder, printer.definition(id));
      }
      for (const { net, statements } of driven) {
        if (net === holder) continue;
        if (statements) choose(net, statements);
        else equate(net, printer.value(id, net.enumeration));
      }
    }
    return lines;
  }
}
