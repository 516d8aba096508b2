import { Decoupled, input, output, type Type } from "../../hdl/index.js";

/** The ports of a block that takes a stream and passes it on. */
export const streamPorts = <T extends Type>(type: T) => ({ in: input(Decoupled(type)), out: output(Decoupled(type)) });
