import { InputError } from "../../hdl/index.js";
import { Leaf, nameOfTree, type Tree } from "../leaf.js";

/** A `Decoupled` stream, or with no `ready`, a `Valid` one. */
export interface Stream {
  readonly valid: Leaf;
  readonly ready?: Leaf;
  readonly bits: Tree<Leaf>;
}

export interface StreamPort extends Stream {
  readonly ready: Leaf;
}

/** Checks that `handles` are a stream. An inner one that carries no bits has no handle on them. */
export function streamOf(handles: Tree<Leaf>): Stream {
  const { valid, ready, bits } = (handles ?? {}) as Partial<Stream>;
  if (valid instanceof Leaf && valid.width === 1 && (ready instanceof Leaf || (bits && ready === undefined))) {
    return { valid, ready, bits: bits ?? {} };
  }
  throw new InputError(
    `A monitor needs a Decoupled or Valid stream, with valid and bits, but ${nameOfTree(handles)} is not.`,
  );
}

/** Checks that `port` is a `Decoupled` port of the top which faces the right way. */
export function streamPort(port: Tree<Leaf>, user: "source" | "sink"): StreamPort {
  const { valid, ready, bits } = (port ?? {}) as Partial<StreamPort>;
  if (!(valid instanceof Leaf && ready instanceof Leaf && bits)) {
    const isValidOnly = valid instanceof Leaf && bits && user === "sink";
    throw new InputError(
      `A ${user} needs a Decoupled port, with valid, ready and bits, but ${nameOfTree(port)} is not.` +
        (isValidOnly ? " To collect its items, use sim.monitor." : ""),
    );
  }
  if (valid.role !== "input" && ready.role !== "input") {
    throw new InputError(
      `The design drives both ends of ${nameOfTree(port)}, so it cannot have a ${user}. ` +
        "Watch it with sim.monitor, or override a signal of it with sim.force.",
    );
  }
  if ((user === "source" ? valid : ready).role !== "input") {
    const [faces, other] = user === "source" ? ["produces", "sink"] : ["consumes", "source"];
    throw new InputError(`The design ${faces} items on ${nameOfTree(port)}, so it needs a ${other}, not a ${user}.`);
  }
  return { valid, ready, bits };
}
