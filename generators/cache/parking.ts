import { Bool, connect, Enum, reg, typeOf, type Value, when } from "../../hdl/index.js";
import type { MemoryRequest } from "../memory/port.js";

/** A place for one request that cannot go on yet, so that the work it waits for can pass it. */
export function parkingPlace(request: Value<MemoryRequest>) {
  const parking = reg(Enum("Empty", "Parked", "Retry"), { init: "Empty" });
  const parked = reg(typeOf(request));
  const cameEarly = reg(Bool, { init: false });
  return {
    parked,
    isEmpty: parking.is("Empty"),
    wantsRetry: parking.is("Retry"),
    /** The request was parked while its line was on the way. */
    cameEarly,
    park(lineIsAwaited: Bool): void {
      parking.set("Parked");
      connect(parked, request);
      when(lineIsAwaited, () => cameEarly.set(true));
    },
    /** What it waits for may have happened. */
    wake: (): void => void when(parking.is("Parked"), () => parking.set("Retry")),
    retry: (): void => parking.set("Retry"),
    leave: (): void => parking.set("Empty"),
    /** A new request has come in. */
    forget: (): void => cameEarly.set(false),
  };
}
