import { verilator } from "ferrite-hdl/flow";
import { describe } from "vitest";
import { watching } from "../sim/watching.js";
import { needs } from "../support/requirements.js";

describe("verilator", () => watching(verilator, needs("verilator")));
