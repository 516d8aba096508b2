import { describe } from "vitest";
import { behaviour } from "./behaviour.js";

describe("the built-in simulator", () => behaviour(undefined));
