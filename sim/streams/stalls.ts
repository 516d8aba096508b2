import { numberBetween, requireLegal } from "../../hdl/backend.js";
import { WordStream } from "../random.js";
import type { StreamPort } from "./port.js";

/** The random stalls of a source or a sink. */
export class Stalls {
  probability = 0;
  private readonly random: WordStream;

  constructor(port: StreamPort, seed: number, probability: number) {
    // A stream of its own for each port, so that adding an agent changes no other's stalls.
    this.random = new WordStream(seed, port.valid.name);
    this.set(probability);
  }

  /** Returns whether the outcome is now certain, and so can show at once. */
  set(probability: number): boolean {
    this.probability = requireLegal("The probability of a stall", probability, numberBetween(0, 1));
    return probability === 0 || probability === 1;
  }

  next(): boolean {
    return this.probability > 0 && this.random.chance(this.probability);
  }
}
