import { defineModule, type Module, type Ports } from "../../hdl/index.js";

/** `defineModule` for a generator with options, which the Verilog lists. The body stays last, where it reads best. */
export function defineBlock<P extends Ports>(
  name: string,
  generatorOptions: object,
  ports: P,
  body: Parameters<typeof defineModule<P>>[2],
): Module<P> {
  return defineModule(name, ports, body, { generatorOptions });
}
