import { Bool, UInt, Vec } from "../../hdl/index.js";
import { type CatalogueEntry, catalogueEntry } from "../common/catalogue-entry.js";
import { integer, resolveOptions } from "../common/options.js";
import { AxiArbiter, axiArbiterOptions } from "./arbiter.js";
import { AxiMaster, axiMasterOptions } from "./master.js";
import { axiLiteOptions } from "./ports.js";
import { AxiRam, axiRamOptions } from "./ram.js";
import { eventField, pulseField, settingField, statusField } from "./register-fields.js";
import { AxiLiteRegisters } from "./registers.js";

const jobRegisterOptions = { ...axiLiteOptions, settings: integer(4, [1, 256], "32-bit settings, from 0x10 on.") };

export const busBlocks: readonly CatalogueEntry[] = [
  catalogueEntry({
    name: "axi-ram",
    group: "bus",
    summary: "An AXI4 slave in block RAM",
    options: axiRamOptions,
    create: AxiRam,
  }),
  catalogueEntry({
    name: "axi-master",
    group: "bus",
    summary: "Puts a cache's memory port on AXI4",
    options: axiMasterOptions,
    create: AxiMaster,
  }),
  catalogueEntry({
    name: "axi-arbiter",
    group: "bus",
    summary: "Shares an AXI4 slave between masters",
    options: axiArbiterOptions,
    create: AxiArbiter,
  }),
  catalogueEntry({
    name: "axi-lite-registers",
    group: "bus",
    summary: "AXI4-Lite registers for a job: start, busy, done and settings",
    options: jobRegisterOptions,
    create(options) {
      const { addressBits, settings } = resolveOptions("axi-lite-registers", jobRegisterOptions, options);
      const fields = {
        start: pulseField(0x00),
        busy: statusField(0x04, Bool),
        done: eventField(0x04, { bit: 1 }),
        settings: settingField(0x10, Vec(settings, UInt(32)), { lock: "writes" }),
      };
      return AxiLiteRegisters({ addressBits, fields });
    },
  }),
];
