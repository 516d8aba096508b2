/** Keeps the source's nets, each under the names of the instances and blocks around it. */
import type { Ports } from "../../../hdl/index.js";
import { nameIn, type Token } from "../../sources/tokens.js";
import { type ControlOptions, statedClocks } from "../interface.js";
import type { Draft } from "../text/draft.js";
import type { YosysModule } from "../yosys-json.js";
import { askForBounds, withElements } from "./arrays.js";
import { withLocalsHidden } from "./locals.js";
import { withoutRiskyUnread } from "./unread.js";

export function keepNames(draft: Draft): (design: YosysModule) => YosysModule {
  const isSlang = draft.frontEnd.name === "slang";
  if (isSlang) askForBounds(draft);
  const stated = statedClocks(draft.options as ControlOptions & { ports?: Ports });
  const clocks = [...stated.keys()].filter((name) => stated.get(name));
  const { file, line, column } = draft.tokens[draft.top.at];
  return (design) => ({
    ...withoutRiskyUnread(isSlang ? withElements(withLocalsHidden(design, draft)) : design, clocks),
    location: { file, line, column },
    dottedNames: dottedNamesIn(draft.tokens),
  });
}

function dottedNamesIn(tokens: readonly Token[]): Set<string> {
  return new Set(tokens.filter(({ kind, text }) => kind === "word" && text.includes(".")).map(nameIn));
}
