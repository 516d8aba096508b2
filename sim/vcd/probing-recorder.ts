import type { FlatNetlist } from "../../hdl/backend.js";
import { Codec } from "../codec.js";
import type { Machine, RecordedSignal, Recorder } from "../engine.js";

/** A recorder for an engine that has none of its own. It probes every signal at every sample. */
export function probingRecorder(
  flat: FlatNetlist,
  machine: Machine,
  recorded: readonly RecordedSignal[],
  write: (bytes: Uint8Array) => void,
): Recorder {
  const variables = recorded.map((variable) => {
    const { kind, width } = flat.signals[variable.signal];
    return { ...variable, codec: new Codec(variable.code, { kind, width }), slot: machine.slot(variable.signal) };
  });
  const written: bigint[] = [];
  let text = "";
  let last = -1;
  const flush = (): void => {
    write(Buffer.from(text));
    text = "";
  };
  const sample = (time: number): void => {
    if (time !== last) text += `#${time}\n`;
    last = time;
    for (const [index, { signal, code, names, codec, slot }] of variables.entries()) {
      machine.probe(signal);
      const bits = codec.decodeBits(machine.words, slot);
      if (bits === written[index]) continue;
      written[index] = bits;
      if (names) text += `s${names.get(bits) ?? bits.toString(2)} ${code}\n`;
      else text += codec.width === 1 ? `${bits}${code}\n` : `b${bits.toString(2)} ${code}\n`;
    }
    if (text.length > 2 ** 16) flush();
  };
  const restart = (): void => {
    written.length = 0;
    last = -1;
  };
  return { sample, sampleClocks: sample, flush, restart };
}
