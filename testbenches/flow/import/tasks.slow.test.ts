import { verilator } from "ferrite-hdl/flow";
import { needs } from "../../support/requirements.js";
import { runsAlike } from "./tasks-program.js";

needs("yosys", "verilator")(
  "Verilator reports an import's prints, failures and ending as the built-in simulator does",
  () => {
    runsAlike({ engine: verilator });
  },
);
