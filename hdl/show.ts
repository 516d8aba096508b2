/** A JavaScript value, as a message shows it. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return value.name ? `the function ${value.name}` : "a function";
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (typeof value !== "object" || value === null) return String(value);
  if ("describe" in value && typeof value.describe === "function") return value.describe();
  if (value instanceof Promise) return "a promise";
  return typeof (value as { kind?: unknown }).kind === "string" ? "a type" : `{ ${Object.keys(value).join(", ")} }`;
}
