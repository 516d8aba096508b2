import { type Host, lineCount, type Model } from "./model.js";

export function nextLineModel(host: Host, { degree = 1, trigger = "access" } = {}): Model {
  return {
    access: ({ line, hit }) =>
      trigger === "miss" && hit
        ? []
        : Array.from({ length: degree }, (_, index) => (line + BigInt(index + 1)) % lineCount(host)),
  };
}
