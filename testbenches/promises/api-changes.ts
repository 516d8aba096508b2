/** Small changes to an API, for the tests of its check. `«old→new»` marks what differs between the two versions. */

const hardware = `
  interface BoolType { readonly kind: "bool" }
  interface UIntType { readonly kind: "uint" }
  interface EnumType<Name> { readonly names: readonly Name[] }
  interface StructType<Fields> { readonly fields: Fields }
  type Flipped<T> = T & { readonly unflipped: T };
  interface Port<Direction, T> { readonly direction: Direction; readonly type: T }
  interface Module<P> { readonly ports: P }
  type In = Port<"input", BoolType>;
  type Out = Port<"output", BoolType>;`;

const block = (ports: string) => `${hardware} export function Block(): Module<{ ${ports} }>;`;

/** Each with the messages that it must get. */
export const breaks = {
  "a removed export": ["«export→declare» function run(): void;", "run: the export was removed"],
  "a removed type": ["«export→» interface Options { size: number }", "Options: the export was removed"],
  "an export removed from an entry point": [
    "export namespace sim { const step: 1; «const peek: 1;→» }",
    "sim.peek: the export was removed",
  ],
  "a class that became an interface": ["export «class→interface» Run {}", "Run: it is no longer a value"],
  "a removed method": ["export class Run { «stop(): void;→» }", "Run.stop: it was removed"],
  "a removed static method": ["export class Run { «static of(): Run;→» }", "Run.of: it was removed"],
  "a method made private": ["export class Run { «→private» stop(): void; }", "Run.stop: it was removed"],
  "a method made protected": ["export class Run { «→protected» stop(): void; }", "Run.stop: it is no longer public"],
  "a constructor made private": [
    "export class Run { «→private» constructor(); }",
    "Run: the overload (): Run was removed or narrowed",
  ],
  "a removed overload": [
    "export function at(index: number): 1; «export function at(index: string): 2;→»",
    "at: the overload (index: string): 2 was removed or narrowed",
  ],
  "a new overload that takes the old one's calls": [
    "«→export function at(index: number): string;» export function at(index: number): number;",
    "at(): number is now string",
  ],
  "a removed member of an accepted union": [
    'export function emit(format: "csv" | "json" «| "html"→»): void;',
    'emit(format): "html" is no longer accepted',
  ],
  "a removed member of an exported union": [
    'export type Format = "csv" | "json" «| "html"→»;',
    'Format: "html" is no longer accepted',
  ],
  "a removed member of a result's union": [
    'export function prove(): "proved" «| "bounded"→»;',
    'prove(): "bounded" was removed',
  ],
  "a narrowed parameter": [
    "export function run(size: number «| string→»): void;",
    "run(size): string is no longer accepted",
  ],
  "a parameter narrowed to a literal": ["export function run(size: «number→4»): void;", "run(size): number is now 4"],
  "a parameter narrowed from unknown": [
    "export function run(value: «unknown→object»): void;",
    "run(value): unknown is now object",
  ],
  "a narrowed parameter of a method": [
    "export interface Sim { step(cycles: number «| bigint→»): void } export function simulate(): Sim;",
    "Sim.step(cycles): bigint is no longer accepted",
  ],
  "a narrowed rest parameter": [
    "export function cat(...parts: (number «| string→»)[]): void;",
    "cat(parts): string is no longer accepted",
  ],
  "a parameter that must now be a mutable array": [
    "export function run(traces: «readonly→» string[]): void;",
    "run(traces): a read-only array is no longer accepted",
  ],
  "a parameter narrowed to a subtype of a library type": [
    `interface UInt { add(): UInt } interface Target extends UInt { set(): void }
     export function pack(value: «UInt→Target»): void;`,
    "pack(value).set: a new member is required",
  ],
  "a parameter narrowed by an intersection": [
    "interface UInt { add(): UInt } export function pack(value: UInt «→& { set(): void }»): void;",
    "pack(value).set: a new member is required",
  ],
  "a parameter that became required": [
    "export function run(size«?→»: number): void;",
    "run(size): the parameter is now required",
  ],
  "a removed parameter": ["export function run(«size?: number→»): void;", "run(size): the parameter was removed"],
  "a new required parameter": ["export function run(«→size: number»): void;", "run(size): a new parameter is required"],
  "an optional option that vanished": [
    "export function run(options: { size?: number; «ways?: number→» }): void;",
    "run(options).ways: it was removed",
  ],
  "an option that became required": [
    "export function run(options: { size«?→»: number }): void;",
    "run(options).size: it is now required",
  ],
  "a new required option": [
    "export function run(options?: { size?: number; «→ways: number» }): void;",
    "run(options).ways: a new member is required",
  ],
  "a choice removed from an option table": [
    `declare const table: { policy: { default: "lru" | "lfu" «| "fifo"→» } };
     type Options<T extends Record<string, { default: unknown }>> = { [Name in keyof T]?: T[Name]["default"] };
     export function Cache(options?: Options<typeof table>): void;`,
    'Cache(options).policy: "fifo" is no longer accepted',
  ],
  "a new required member of a type that programs both write and get": [
    "export interface Board { name: string; «→mhz: number» } export function defineBoard(board: Board): Board;",
    "Board.mhz: a new member is required",
  ],
  "a new required member of a type that nothing else uses": [
    "export interface Study { name: string; «→seed: number» }",
    "Study.seed: a new member is required",
  ],
  "a removed index signature": [
    "export function run(defines: «Record<string, number>→{ size?: number }»): void;",
    "run(defines)[string]: the index signature was removed",
  ],
  "a widened result": ["export function run(): number «→| undefined»;", "run(): it may now be undefined"],
  "a result that became any": ["export function run(): «number→any»;", "run(): number is now any"],
  "a result that became a promise": [
    "export function run(): «number→Promise<number>»;",
    "run(): number is now Promise<number>",
  ],
  "a new status in a result": [
    'export function prove(): { status: "proved" | "failed" «→| "unknown"» };',
    'prove().status: it may now be "unknown"',
  ],
  "a new kind of result": [
    'export function prove(): { status: "proved" } | { status: "failed" } «→| { status: "unknown" }»;',
    'prove(): it may now be { status: "unknown"; }',
  ],
  "a field removed from one kind of result": [
    'export function prove(): { status: "proved" } | { status: "bounded"; «cycles: number→» };',
    "prove().cycles: it was removed",
  ],
  "a field removed deep in a result": [
    "export function run(): Promise<{ levels: { hits: number; «misses?: number→» }[] }>;",
    "run().levels[].misses: it was removed",
  ],
  "a result's field that became optional": [
    "export function run(): { cycles«→?»: number };",
    "run().cycles: it may now be missing",
  ],
  "a result's field that became read-only": [
    "export function sink(): { «→readonly» stall: number };",
    "sink().stall: it is now read-only",
  ],
  "a changed constant": ["export const layout: { readonly words: «8→9» };", "layout.words: 8 is now 9"],
  "a shortened tuple": [
    'export const tools: readonly ["vivado" «, "yosys"→»];',
    'tools: readonly ["vivado", "yosys"] is now readonly ["vivado"]',
  ],
  "a lost type guard": [
    "export function isText(value: unknown): «value is string→boolean»;",
    "isText: it is no longer a type guard",
  ],
  "a callback that is given less": [
    "export function run(onProgress: (progress: { done: number; «total: number→» }) => void): void;",
    "run(onProgress)(progress).total: it was removed",
  ],
  "a callback that must now return something": [
    "export function run(body: () => «void→boolean»): void;",
    "run(body)(): void is no longer accepted",
  ],
  "a member removed from a library-made type that is only passed in": [
    "interface UInt { add(): UInt; «sub(): UInt→» } export function pack(value: UInt): void;",
    "pack(value).sub: it was removed",
  ],
  "a changed brand": [
    `declare const holds: unique symbol; interface Handle<T> { readonly [holds]: T }
     export function poke(handle: Handle<«boolean→true»>): void;`,
    "poke(handle): false is no longer accepted",
  ],
  "two breaks at once": [
    "export function run(options: { «size?: number→» }): { «cycles: number→» };",
    "run(options).size: it was removed",
    "run().cycles: it was removed",
  ],
  "a removed port": [block("start: In; «done: Out→»"), "Block().ports.done: it was removed"],
  "a retyped port": [
    block('count: Port<"output", «UIntType→BoolType»>'),
    'Block().ports.count.type.kind: "uint" is now "bool"',
  ],
  "a port turned round": [block("done: «Out→In»"), 'Block().ports.done.direction: "output" is now "input"'],
  "a new input port": [
    block("start: In; «→abort: In»"),
    "Block().ports.abort: a new input port must be behind an option",
  ],
  "a new output port with a ready to drive": [
    block('start: In; «→out: Port<"output", StructType<{ ready: Flipped<BoolType> }>>»'),
    "Block().ports.out: a new input port must be behind an option",
  ],
  "a new field of a port": [
    block('events: Port<"output", StructType<{ hit: BoolType; «→miss: BoolType» }>>'),
    "Block().ports.events.type.fields.miss: a new field of a port must be behind an option",
  ],
  "a new state of a port": [
    block('state: Port<"output", EnumType<"IDLE" | "BUSY" «→| "DONE"»>>'),
    'Block().ports.state.type.names[]: it may now be "DONE"',
  ],
  "a narrowed constraint": [
    "export function lit<T extends number «| string→»>(value: T): T;",
    "lit<T>: string is no longer accepted",
  ],
  "a removed type parameter": ["export function run«<T>→»(): void;", "run<T>: the type parameter was removed"],
  "a new type parameter without a default": [
    "export interface Task<Result «→, Extra»> { result: Result }",
    "Task<Extra>: a new type parameter has no default",
  ],
  "a type parameter that lost its default": [
    "export type Pins<Name «= string→»> = Name[];",
    "Pins<Name>: the type parameter lost its default",
  ],
  "a changed default": [
    "export type Pins<Name = «string→number»> = Name[];",
    "Pins<Name>.default: string is now number",
  ],
  "a type parameter that lost const": [
    "export function Enum<«const→» Name>(name: Name): Name;",
    "Enum<Name>: the type parameter gained or lost `const`",
  ],
  "swapped type parameters": [
    "export function first<«A, B→B, A»>(a: A): void;",
    "first(a): A is now another type parameter",
  ],
  "a changed branch of a conditional type": [
    "export function peek<T>(handle: T): T extends boolean ? boolean : «number→bigint»;",
    "peek(): number is now bigint",
  ],
  "a removed branch of a conditional type": [
    "export function peek<T>(handle: T): «T extends boolean ? 1 :→» T extends string ? 2 : 3;",
    "peek(): the case for boolean was removed or narrowed",
  ],
  "a changed argument behind two aliases": [
    `type Read<H, Numeric> = H extends boolean ? H : Numeric; type Peeked<H> = Read<H, «number→bigint»>;
     export function peek<H>(handle: H): Peeked<H>;`,
    "peek(): number is now bigint",
  ],
  "a changed mapped type": [
    "export function io<P>(ports: P): { [Name in keyof P]: «P[Name]→string» };",
    "io(): P[Name] is now string",
  ],
  "a mapped type that now requires its members": [
    "export function pins<P>(map: { [Name in keyof P]«?→»: string }): void;",
    "pins(map): its members are now required",
  ],
} satisfies Record<string, readonly [string, string, ...string[]]>;

