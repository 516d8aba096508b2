/**
 * Ferrite's Verilog has only vectors, and no vector can be connected to an unpacked array. So in a tool's copy of the
 * module, such a port becomes a variable, and a packed port is joined to it. The leftmost element has the highest bits.
 */
import { afterBrackets, type Span, type Syntax, split, walk } from "../sources/outline.js";
import { sourceError } from "../sources/reader.js";
import { nameIn, type Token } from "../sources/tokens.js";
import type { Reading } from "./reading.js";

const directions = /^(input|output|inout|ref)$/;
const atomBits: Readonly<Record<string, number>> = {
  byte: 8,
  shortint: 16,
  int: 32,
  integer: 32,
  longint: 64,
  time: 64,
};

interface Port {
  readonly declaration: Span;
  readonly name: number;
  /** Inside the brackets that follow the name. */
  readonly dimensions: readonly Span[];
  /** Its own direction and type, or else those of the port before it. */
  readonly direction: string;
  readonly type: Span;
}

/** Returns the new name of each port that has one. */
export function packPorts(reading: Reading, unit: Syntax): Map<string, string> {
  const { tokens } = reading;
  const head = unit.head as Span;
  const list = portList(tokens, head);
  const ports = list ? portsIn(tokens, list) : [];
  const inBody = unit.children.filter(({ keyword }) => directions.test(keyword));
  refuseOthers(
    reading,
    ports,
    inBody.flatMap(({ at, end }) => portsIn(tokens, { start: at, end: end - 1 })),
  );
  const words = new Set(tokens.slice(unit.start, unit.end).map(nameIn));
  const claim = (wanted: string): string => {
    let name = wanted.replace(/\W/g, "_");
    while (words.has(name)) name += "_";
    words.add(name);
    return name;
  };
  const renamed = new Map<string, string>();
  const types = ports.map(({ type }) => reading.textOf(type));
  const body: string[] = [];
  for (const [index, port] of ports.entries()) {
    const { declaration, name, dimensions, direction, type } = port;
    const inherits = declaration.start === name && body.length > 0 && ports[index - 1].type === type;
    if (dimensions.length === 0 && inherits) {
      reading.replace({ start: name, end: name + 1 }, `${direction} ${types[index]} ${reading.textAt(name)}`);
    }
    if (dimensions.length === 0) continue;
    const inner = reading.textAt(name);
    const outer = claim(`${nameIn(tokens[name])}_packed`);
    const bounds = dimensions.map((dimension) => boundsOf(reading, dimension));
    const [, base, packed] = /^([^[]*)(.*)$/.exec(types[index]) as RegExpExecArray;
    const atom = atomBits[base.replace(/\b(var|(un)?signed)\b/g, "").trim()];
    const ranges = bounds.map(([left, right]) => `[${left}:${right}]`).join("");
    const element = base.replace(/\bvar\b/, "").replace(/^\s*(?=((un)?signed)?\s*$)/, "wire ");
    const indexes = bounds.map(() => claim(`${outer}_index`));
    const loops = bounds.map(([left, right], depth) => {
      const [low, high] = ["<", ">"].map((order) => `((${left}) ${order} (${right}) ? (${left}) : (${right}))`);
      const each = indexes[depth];
      return `for (${each} = ${low}; ${each} <= ${high}; ${each} = ${each} + 1) begin : ${claim(`${outer}_loop`)}`;
    });
    const [to, from] = direction === "input" ? [inner, outer] : [outer, inner];
    const select = indexes.map((each) => `[${each}]`).join("");
    body.push(
      `${element}${packed} ${inner} ${ranges}; genvar ${indexes.join(", ")};`,
      ...loops,
      `assign ${to}${select} = ${from}${select};${" end".repeat(loops.length)}`,
    );
    reading.replace(
      declaration,
      `${direction} ${atom ? `logic ${ranges}[${atom - 1}:0]` : `${element} ${ranges}${packed}`} ${outer}`,
    );
    renamed.set(nameIn(tokens[name]), outer);
  }
  if (body.length > 0) reading.replace({ start: head.end - 1, end: head.end }, `; ${body.join(" ")}`);
  return renamed;
}

/** Inside the last brackets of a header, unless those hold its parameters. */
function portList(tokens: readonly Token[], head: Span): Span | undefined {
  let open = head.start;
  while (afterBrackets(tokens, open) < head.end - 1) open = afterBrackets(tokens, open);
  return tokens[open].text === "(" && tokens[open - 1].text !== "#"
    ? { start: open + 1, end: head.end - 2 }
    : undefined;
}

function portsIn(tokens: readonly Token[], list: Span): Port[] {
  const ports: Port[] = [];
  for (const item of split(tokens, list, ",")) {
    let { start } = item;
    while (start < item.end && tokens[start].text === "(") start = afterBrackets(tokens, start);
    const declaration = { start, end: item.end };
    const [{ end }] = split(tokens, declaration, "=");
    let name: number | undefined;
    let dimensions: Span[] = [];
    for (let position = start; position < end; position = afterBrackets(tokens, position)) {
      if (tokens[position].kind === "word") [name, dimensions] = [position, []];
      if (tokens[position].text === "[")
        dimensions.push({ start: position + 1, end: afterBrackets(tokens, position) - 1 });
    }
    const hasDirection = directions.test(tokens[start]?.text ?? "");
    const before = ports.at(-1);
    const direction = hasDirection ? tokens[start].text : before?.direction;
    if (name === undefined || direction === undefined) continue;
    const type = before && name === start ? before.type : { start: start + Number(hasDirection), end: name };
    ports.push({ declaration, name, dimensions, direction, type });
  }
  return ports;
}

function boundsOf(reading: Reading, dimension: Span): [left: string, right: string] {
  const { tokens } = reading;
  // Each `?` has a colon of its own.
  let owed = 0;
  for (let position = dimension.start; position < dimension.end; position = afterBrackets(tokens, position)) {
    owed += Number(tokens[position].text === "?") - Number(tokens[position].text === ":");
    if (owed < 0)
      return [reading.textOf({ ...dimension, end: position }), reading.textOf({ ...dimension, start: position + 1 })];
  }
  return ["0", `(${reading.textOf(dimension)}) - 1`];
}

function refuseOthers({ tokens, needed }: Reading, inHeader: readonly Port[], inBody: readonly Port[]): void {
  const typedefs = Array.from(walk(needed), ([node]) => node).filter(({ keyword }) => keyword === "typedef");
  const isUnpacked = new Map<string, boolean>();
  for (const { at, end } of typedefs) {
    let last = at;
    for (let position = at; position < end; position = afterBrackets(tokens, position)) {
      if (tokens[position].kind === "word") last = position;
    }
    const isLoose = /^(struct|union)$/.test(tokens[at + 1].text) && tokens[at + 2].text === "{";
    const name = nameIn(tokens[last]);
    // Two packages may each have a type of this name.
    isUnpacked.set(name, (isUnpacked.get(name) ?? true) && (isLoose || tokens[last + 1].text === "["));
  }
  for (const port of [...inHeader, ...inBody]) {
    const { type, name, dimensions, direction } = port;
    const hasUnpackedType = type.end > type.start && isUnpacked.get(nameIn(tokens[type.end - 1]));
    const isOutOfReach = dimensions.length > 0 && (inBody.includes(port) || !/^(in|out)put$/.test(direction));
    if (!hasUnpackedType && !isOutOfReach) continue;
    throw sourceError(
      tokens[name],
      `The port ${nameIn(tokens[name])} is unpacked, so Ferrite's Verilog cannot connect a vector to it. Make it packed, ` +
        "or an input or output in the module's header with the array's size after its name.",
    );
  }
}
