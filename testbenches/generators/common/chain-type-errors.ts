/** Compiled, never run. Each line that ends in `// error` must fail to compile, and no other may. */
import {
  Decoupled,
  defineModule,
  input,
  instance,
  memory,
  output,
  SInt,
  Struct,
  type Type,
  UInt,
  Valid,
} from "ferrite-hdl";
import { Fifo, joinStreams, pipeline, stream } from "ferrite-hdl/generators";

const Pair = Struct({ a: UInt(8), b: SInt(8) });
const ports = {
  in: input(Decoupled(UInt(8))),
  pairs: input(Decoupled(Pair)),
  pushed: input(Valid(UInt(8))),
  out: output(Decoupled(UInt(8))),
  signed: output(Decoupled(SInt(8))),
  pair: output(Decoupled(Pair)),
};

defineModule("Chains", ports, (io) => {
  const source = stream(io.in);
  const signed = source.map((item) => item.asSInt());
  const fifo = instance(Fifo({ type: UInt(8) }));
  source.register().queue({ depth: 2 }).through(fifo).to(io.out);
  signed.halt((item) => item.lt(0)).to(io.signed);
  stream(fifo.out).to(fifo.in);
  joinStreams({ a: source, b: signed }).to(io.pair);
  source.map((a) => ({ a, b: -1 })).to(io.pair);
  stream(io.out); // error
  stream(fifo.in); // error
  stream(io.pushed); // error
  source.to(io.in); // error
  source.to(fifo.out); // error
  source.to(io.signed); // error
  signed.to(io.out); // error
  signed.through(fifo); // error
  source.map((a) => ({ a })).to(io.pair); // error
  joinStreams({ a: signed, b: source }).to(io.pair); // error
  source.map((item) => item.set(1)); // error
  source.ready.set(true); // error
  source.halt((item) => item); // error
  source.register({ cut: "bits" }); // error

  const table = memory(SInt(8), { depth: 256 });
  const first = pipeline(stream(io.pairs)).stage("read", ({ a }, stage) => ({ word: stage.read(table, a) }));
  const second = first.stage("add", ({ word, b }) => ({ a: word.add(b) }));
  first.result(({ a, word }) => ({ a, b: word })).to(io.pair);
  second.result(({ a }) => a).to(io.signed);
  second.result(({ a }) => a).to(io.out); // error
  first.stage("early", ({ sum }) => ({ sum })); // error
  first.stage("eager", ({ a }, stage) => ({ word: stage.read(table, a).add(1) })); // error
  first.stage("bare", ({ a }) => a); // error
  first.stage("literal", () => ({ a: 1 })); // error
});

export const Generic = <T extends Type>(type: T) =>
  defineModule("Generic", { in: input(Decoupled(type)), out: output(Decoupled(type)) }, (io) =>
    stream(io.in).register().queue().to(io.out),
  );
