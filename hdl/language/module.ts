import { fail, requireKnownOptions, requireLegal } from "../elaboration/faults.js";
import type { NetBlackBox } from "../netlist/netlist.js";
import { legalMhz, oneOf } from "../options.js";
import { show } from "../show.js";
import { captureOrigin, type Origin } from "../source/origin.js";
import type { Synchronous } from "./control.js";
import type { ResetStyle } from "./domain.js";
import { type Io, type Ports, requirePorts } from "./ports.js";

/** A piece of hardware, to simulate, emit or instantiate. */
export interface Module<P extends Ports = Ports> {
  readonly name: string;
  readonly ports: P;
}

/** The implicit clock and reset of a module. Unless they are given, it takes the style of its parent's reset. */
export interface ModuleOptions extends Partial<ResetStyle> {
  /** The clock port's name in Verilog. */
  readonly clock?: string;
  /** The implicit clock's frequency. State it on the top module: children take their parent's. */
  readonly mhz?: number;
  /** The reset port's name in Verilog. */
  readonly reset?: string;
  /** The options that its generator was given. The Verilog lists them, and names variants after those that differ. */
  readonly generatorOptions?: object;
}

/** The options of `blackBox`. It gets the implicit clock or reset only if `clock` or `reset` names that port. */
export interface BlackBoxOptions<P extends Ports> extends ModuleOptions {
  readonly parameters?: NetBlackBox["parameters"];
  /** For synthesis tools, on each instance. */
  readonly attributes?: NetBlackBox["attributes"];
  /** The Verilog files that define it, or `.f` lists of them, for outside tools. */
  readonly files?: readonly string[];
  /** The macros that `files` are read with, each as Verilog text. `true` is `1`, and `false` leaves one undefined. */
  readonly defines?: NetBlackBox["defines"];
  /** Where to look for an `include` that is not beside one of `files`. */
  readonly includeFolders?: readonly string[];
  /** The files that its Verilog loads as it starts: from the name that `$readmemh` is given, to the file's path. */
  readonly dataFiles?: NetBlackBox["dataFiles"];
  /** What the simulator runs in its place: a body, or a module with the same ports. */
  readonly model?: ((io: Io<P>) => Synchronous) | Module<P>;
}

/** What elaboration needs to know of a module, and users do not. */
export interface Definition extends ModuleOptions {
  readonly body?: ((io: never) => unknown) | Module;
  readonly blackBox?: NetBlackBox;
  readonly origin: Origin;
}

const definitions = new WeakMap<object, Definition>();
const optionNames: readonly string[] = ["clock", "mhz", "reset", "resetKind", "activeLow", "generatorOptions"];
const blackBoxOptionNames = ["parameters", "attributes", "files", "defines", "includeFolders", "dataFiles", "model"];

function register<P extends Ports>(name: string, ports: P, definition: Definition): Module<P> {
  if (typeof name !== "string" || name === "") {
    const hint = 'The name comes first: defineModule("Counter", ports, body).';
    fail({ code: "bad-argument", message: `A module's name cannot be ${show(name)}.`, hint });
  }
  requirePorts(ports, name);
  requireLegal("resetKind", definition.resetKind ?? "sync", oneOf(["sync", "async"]));
  if (definition.mhz !== undefined) requireLegal("mhz", definition.mhz, legalMhz);
  const module = Object.freeze({ name, ports });
  definitions.set(module, definition);
  return module;
}

/** Defines a module. Its body runs when the design is simulated or emitted, and its faults are reported then. */
export function defineModule<P extends Ports>(
  name: string,
  ports: P,
  body: (io: Io<P>) => Synchronous,
  options: ModuleOptions = {},
): Module<P> {
  requireKnownOptions("defineModule()", options, optionNames);
  if (typeof body !== "function") {
    const hint = "Write defineModule(name, ports, (io) => { ... }).";
    fail({ code: "bad-argument", message: `The body of a module must be a function, but it is ${show(body)}.`, hint });
  }
  return register(name, ports, { ...options, body, origin: captureOrigin(defineModule) });
}

/** A module that is written in Verilog elsewhere, such as a vendor's primitive. */
export function blackBox<P extends Ports>(
  name: string,
  ports: P,
  options: BlackBoxOptions<NoInfer<P>> = {},
): Module<P> {
  requireKnownOptions("blackBox()", options, [...optionNames, ...blackBoxOptionNames]);
  const {
    parameters = {},
    attributes,
    files = [],
    defines,
    includeFolders,
    dataFiles,
    model,
    resetKind = "sync",
    activeLow = false,
    clock,
    mhz,
    reset,
  } = options;
  const declares = { clock: clock !== undefined, reset: reset !== undefined };
  return register(name, ports, {
    clock,
    mhz,
    reset,
    resetKind,
    activeLow,
    body: model,
    blackBox: {
      parameters,
      attributes,
      files,
      defines,
      includeFolders,
      dataFiles,
      hasModel: model !== undefined,
      declares,
    },
    origin: captureOrigin(blackBox),
  });
}

/** The same module with frequencies stated from outside, as a board does: the implicit clock's, and those on `ports`. */
export function restate(module: Module, ports: Ports, mhz: number | undefined): Module {
  return register(module.name, ports, { ...definitionOf(module), mhz });
}

/** The same black box as an import, whose Verilog's `$error`, `$finish` and assertions end a test, or else are ignored. */
export function withChecks(box: Module, checks: boolean): Module {
  const definition = definitionOf(box);
  return register(box.name, box.ports, {
    ...definition,
    blackBox: { ...(definition.blackBox as NetBlackBox), checks },
  });
}

/** Whether a value came from `defineModule` or `blackBox`. */
export function isModule(value: unknown): value is Module {
  return definitions.has(value as object);
}

export function definitionOf(module: unknown): Definition {
  return (
    definitions.get(module as object) ??
    fail({
      code: "bad-argument",
      message: `Expected a module, but got ${show(module)}.`,
      hint:
        typeof module === "function"
          ? `Call the generator to get its module, as in ${module.name || "Counter"}().`
          : "Give what defineModule() returns, from this same installed copy of ferrite-hdl.",
    })
  );
}
