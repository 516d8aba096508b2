import { execFileSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { delimiter, join } from "node:path";
import { importVerilog } from "ferrite-hdl/flow";
import { afterEach, beforeEach, describe, vi } from "vitest";
import { needs } from "./requirements.js";
import { scratch } from "./scratch.js";

const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => existsSync(join(folder, "yosys")));
const installs = [...new Map(folders.map((folder) => [realpathSync(join(folder, "yosys")), folder])).values()];
const hasSlang = (folder) => execFileSync(join(folder, "yosys"), ["-p", "help"]).includes("read_slang");
const withSlang = installs.find(hasSlang);

/** To run them all, put both Debian's Yosys and conda-forge's on PATH. */
const setUps = {
  old: { title: "a Yosys without read_slang", folder: installs.find((folder) => !hasSlang(folder)), forced: "" },
  slang: { title: "read_slang", folder: withSlang, forced: "slang" },
  verilog: { title: "read_verilog of a Yosys with read_slang", folder: withSlang, forced: "verilog" },
  both: { title: "a Yosys with both front ends", folder: withSlang, forced: "" },
};

/** Declares tests once for each set-up. `declare` gets a `test` that needs it, and Icarus. Commands inherit it. */
export function onFrontEnds(names: (keyof typeof setUps)[], declare) {
  for (const name of names) {
    const { title, folder, forced } = setUps[name];
    describe(`with ${title}`, () => {
      beforeEach(() => {
        if (folder) vi.stubEnv("PATH", `${folder}${delimiter}${process.env.PATH}`);
        vi.stubEnv("FERRITE_FRONT_END", forced);
      });
      afterEach(() => vi.unstubAllEnvs());
      declare(needs("iverilog", folder ? "yosys" : title), name);
    });
  }
}

export const onEachFrontEnd = (declare) => onFrontEnds(["old", "slang", "verilog"], declare);

/** Imports a text as `m.v`, or as the file that `name` gives. */
export const importText = (text, options = {}, name = "m.v") =>
  importVerilog({ files: [scratch({ [name]: text })(name)], ...options });
