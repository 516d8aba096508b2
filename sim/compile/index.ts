import type { Engine } from "../engine.js";
import { CompiledMachine } from "./machine.js";

/** The simulator that needs nothing but Node: it compiles a design to WebAssembly. */
export const builtIn: Engine = {
  name: "built-in",
  start: ({ flat }, options) => new CompiledMachine(flat, options),
};
