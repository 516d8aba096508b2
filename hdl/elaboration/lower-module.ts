/** Numbers what a body has built, which gives its netlist. Logic that nothing reads is left out. */
import { clockOf, type Domain, resetOf } from "../language/domain.js";
import type { NetDomain, NetModule, NetNode, NetSignal, NodeId, SignalId } from "../netlist/netlist.js";
import { isFixed, type LeafType } from "../types.js";
import type { Cell, MemoryDeclaration, ModuleBuilder } from "./builder.js";
import { resolveDrivers } from "./drivers.js";
import type { Expression } from "./expression.js";
import { keepRecord, type ModuleRecord } from "./record.js";
import { originalOf } from "./stand-in.js";
import { unplaced } from "./values.js";

/** What to number in place of an expression. It gives the same answer each time. */
type Substitute = (expression: Expression) => Expression;
type Facts = Pick<NetModule, "blackBox" | "origin" | "generatorOptions">;

class Numbering {
  readonly nodes: NetNode[] = [];
  readonly signalIds = new Map<Cell, SignalId>();
  readonly domains: NetDomain[] = [];
  private readonly nodeIds = new Map<Expression, NodeId>();
  private readonly domainIds = new Map<string, number>();
  private readonly memoryIds: ReadonlyMap<MemoryDeclaration | undefined, number>;
  /** The resets that some register or check obeys. No other may make the implicit reset a port. */
  private readonly usedResets: ReadonlySet<Expression | undefined>;

  constructor(
    { memories, cells, checks }: ModuleBuilder,
    private readonly substitute: Substitute,
  ) {
    this.memoryIds = new Map(memories.map((memory, id) => [memory, id]));
    const resets = [
      ...cells.map(({ register }) => (register?.init === undefined ? undefined : resetOf(register.domain))),
      ...checks.map(({ domain }) => resetOf(domain)),
    ];
    this.usedResets = new Set(resets.map((reset) => reset && originalOf(reset)));
  }

  signal(cell: Cell): SignalId {
    const id = this.signalIds.get(cell) ?? this.signalIds.size;
    this.signalIds.set(cell, id);
    return id;
  }

  node(given: Expression): NodeId {
    const { nodeIds, substitute } = this;
    const root = substitute(given);
    const stack = [root];
    while (stack.length > 0) {
      const expression = stack[stack.length - 1];
      const height = stack.length;
      if (!nodeIds.has(expression)) {
        for (let index = expression.args.length - 1; index >= 0; index--) {
          const arg = substitute(expression.args[index]);
          if (!nodeIds.has(arg)) stack.push(arg);
        }
        if (stack.length > height) continue;
        nodeIds.set(expression, this.nodes.push(this.convert(expression)) - 1);
      }
      stack.pop();
    }
    return nodeIds.get(root) as NodeId;
  }

  domain(domain: Domain, transparent?: boolean): number {
    const reset = resetOf(domain);
    const entry: NetDomain =
      reset && this.usedResets.has(originalOf(reset))
        ? {
            clock: this.node(clockOf(domain)),
            reset: this.node(reset),
            resetKind: domain.resetKind,
            activeLow: domain.activeLow,
          }
        : { clock: this.node(clockOf(domain)), resetKind: "sync", activeLow: false, transparent };
    const key = `${entry.clock} ${entry.reset} ${entry.resetKind} ${entry.activeLow} ${transparent}`;
    const id = this.domainIds.get(key) ?? this.domains.push(entry) - 1;
    this.domainIds.set(key, id);
    return id;
  }

  private convert({
    op,
    width,
    args,
    value,
    low,
    keys,
    enumeration,
    cell,
    memory,
    statement,
    origin,
  }: Expression): NetNode {
    return {
      op,
      width,
      args: args.map((arg) => this.nodeIds.get(this.substitute(arg)) as NodeId),
      value,
      low,
      keys,
      enumeration,
      signal: cell && this.signal(cell),
      memory: this.memoryIds.get(memory),
      statement: statement && { prior: statement.prior && this.nodeIds.get(this.substitute(statement.prior)) },
      origin: origin === unplaced ? undefined : origin,
    };
  }
}

function kindOf(type: LeafType): Pick<NetSignal, "kind" | "enumeration"> {
  return { kind: type.kind, enumeration: type.kind === "enum" ? type : undefined };
}

