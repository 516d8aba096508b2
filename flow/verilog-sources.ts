import { exactName, type NetBlackBox, settingLiteral } from "../hdl/backend.js";

/** What goes between a module's name and its instance's: `#(.WIDTH(8))`, or nothing. */
export function parameterList(parameters: NetBlackBox["parameters"]): string {
  const items = Object.entries(parameters).map(
    ([name, value]) => `.${exactName(name)}(${settingLiteral(name, value)})`,
  );
  return items.length > 0 ? `#(${items.join(", ")})` : "";
}
