import { createRequire } from "node:module";
import type { ts } from "ts-morph";
import type { Named } from "../netlist/netlist.js";
import { readSource } from "./code-frame.js";
import { callers, type Origin, type SourceLocation } from "./origin.js";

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
const collectors: ReadonlySet<string> = new Set(["map", "flatMap", "from", "withDomain"]);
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

/** Follows the value out through the helpers that return it, to the variable that keeps it. */
function sourceName(origin: Origin | undefined): string | undefined {
  const words: string[] = [];
  for (const location of callers(origin)) {
    const use = useAt(location);
    words.unshift(...use.words);
    if (!use.returned) break;
  }
  return words.length > 0 ? words.join("_") : undefined;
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
    if (kept) return { words: [kept, ...words], returned: false };
    if (syntax.isPropertyAssignment(parent)) {
      if (syntax.isIdentifier(parent.name)) words.unshift(parent.name.text);
      node = parent.parent;
    } else if (syntax.isReturnStatement(parent) || syntax.isArrowFunction(parent)) {
      const outer = syntax.findAncestor(parent, syntax.isFunctionLike)?.parent;
      if (!outer || !syntax.isCallExpression(outer)) return { words, returned: true };
      if (!collectors.has(lastName(outer.expression) ?? "")) return unnamed;
      node = outer;
    } else if (passesOn(parent, node)) {
      node = parent;
    } else {
      return unnamed;
    }
  }
}

/** The variable, property or array that keeps the value of `node`. */
function keeperOf(node: ts.Node): string | undefined {
  const syntax = compiler();
  const parent = node.parent;
  if (syntax.isVariableDeclaration(parent) || syntax.isPropertyDeclaration(parent)) return lastName(parent.name);
  if (syntax.isBinaryExpression(parent) && parent.operatorToken.kind === syntax.SyntaxKind.EqualsToken) {
    return lastName(parent.left);
  }
  if (syntax.isCallExpression(parent) && syntax.isPropertyAccessExpression(parent.expression)) {
    if (parent.expression.name.text === "push") return lastName(parent.expression.expression);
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
    syntax.isArrayLiteralExpression(parent) ||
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
