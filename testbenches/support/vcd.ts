/** Reads a VCD: for each variable, by its dotted path below the top, what it was just before each rise of `clock`. */
export function cyclesOf(text: string): Record<string, (number | string)[]> {
  const [header, body] = text.split("$enddefinitions $end\n");
  const scopes: string[] = [];
  const codes: [path: string, code: string][] = [];
  for (const [command, ...fields] of header.split("\n").map((line) => line.split(" "))) {
    if (command === "$scope") scopes.push(fields[1]);
    if (command === "$upscope") scopes.pop();
    if (command === "$var") codes.push([[...scopes.slice(1), fields[3]].join("."), fields[2]]);
  }
  const cycles = Object.fromEntries(codes.map(([path]) => [path, []]));
  const [, clock] = codes.find(([path]) => path === "clock");
  const values = new Map<string, number | string>();
  for (const moment of body.split(/^#\d+\n/m)) {
    const before = new Map(values);
    for (const line of moment.split("\n").filter(Boolean)) {
      const [value, code] = line.includes(" ") ? line.split(" ") : [`b${line[0]}`, line.slice(1)];
      if (!codes.some((each) => each[1] === code)) throw new Error(`No variable has the code in "${line}".`);
      values.set(code, value[0] === "s" ? value.slice(1) : Number.parseInt(value.slice(1), 2));
    }
    if (before.get(clock) !== 0 || values.get(clock) !== 1) continue;
    for (const [path, code] of codes) cycles[path].push(before.get(code));
  }
  return cycles;
}
