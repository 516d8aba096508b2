/** All that a module's body declares and states, gathered as it runs. */
import type { Fault } from "../design-error.js";
import type { Domain } from "../language/domain.js";
import type { Module } from "../language/module.js";
import type {
  Named,
  NetCheck,
  NetEnum,
  NetGeneratedClock,
  NetMemory,
  NetModule,
  NetPort,
  NetRegister,
  NetSignal,
} from "../netlist/netlist.js";
import type { Origin } from "../source/origin.js";
import type { LeafType } from "../types.js";
import type { Expression } from "./expression.js";
import type { NetNameDeclaration } from "./net-namer.js";

export interface ElaborateOptions {
  /** Add a `branch` check to each arm of every `when` and `match`, for coverage. */
  readonly branches?: boolean;
  /** Record where each operator was applied, which gives values their names. It costs some microseconds each. */
  readonly valueOrigins?: boolean;
}

/** One elaboration of a whole design. */
export interface Design {
  readonly options: ElaborateOptions;
  readonly faults: Fault[];
  readonly modules: NetModule[];
  /** For each module, its index in `modules` under each style of reset and frequency; nothing while its body runs. */
  readonly built: Map<object, Map<string, number | undefined>>;
}

/** One leaf of a port, wire, register or read port. */
export interface Cell extends Named, Pick<NetSignal, "role" | "attributes" | "mhz" | "divisor" | "waiver" | "task"> {
  within?: NetSignal["within"];
  isVariable?: boolean;
  readonly type: LeafType;
  /** What messages call it when the source gives it no name. */
  readonly fallbackName: string;
  /** The block whose conditions do not gate it. */
  block: Block;
  assignedAt?: Origin;
  register?: RegisterDeclaration;
  readonly generated?: GeneratedClockDeclaration;
  /** A clock's frequency as far as its own module can tell, whether or not it is stated here. */
  knownMhz?: number;
}

export interface GeneratedClockDeclaration extends Omit<NetGeneratedClock, "signal" | "reference"> {
  readonly reference?: Expression;
}

export interface RegisterDeclaration extends Pick<NetRegister, "init" | "powerUp" | "synchronizer"> {
  readonly domain: Domain;
  /** Whether it is open while its domain's clock is high. */
  readonly isLatch?: boolean;
  /** The register's own value, which it keeps unless it is set. */
  readonly held: Expression;
}

/** A module's body, or one arm of a `when` or `match`. */
export interface Block {
  readonly parent?: Block;
  /** How many blocks are around it. */
  readonly depth: number;
  /** Set once an arm's body has returned. */
  hasEnded?: boolean;
  /** High when this arm and all around it are taken. */
  readonly enable: Expression;
  readonly statements: Statement[];
}

export type Statement = Assignment | WhenStatement | MatchStatement;

export interface Assignment {
  readonly kind: "assign";
  readonly cell: Cell;
  /** The lowest bit that is set. Where a signal gives it, the bits that fall past the top are dropped. */
  readonly low: number | Expression;
  readonly value: Expression;
  readonly origin: Origin;
}

/** The values that have `bits` wherever `mask` is 1. */
export interface Pattern {
  /** As the source spells it. */
  readonly text: string;
  readonly mask: bigint;
  readonly bits: bigint;
}

export interface WhenArm {
  readonly condition: Expression;
  /** What `condition` tests the statement's `subject` for. */
  readonly pattern?: Pattern;
  readonly block: Block;
  readonly origin?: Origin;
}

/** Arms of which the first that holds is taken: a `when`, or a `match` with patterns, which has a `subject`. */
export interface WhenStatement {
  readonly kind: "when";
  readonly subject?: Expression;
  readonly arms: WhenArm[];
  readonly origin?: Origin;
  otherwise?: Block;
}

export interface MatchStatement {
  readonly kind: "match";
  readonly subject: Expression;
  readonly enumeration?: NetEnum;
  readonly arms: Map<bigint, Block>;
  /** The keys that are read in decimal, but were probably meant as bits. */
  readonly binaryLookalikes: readonly string[];
  readonly origin: Origin;
  otherwise?: Block;
}

export interface MemoryDeclaration extends Omit<NetMemory, "reads" | "writes"> {
  readonly reads: { domain: Domain; enable: Expression; address: Expression; data: Cell }[];
  readonly writes: { domain: Domain; enable: Expression; address: Expression; data: Expression; mask?: Expression[] }[];
}

/** One call of a memory's `read`, `readAsync` or `write`. */
export interface MemoryAccess {
  readonly memory: MemoryDeclaration;
  readonly kind: "read" | "write";
  readonly address: Expression;
  readonly origin: Origin;
}

/** What one call of `frequencyOf` gave for a clock. */
export interface FrequencyAnswer {
  readonly cell: Cell;
  readonly mhz: number;
  readonly origin: Origin;
}

/** An `at` whose index has too few bits to reach the last element. */
export interface ShortPick {
  readonly index: Expression;
  readonly elements: readonly unknown[];
  readonly origin: Origin;
}

export interface InstanceDeclaration extends Named {
  readonly module: number;
  readonly connections: readonly Cell[];
}

export type MessagePart = string | { readonly value: Expression; readonly type: LeafType; readonly radix: 2 | 10 | 16 };

export interface CheckDeclaration extends Pick<NetCheck, "kind" | "origin" | "task"> {
  readonly domain: Domain;
  readonly enable: Expression;
  readonly condition: Expression;
  readonly message: readonly MessagePart[];
}

export interface PortDeclaration extends Omit<NetPort, "signal"> {
  readonly cell: Cell;
  /** An implicit clock or reset that is a port only if something reads it. */
  readonly optional?: boolean;
}

export interface ModuleBuilder {
  readonly design: Design;
  readonly module: Module;
  readonly name: string;
  /** Stands in where a stack has no line of the user's: its `instance`, the top's definition, or an `afterBody`. */
  placedAt: Origin;
  /** The origin of everything that is made for now, under `fromLine`. */
  translating?: Origin;
  readonly root: Block;
  readonly ports: PortDeclaration[];
  readonly cells: Cell[];
  readonly memories: MemoryDeclaration[];
  readonly accesses: MemoryAccess[];
  readonly shortPicks: ShortPick[];
  readonly answers: FrequencyAnswer[];
  readonly instances: InstanceDeclaration[];
  readonly checks: CheckDeclaration[];
  /** Where each wire, register, memory and instance was declared, in order. */
  readonly origins: Origin[];
  /** Each value that an operator gave, in order, whether or not anything reads it. */
  readonly values: Expression[];
  netNames?: readonly NetNameDeclaration[];
  /** The greatest `depth` of any block. */
  deepest: number;
  block: Block;
  domain: Domain;
}

let active: ModuleBuilder | undefined;

export function activeBuilder(): ModuleBuilder | undefined {
  return active;
}

/** Runs `action` as part of a module's body. Whatever it throws, the next elaboration starts clean. */
export function withBuilder<Result>(builder: ModuleBuilder | undefined, action: () => Result): Result {
  const outer = active;
  active = builder;
  try {
    return action();
  } finally {
    active = outer;
  }
}
