import { emitVerilog } from "ferrite-hdl";
import { Busy } from "./designs.js";

process.stdout.write(emitVerilog(Busy()));
