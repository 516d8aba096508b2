import { verilator } from "ferrite-hdl/flow";
import { needs } from "../../support/requirements.js";
import { expectSamePaths } from "./names-design.js";

needs("yosys", "verilator")("the same paths reach into the Verilog on Verilator", () => expectSamePaths(verilator));
