/** Points `$readmemh` and `$readmemb` at other files. Every line keeps its number. */
import { settingLiteral } from "../../hdl/backend.js";
import type { Edit, SourceText } from "./source-text.js";

export function quote(name: string): string {
  return settingLiteral("A file's name", name);
}

/** Each call that is given one of these names loads the file that it maps to, however the name is worked out. */
export function redirectLoads(source: SourceText, targets: ReadonlyMap<string, string>): Edit[] {
  return source.loads.flatMap(({ start, task, name, literal, rest }) => {
    if (literal) {
      const target = targets.get(literal.value);
      return target === undefined ? [] : [{ ...literal, text: quote(target) }];
    }
    const arms = Array.from(targets, ([given, target]) => {
      return `if ((${name}) == ${quote(given)}) ${task}(${quote(target)}${rest}; else `;
    });
    return arms.length > 0 ? [{ start, end: start, text: arms.join("") }] : [];
  });
}
