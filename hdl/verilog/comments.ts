/** Users' values as text for a `//` comment: on one line, the same on every machine, and no directive to any tool. */
import { isModule } from "../language/module.js";
import { describeType, isType } from "../types.js";

const longestText = 200;
const mostItems = 64;
const deepestNesting = 3;

/** Some tools obey one of these words and a space, wherever in a comment they stand. */
const directiveGap =
  /(?<=synopsys|synthesis|pragma|verilator|cadence|altera|exemplar|synplify|xilinx|spyglass|coverage|lint|translate)[ _]/gi;
/** All but plain ASCII, and what could start a macro, a comment or an attribute, or join the next line on. */
const unsafe = /[^ -~]|[`\\"]|(?<=[/(])\*|(?<=[*/])\/|(?<=\*)\)/g;
/** The folders of an absolute path, at the start of a text or of a setting's value. */
const folders = /(?<=^|=)(?:file:\/\/|[A-Za-z]:)?[\\/](?:[^\\/]*[\\/])+|(?<=^|=)\/(?=.)/g;

export function commentText(text: string): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const shown = text.length > longestText ? `${text.slice(0, longestText)}...` : text;
  return shown.replace(unsafe, escaped).replace(directiveGap, escaped);
}

/** An absolute path differs between machines, so only its file's name is kept. */
export function withoutFolders(text: string): string {
  return text.replace(folders, ".../");
}

export function describeKey(key: string): string {
  return /^\w+$/.test(key) ? commentText(key) : describeValue(key);
}

/** A generator's option, much as the source would spell it. */
export function describeValue(value: unknown, depth = 0): string {
  if (typeof value === "string") return `"${commentText(withoutFolders(value))}"`;
  if (typeof value === "function") {
    // The library's plug-ins describe themselves as the command line spells them.
    const { description, name } = value as { readonly description?: unknown; readonly name: string };
    if (typeof description === "string") return describeValue(description);
    return name ? `function ${commentText(name)}` : "a function";
  }
  if (typeof value !== "object" || value === null) return commentText(String(value));
  if (value instanceof URL) return describeValue(value.href);
  if (isModule(value)) return `module ${commentText(value.name)}`;
  if (isType(value) && typeof value.width === "number") {
    const type = commentText(describeType(value).replaceAll('"', "'"));
    return value.kind === "struct" || value.kind === "vec" ? `${type} of ${value.width} bits` : type;
  }
  if (depth === deepestNesting) return "...";
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value)) {
    return `[${listed(value as ArrayLike<unknown>, depth, (item) => describeValue(item, depth + 1))}]`;
  }
  if (![Object.prototype, null].includes(Object.getPrototypeOf(value))) return "an object";
  return `{ ${listed(Object.entries(value), depth, ([key, item]) => `${describeKey(key)}: ${describeValue(item, depth + 1)}`)} }`;
}

function listed<Item>(items: ArrayLike<Item>, depth: number, describe: (item: Item) => string): string {
  const count = Math.min(items.length, mostItems >> (2 * depth));
  const shown = Array.from({ length: count }, (_, index) => describe(items[index]));
  return [...shown, ...(items.length > count ? [`and ${items.length - count} more`] : [])].join(", ");
}