export function lowerModule(builder: ModuleBuilder, facts: Facts): NetModule {
  const numbering = new Numbering(builder, originalOf);
  const optional = new Set(builder.ports.filter((port) => port.optional).map((port) => port.cell));
  for (const cell of builder.cells) if (!optional.has(cell)) numbering.signal(cell);
  const drivers = resolveDrivers(builder);
  const module = lower(builder, facts, drivers, numbering);
  keepRecord(module, { builder, signalIds: numbering.signalIds, drivers });
  return module;
}

/** The same module with more wires, each given with its driver. Its own signals keep their numbers. */
export function lowerAgain(
  module: NetModule,
  { builder, signalIds, drivers }: ModuleRecord,
  wires: ReadonlyMap<Cell, Expression>,
  substitute: Substitute,
): NetModule {
  const numbering = new Numbering(builder, substitute);
  for (const cell of [...signalIds.keys(), ...wires.keys()]) numbering.signal(cell);
  return lower(builder, module, new Map([...drivers, ...wires]), numbering);
}

function lower(builder: ModuleBuilder, facts: Facts, values: ModuleRecord["drivers"], numbering: Numbering): NetModule {
  const node = (expression: Expression): NodeId => numbering.node(expression);
  const drivers = new Map([...values].map(([cell, driver]) => [cell, node(driver)]));

  const registers = builder.cells.flatMap((cell) => {
    if (!cell.register) return [];
    const { domain, init, powerUp, synchronizer, isLatch } = cell.register;
    return [
      {
        signal: numbering.signal(cell),
        domain: numbering.domain(domain, isLatch),
        next: drivers.get(cell) as NodeId,
        init,
        ...(powerUp !== undefined && { powerUp }),
        synchronizer,
      },
    ];
  });
  const memories = builder.memories.map((memory) => ({
    ...memory,
    reads: memory.reads.map(({ domain, enable, address, data }) => ({
      domain: numbering.domain(domain),
      enable: node(enable),
      address: node(address),
      data: numbering.signal(data),
    })),
    writes: memory.writes.map(({ domain, enable, address, data, mask }) => ({
      domain: numbering.domain(domain),
      enable: node(enable),
      address: node(address),
      data: node(data),
      mask: mask?.map(node),
    })),
  }));
  const checks = builder.checks.map((check) => ({
    ...check,
    domain: numbering.domain(check.domain),
    enable: node(check.enable),
    condition: node(check.condition),
    message: check.message.map((part) =>
      typeof part === "string" ? part : { node: node(part.value), radix: part.radix, ...kindOf(part.type) },
    ),
  }));
  const generatedClocks = builder.cells.flatMap((cell) => {
    if (!cell.generated) return [];
    const { reference } = cell.generated;
    return [{ ...cell.generated, signal: numbering.signal(cell), reference: reference && node(reference) }];
  });
  const instances = builder.instances.map((each) => ({
    ...each,
    connections: each.connections.map((cell) => numbering.signal(cell)),
  }));
  const ports = builder.ports
    .filter(({ cell }) => numbering.signalIds.has(cell))
    .map(({ cell, optional: _optional, ...port }) => ({ ...port, signal: numbering.signal(cell) }));
  const signals = [...numbering.signalIds.keys()].map((cell): NetSignal => {
    const { name, origin, path, role, type, attributes, assignedAt, mhz, divisor, waiver, task, within, isVariable } =
      cell;
    const driver = cell.register ? undefined : drivers.get(cell);
    const fractionBits = isFixed(type) ? type.fractionBits : undefined;
    return {
      name,
      origin,
      path,
      role,
      width: type.width,
      ...kindOf(type),
      fractionBits,
      mhz,
      divisor,
      waiver,
      task,
      driver,
      attributes,
      assignedAt,
      within,
      isVariable,
    };
  });
  return {
    ...facts,
    name: builder.name,
    ports,
    nodes: numbering.nodes,
    signals,
    domains: numbering.domains,
    registers,
    memories,
    checks,
    generatedClocks,
    instances,
    netNames: builder.netNames?.map(({ name, within, cell, range, isAlias }) => {
      return { name, within, signal: cell && numbering.signal(cell), range, isAlias };
    }),
  };
}
