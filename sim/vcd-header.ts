import type { FlatNetlist, SignalId } from "../hdl/backend.js";
import type { RecordedSignal } from "./engine.js";
import type { Hierarchy } from "./hierarchy.js";

/**
 * The declarations of a VCD (IEEE 1364, section 18), with a scope for each instance. An enum is declared twice: as
 * bits, which every viewer reads, and as `NAME_name`, a string variable of the kind that GTKWave and Surfer show.
 */
export function vcdHeader(
  flat: FlatNetlist,
  hierarchy: Hierarchy,
  picoseconds: number,
  hides: (signal: SignalId) => boolean,
): { text: string; recorded: RecordedSignal[] } {
  const lines = ["$version Ferrite $end", `$timescale ${picoseconds === 1000 ? "1ns" : `${picoseconds}ps`} $end`];
  const recorded: RecordedSignal[] = [];
  // Signals that are one net share a code, and are written once.
  const codes = new Map<string, string>();
  const enumerations = new Map<unknown, number>();
  const codeOf = (key: string, variable: Omit<RecordedSignal, "code">): string => {
    let code = codes.get(key);
    if (!code) {
      code = identifierCode(codes.size);
      codes.set(key, code);
      recorded.push({ ...variable, code });
    }
    return code;
  };
  const declare = (scope: number, name: string): void => {
    lines.push(`$scope module ${plain(name)} $end`);
    const taken = new Set<string>();
    const claim = (wanted: string): string => {
      let unique = wanted;
      for (let suffix = 1; taken.has(unique); suffix++) unique = `${wanted}_${suffix}`;
      taken.add(unique);
      return unique;
    };
    for (const { signal, path } of hierarchy.signalsOf(scope)) {
      if (hides(signal)) continue;
      const { width, role, driver, enumeration } = flat.signals[signal];
      const source = driver === undefined ? signal : flat.nodes[driver].signal;
      const net = source === undefined ? `node ${driver}` : `signal ${source}`;
      const label = claim(plain(path.join("_")));
      const range = width > 1 ? ` [${width - 1}:0]` : "";
      const kind = role === "register" || role === "readData" ? "reg" : "wire";
      lines.push(`$var ${kind} ${width} ${codeOf(net, { signal })} ${label}${range} $end`);
      if (!enumeration) continue;
      if (!enumerations.has(enumeration)) enumerations.set(enumeration, enumerations.size);
      const names = new Map([...enumeration.encodings].map(([key, bits]) => [bits, plain(key)]));
      const code = codeOf(`${net} as ${enumerations.get(enumeration)}`, { signal, names });
      lines.push(`$var string 1 ${code} ${claim(`${label}_name`)} $end`);
    }
    for (const [childName, child] of hierarchy.childrenOf(scope)) declare(child, childName);
    lines.push("$upscope $end");
  };
  declare(0, flat.name);
  return { text: `${lines.join("\n")}\n$enddefinitions $end\n`, recorded };
}

/** A space or a `$` in a user's name would end it early or start a command. */
function plain(name: string): string {
  return name.replace(/[^\w.-]/g, "_") || "_";
}

function identifierCode(index: number): string {
  const first = "%".charCodeAt(0);
  const count = "~".charCodeAt(0) - first + 1;
  let code = "";
  for (let rest = index + 1; rest > 0; rest = Math.floor((rest - 1) / count)) {
    code += String.fromCharCode(first + ((rest - 1) % count));
  }
  return code;
}
