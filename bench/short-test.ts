/** A 1,000-cycle test of the named design, as a process of its own. It prints the checksum. */
import { simulate } from "ferrite-hdl/sim";
import { designs } from "./designs/index.js";

const sim = simulate((await designs[process.argv[2]]()).module);
sim.step(1000);
console.log(sim.peek(sim.io.checksum));
