import {
  Bool,
  connect,
  fire,
  type Incoming,
  instance,
  reg,
  Struct,
  typeOf,
  type UInt,
  when,
} from "../../../hdl/index.js";
import { upDownCounter } from "../../common/counters.js";
import { Fifo } from "../../common/fifo.js";
import type { MemoryPort } from "../../memory/port.js";
import { wordIn } from "../data-store.js";
import type { Geometry } from "../geometry.js";

type Answers = Incoming<MemoryPort>["resp"];

/**
 * The answers of a coherent cache, whose pipeline cannot stall. A request is `accepted` only while `hasRoom`, so its
 * answer always has a place; it passes straight through if none is ahead of it. `line` is the data store's output.
 */
export function answerQueue(
  geometry: Geometry,
  { port, line, accepted, depth }: { port: Answers; line: UInt; accepted: Bool; depth: number },
) {
  const answering = reg(Bool, { init: false });
  const answer = reg(Struct({ id: typeOf(port.bits.id), lane: geometry.Lane }));
  const answers = instance(Fifo({ type: typeOf(port.bits), depth }));
  const unanswered = upDownCounter(depth, { up: accepted, down: fire(port) });
  const newest = { id: answer.id, data: wordIn(geometry, line, answer.lane), last: true };
  answering.set(false);
  connect(answers.in.bits, newest);
  answers.in.valid.set(answering.and(answers.out.valid.or(port.ready.not())));
  connect(port, answers.out);
  when(answers.out.valid.not(), () => {
    port.valid.set(answering);
    connect(port.bits, newest);
  });
  return {
    hasRoom: unanswered.ne(depth),
    isEmpty: unanswered.eq(0),
    /** Answers with a word of what the data store reads in this cycle. */
    send(request: { id: UInt; address: UInt }): void {
      answering.set(true);
      connect(answer, { id: request.id, lane: geometry.laneOf(request.address) });
    },
  };
}