export const additions = {
  "new exports": ["export const a: 1; «→export function run(size: number): void; export interface Run {}»"],
  "a new optional parameter": ["export function run(size: number «→, ways?: number»): void;"],
  "a parameter that became optional": ["export function run(size«→?»: number): void;"],
  "a widened parameter": ["export function run(size: «4→number | string», traces: «→readonly» string[]): void;"],
  "a new optional option, and one that became optional": [
    "export interface Options { size«→?»: number; «→ways?: number» } export function run(options: Options): void;",
  ],
  "a block's first option": ["export function Block(options?: «Record<string, never>→{ size?: number }»): void;"],
  "a new field of a result": [
    "export interface Result { hits: number; «→misses: number» } export function run(): Result;",
  ],
  "a new field of a result that is handed back": [
    `export interface RunResult { levels: { hits: number; «→misses: number» }[] }
     export function run(): RunResult; export function report(runs: readonly RunResult[]): void;`,
  ],
  "a new field of one kind of result": [
    `export type Verdict = { status: "proved" «→; depth: number» } | { status: "failed" };
     export function prove(): Verdict & { top: string };`,
  ],
  "a result that is always there": ["export function run(): { mhz«?→»: number; rate: number «| null→» };"],
  "a result where there was none": ["export function run(): «void→number»;"],
  "a new accepted union member": [
    "export type Timing = number | { period: number } «→| string»; export function run(timing?: Timing): void;",
  ],
  "a new choice that results echo": [
    `export const targets: readonly ["ice40", "ecp5" «→, "gowin"»]; export type Target = (typeof targets)[number];
     export function synthesize(options: { target?: Target }): { target: Target };`,
  ],
  "a new overload": ["«→export function at(index: string): 2;» export function at(index: number): 1;"],
  "a new method of a hardware value": [
    `export interface UInt { add(other: UInt | number): UInt; «→rotate(by: number): UInt» }
     interface Carrier<T> { tag?: T } export function pack(value: UInt, parts: (UInt & Carrier<1>)[]): UInt;`,
  ],
  "new members of a class with private ones": [
    `export class Run { private «state→renamed»; #private; merge(other: Run): Run; «→stop(): void» }`,
  ],
  "a new member of a branded type": [
    `declare const holds: unique symbol; export interface Handle { readonly [holds]: 1; «→width: number» }
     export function peek(handle: Handle): void;`,
  ],
  "a callback that is given more": [
    "export function run(onProgress: (progress: { done: number; «→total: number» } «→, note: string») => void): void;",
  ],
  "a netlist that grows": [
    `interface Netlist { nodes: { op: "and" | "or" «→| "rotate"»; «→depth: number» }[] }
     export interface Engine { start(netlist: Netlist): void }
     export const icarus: Engine; export function simulate(engine: Engine): void;`,
  ],
  "a name for an anonymous type": [
    `${hardware} type Ports<T> = { in: Port<"input", T> } & { done: Out };
     export function Fifo<T>(type: T): Module<«{ in: Port<"input", T>; done: Out }→Ports<T>»>;`,
  ],
  "a name for an anonymous mapped type": [
    `type Boxed<F> = { [Key in keyof F]: F[Key][] };
     export function box<Fields>(fields: Fields): «{ [Name in keyof Fields]: Fields[Name][] }→Boxed<Fields>»;`,
  ],
  "renamed parameters, and a renamed type that is not exported": [
    "interface «A→B» { size?: number } export function run<«T→U»>(«a: A, x: T→b: B, y: U»): «T→U»;",
  ],
  "an interface in place of an alias": [
    "export «type Task<T> =→interface Task<T>» { result: T }\n export function fork<R>(result: R): Task<R>;",
  ],
  "a new output port": [block("start: In; «→done: Out»")],
  "an input port behind an option": [
    `${hardware} «→export function Block(options: { abort: true }): Module<{ start: In; abort: In }>;»
     export function Block(options?: { size?: number «→; abort?: false» }): Module<{ start: In }>;`,
  ],
  "a widened constraint": ["export function lit<T extends number «→| string»>(value: T): T;"],
  "a new type parameter with a default": [
    "export interface Task<Result «→, Name = string»> { result: Result; name: «string→Name» }",
  ],
  "a new branch of a conditional type": [
    "export function peek<T>(handle: T): T extends boolean ? 1 : «→T extends string ? 2 :» 3;",
  ],
  "a new method of a type whose methods return larger ones": [
    `interface Stream<T> { batch(): Stream<T[]>; map<U>(to: (item: T) => U): Stream<U>; «→stall(): Stream<T>» }
     export function stream<T>(item: T): Stream<T>;`,
  ],
} satisfies Record<string, readonly [string]>;
