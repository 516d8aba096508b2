import { createRequire } from "node:module";
import type { ts } from "ts-morph";
import type { Named } from "../netlist/netlist.js";
import { readSource } from "./code-frame.js";
import { callers, captureOrigin, type Origin, type SourceLocation } from "./origin.js";

/** What the source does with a call's result: the names that it gives, outermost first, and whether it returns it. */
interface Use {
  readonly words: readonly string[];
  readonly returned: boolean;
}

interface ParsedFile {
  readonly tree: ts.SourceFile;
  readonly uses: Map<string, Use>;
}

const unnamed: Use = { words: [], returned: false };
const collectors: ReadonlySet<string> = new Set(["map", "flatMap", "from"]);
/** Methods that make no new value, so that the name of their result belongs to the value before. */
const sameBits: ReadonlySet<string> = new Set(["asUInt", "asSInt"]);
/** Stands among the words of a name for its place in an array. */
const element = "#";
const families = new WeakMap<Origin, readonly Origin[]>();
const declaredNames = new WeakMap<Origin, string | undefined>();
const files = new Map<string, ParsedFile | undefined>();
let loadedCompiler: typeof ts | undefined;

/** The name in Verilog and waveforms, such as `entry_tags_3`. Nothing if the source gives none. */
export function nameOf(named: Named): string | undefined {
  const base = named.name ?? sourceName(named.origin);
  return base === undefined ? undefined : [base, ...(named.path ?? [])].join("_");
}

/** The name as the user would write it, such as `entry.tags[3]`. */
export function spell(named: Named, fallback: string): string {
  return (named.name ?? sourceName(named.origin) ?? fallback) + spellPath(named.path ?? []);
}

