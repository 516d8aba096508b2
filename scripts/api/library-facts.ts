import type { CatalogueEntry, Option, OptionTable } from "../../generators/index.js";
import type { Module, PortType } from "../../hdl/index.js";
import type { Facts } from "./facts.js";

/** The entry points of one version, loaded. */
export type Library = Readonly<Record<string, object>> & {
  readonly generators: typeof import("../../generators/index.js");
  readonly lab: typeof import("../../lab/index.js");
};

const opposites: Readonly<Record<string, string>> = { input: "output", output: "input", inout: "inout" };

function leafFacts(path: string, outer: string, type: PortType): string[] {
  const direction = type.flipped ? opposites[outer] : outer;
  if (type.kind === "struct") {
    const names = Object.entries(type.portNames ?? {}).map(([field, name]) => `name ${path}.${field}: ${name}`);
    // A struct packs its fields in order, so that is part of its meaning.
    const order = `fields ${path}: ${Object.keys(type.fields).join(" ")}`;
    const fields = Object.entries(type.fields).flatMap(([name, field]) =>
      leafFacts(`${path}.${name}`, direction, field),
    );
    return [order, ...fields, ...names];
  }
  if (type.kind === "vec") return leafFacts(`${path}[${type.length}]`, direction, type.element);
  const codes = type.kind === "enum" ? [...type.encodings].map(([name, code]) => ` ${name}=${code}`) : [];
  return [`${direction} ${path}: ${type.kind} ${type.width}${codes.join("")}`];
}

const portFacts = ({ name, ports }: Module): string[] => [
  `module ${name}`,
  ...Object.entries(ports).flatMap(([port, { direction, type }]) => leafFacts(port, direction, type)),
];

const valueIn = (word: string): unknown => (/^(-?[\d.]+|true|false)$/.test(word) ? JSON.parse(word) : word);

/** The bounds and choices that an option's description names, and those that a release's did, if it accepts them. */
function legalWords(name: string, option: Option<unknown>, released: readonly string[]): string[] {
  const prefix = `option ${name} accepts `;
  const earlier = released.filter((fact) => fact.startsWith(prefix)).map((fact) => fact.slice(prefix.length));
  return [...new Set([...option.legal.split(/,? /), ...earlier])].filter((word) => option.accepts(valueIn(word)));
}

const optionFacts = (table: OptionTable, released: readonly string[] = []): string[] =>
  Object.entries(table).flatMap(([name, option]) => [
    `option ${name} defaults to ${option.default}`,
    ...legalWords(name, option, released).map((word) => `option ${name} accepts ${word}`),
  ]);

/** How a block's ports differ from the usual ones at these options. Nothing, if the block refuses them. */
function changedPorts(block: CatalogueEntry, options: Record<string, unknown>, usual: string[]): string[] | undefined {
  try {
    const ports = portFacts(block.create(options));
    const lacking = usual.filter((fact) => !ports.includes(fact)).map((fact) => `lacks ${fact}`);
    return [...ports.filter((fact) => !usual.includes(fact)), ...lacking];
  } catch (error) {
    if ((error as Error).name === "InputError") return undefined;
    throw error;
  }
}

/** A block's options and ports, and its ports again with each option in turn at each of its bounds and choices. */
export function blockFacts(block: CatalogueEntry, released: Facts = {}): Facts {
  const subject = `block ${block.name}`;
  const usual = portFacts(block.create());
  const facts = { [subject]: [...usual, ...optionFacts(block.options, released[subject])] };
  for (const [name, option] of Object.entries(block.options)) {
    for (const word of legalWords(name, option, released[subject] ?? [])) {
      const changed = changedPorts(block, { [name]: valueIn(word) }, usual);
      if (changed) facts[`${subject} with ${name}=${word}`] = changed;
    }
  }
  return facts;
}

/** Each entry point's values, each block's ports, and every option table. */
export function libraryFacts(library: Library, released: Facts = {}): Facts {
  const { catalogue, policies } = library.generators;
  const tables: [string, OptionTable][] = [
    ...policies.map(({ name, options }): [string, OptionTable] => [`policy ${name}`, options]),
    ["runOptions", library.lab.runOptions],
    ["cachesimOptions", library.lab.cachesimOptions],
  ];
  return Object.fromEntries([
    ...Object.entries(library).map(([name, entry]) => [
      `entry point ${name}`,
      Object.keys(entry).map((value) => `exports ${value}`),
    ]),
    ...catalogue.flatMap((block) => Object.entries(blockFacts(block, released))),
    ...tables.map(([subject, table]) => [subject, optionFacts(table, released[subject])]),
  ]);
}
