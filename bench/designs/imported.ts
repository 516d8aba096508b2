import {
  type Bool,
  connect,
  currentDomain,
  instance,
  type Module,
  pack,
  type Target,
  type Type,
  type UInt,
  unpack,
  type Value,
} from "ferrite-hdl";
import { type Harness, harness, noise } from "./harness.js";

const resetName = /(^|_)(a|n|sys)?(rst|reset)(_?n|_?b)?(_|$)/i;
const activeLowName = /(^|_)n(rst|reset)|(rst|reset)_?[nb]/i;

/** Any module: its clocks share one, its resets follow the harness's, and its other inputs are new in every cycle. */
export function withRandomInputs(module: Module): Harness {
  return harness(`${module.name}_harness`, () => {
    const { clock, reset } = currentDomain();
    const child: Record<string, unknown> = instance(module);
    const outputs: UInt[] = [];
    Object.entries(module.ports).forEach(([name, port], index) => {
      const type = port.type as Type;
      const drive = (value: unknown): void => connect(child[name] as Target<typeof Bool>, value as Bool);
      if (port.direction === "output") outputs.push(pack(child[name] as Value<Type>));
      else if (port.type.kind === "clock") drive(clock);
      else if (type.width === 1 && resetName.test(name))
        drive(unpack(type, pack(activeLowName.test(name) ? reset.not() : reset)));
      else drive(unpack(type, noise(type.width, 1 + index)));
    });
    return outputs;
  });
}