export function spellPath(path: readonly (string | number)[]): string {
  return path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`)).join("");
}

/** Captures a declaration's origin, and notes it among those of its module so that an array's elements get numbers. */
export function declarationOrigin(siblings: Origin[], entry: (...args: never[]) => unknown): Origin {
  const origin = captureOrigin(entry);
  siblings.push(origin);
  families.set(origin, siblings);
  return origin;
}

/** The name that the caller of a helper gave its result, where the helper kept the value under a name of its own. */
export function callerWords(origin: Origin | undefined): string[] {
  const locations = callers(origin);
  const keeper = locations.findIndex((location) => !useAt(location).returned);
  return keeper < 0 ? [] : wordsOf(locations.slice(keeper + 1)).filter((word) => word !== element);
}

function sourceName(origin: Origin | undefined): string | undefined {
  const siblings = origin && families.get(origin);
  if (siblings && !declaredNames.has(origin)) nameSiblings(siblings);
  return siblings ? declaredNames.get(origin) : joinWords(wordsOf(callers(origin)));
}

function joinWords(words: readonly string[], number?: number): string | undefined {
  const name = words.flatMap((word) => (word === element ? (number ?? []) : word));
  return words.some((word) => word !== element) ? name.join("_") : undefined;
}

/** Numbers the elements of arrays, and tells apart what several calls of one helper declared: `head_value`. */
function nameSiblings(siblings: readonly Origin[]): void {
  const groups = new Map<string, { words: string[]; members: Origin[] }>();
  for (const sibling of siblings) {
    const words = wordsOf(callers(sibling));
    const group = groups.get(words.join()) ?? { words, members: [] };
    groups.set(words.join(), group);
    group.members.push(sibling);
  }
  for (const { words, members } of groups.values()) {
    const clashes = members.length > 1 && words.length > 0 && !words.includes(element);
    for (const [number, member] of members.entries()) {
      declaredNames.set(member, joinWords(clashes ? [...callerWords(member), ...words] : words, number));
    }
  }
}

/** Follows the value out through the helpers that return it, to the variable that keeps it. */
function wordsOf(locations: readonly SourceLocation[]): string[] {
  const words: string[] = [];
  for (const location of locations) {
    const use = useAt(location);
    words.unshift(...use.words);
    if (!use.returned) break;
  }
  return words.filter((word, place) => word !== element || place === words.indexOf(element));
}

function compiler(): typeof ts {
  loadedCompiler ??= (createRequire(import.meta.url)("ts-morph") as typeof import("ts-morph")).ts;
  return loadedCompiler;
}

function useAt({ file, line, column }: SourceLocation): Use {
  if (!files.has(file)) files.set(file, parse(file));
  const parsed = files.get(file);
  if (!parsed) return unnamed;
  const key = `${line}:${column}`;
  let use = parsed.uses.get(key);
  if (!use) {
    const call = callAt(parsed.tree, parsed.tree.getLineStarts()[line - 1] + column - 1);
    use = call ? useOf(call) : unnamed;
    parsed.uses.set(key, use);
  }
  return use;
}

function parse(file: string): ParsedFile | undefined {
  const text = readSource(file);
  if (text === undefined) return undefined;
  return { tree: compiler().createSourceFile(file, text, compiler().ScriptTarget.Latest, true), uses: new Map() };
}

function callAt(tree: ts.SourceFile, position: number): ts.Node | undefined {
  let call: ts.Node | undefined;
  for (let node: ts.Node | undefined = tree; node; ) {
    if (compiler().isCallExpression(node) && position <= node.expression.end) call = node;
    node = node.forEachChild((child) => (child.pos <= position && position < child.end ? child : undefined));
  }
  return call;
}

function useOf(call: ts.Node): Use {
  const syntax = compiler();
  const words: string[] = [];
  for (let node = call; ; ) {
    const parent = node.parent;
    const kept = keeperOf(node);
    if (kept) return { words: [...kept, ...words], returned: false };
    if (syntax.isPropertyAssignment(parent)) {
      if (syntax.isIdentifier(parent.name)) words.unshift(parent.name.text);
      node = parent.parent;
    } else if (syntax.isReturnStatement(parent) || syntax.isArrowFunction(parent)) {
      const outer = syntax.findAncestor(parent, syntax.isFunctionLike)?.parent;
      if (!outer || !syntax.isCallExpression(outer)) return { words, returned: true };
      const callee = lastName(outer.expression) ?? "";
      if (collectors.has(callee)) words.unshift(element);
      else if (callee !== "withDomain") return unnamed;
      node = outer;
    } else if (syntax.isArrayLiteralExpression(parent)) {
      const place = parent.elements.indexOf(node as ts.Expression);
      const pattern = syntax.isVariableDeclaration(parent.parent) ? parent.parent.name : undefined;
      const binding = pattern && syntax.isArrayBindingPattern(pattern) ? pattern.elements[place] : undefined;
      const own = binding && syntax.isBindingElement(binding) ? lastName(binding.name) : undefined;
      if (own) return { words: [own, ...words], returned: false };
      words.unshift(element);
      node = parent;
    } else if (syntax.isPropertyAccessExpression(parent) && sameBits.has(parent.name.text)) {
      node = parent.parent;
    } else if (passesOn(parent, node)) {
      node = parent;
    } else {
      return unnamed;
    }
  }
}

/** The variable, property or array that keeps the value of `node`. */
function keeperOf(node: ts.Node): string[] | undefined {
  const syntax = compiler();
  const parent = node.parent;
  const named = (keeper: ts.Node, isArray = syntax.isElementAccessExpression(keeper)): string[] | undefined => {
    const name = lastName(keeper);
    return name === undefined ? undefined : [name, ...(isArray ? [element] : [])];
  };
  if (syntax.isVariableDeclaration(parent) || syntax.isPropertyDeclaration(parent)) return named(parent.name);
  if (syntax.isBinaryExpression(parent) && parent.operatorToken.kind === syntax.SyntaxKind.EqualsToken) {
    return named(parent.left);
  }
  if (syntax.isCallExpression(parent) && syntax.isPropertyAccessExpression(parent.expression)) {
    if (parent.expression.name.text === "push") return named(parent.expression.expression, true);
  }
  return undefined;
}

function passesOn(parent: ts.Node, node: ts.Node): boolean {
  const syntax = compiler();
  return (
    syntax.isParenthesizedExpression(parent) ||
    syntax.isAssertionExpression(parent) ||
    syntax.isSatisfiesExpression(parent) ||
    syntax.isNonNullExpression(parent) ||
    syntax.isBinaryExpression(parent) ||
    (syntax.isConditionalExpression(parent) && parent.condition !== node)
  );
}

function lastName(node: ts.Node): string | undefined {
  const syntax = compiler();
  if (syntax.isIdentifier(node)) return node.text;
  if (syntax.isPropertyAccessExpression(node)) return node.name.text.replace("#", "");
  return syntax.isElementAccessExpression(node) ? lastName(node.expression) : undefined;
}
