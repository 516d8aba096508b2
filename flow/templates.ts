import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { shippedPath } from "../host/shipped.js";

const require: NodeJS.Require = createRequire(import.meta.url);

/** One Tcl word, whatever the text holds. */
export function tclWord(text: string): string {
  if (/^[\w.:/-]+$/.test(text)) return text;
  return /[{}\\\n]/.test(text) ? `"${text.replace(/[\\"$[\]{}]/g, "\\$&").replaceAll("\n", "\\n")}"` : `{${text}}`;
}

/** Fills in `flow/templates/NAME.hbs`. */
export function render(name: string, data: object): string {
  const handlebars: typeof import("handlebars") = require("handlebars");
  const file = shippedPath("flow", "templates", `${name}.hbs`);
  // A helper joins its arguments, of which Handlebars adds a last one of its own.
  const joining =
    (quote: (text: string) => string) =>
    (...parts: unknown[]): string =>
      quote(parts.slice(0, -1).join(""));
  const helpers = { tcl: joining(tclWord), json: joining(JSON.stringify) };
  return handlebars.compile(readFileSync(file, "utf8"), { noEscape: !name.endsWith(".html") })(data, { helpers });
}
