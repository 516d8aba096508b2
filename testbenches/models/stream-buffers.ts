/** The first of `count` streams, from `pointer` on, that passes `test`. */
const roundRobin = (pointer: number, count: number, test: (stream: number) => boolean) =>
  Array.from({ length: count }, (_, step) => (pointer + step) % count).find(test);

export interface StreamJob {
  bases: number[];
  length: number;
  elementBytes: number;
}

/** The reader from the cycle after `start`. Each `step` returns that cycle's outputs. */
export class StreamReaderModel {
  private readonly streams;
  private pointer = 0;
  private offer?: number;

  constructor(private readonly job: StreamJob & { readDepth: number; inFlightPercent: number }) {
    this.streams = job.bases.map(() => ({ asked: 0, inFlight: 0, held: [] as bigint[], delivered: 0 }));
  }

  step(inputs: { requestReady: boolean; response?: { stream: number; data: bigint }; popReady: boolean[] }) {
    const { bases, length, elementBytes, readDepth, inFlightPercent } = this.job;
    const limit = Math.max(1, Math.floor((readDepth * inFlightPercent) / 100));
    this.offer ??= roundRobin(this.pointer, bases.length, (stream) => {
      const { asked, inFlight, held } = this.streams[stream];
      return asked < length && inFlight < limit && inFlight + held.length < readDepth;
    });
    const stream = this.offer;
    const outputs = {
      request:
        stream === undefined
          ? undefined
          : { stream, address: bases[stream] + this.streams[stream].asked * elementBytes },
      heads: this.streams.map(({ held }) => held.at(0)),
      ended: this.streams.map(({ delivered }) => delivered === length),
    };

    this.streams.forEach((each, index) => {
      if (inputs.popReady[index] && each.held.shift() !== undefined) each.delivered++;
    });
    if (stream !== undefined && inputs.requestReady) {
      this.streams[stream].asked++;
      this.streams[stream].inFlight++;
      this.pointer = stream + 1;
      this.offer = undefined;
    }
    if (inputs.response) {
      this.streams[inputs.response.stream].inFlight--;
      this.streams[inputs.response.stream].held.push(inputs.response.data);
    }
    return outputs;
  }
}

/** The writer from the cycle after `start`. Each `step` returns that cycle's outputs. */
export class StreamWriterModel {
  private readonly streams;
  private pointer = 0;
  private command?: { address: number; beats: number };
  private beats: { stream: number; data: bigint }[] = [];

  constructor(private readonly job: StreamJob & { writeDepth: number; batch: number }) {
    this.streams = job.bases.map((address) => ({ address, accepted: 0, held: 0, unclaimed: [] as bigint[] }));
  }

  step(inputs: { pushes: (bigint | undefined)[]; flush: boolean; addressReady: boolean; dataReady: boolean }) {
    const { length, writeDepth } = this.job;
    const closed = this.streams.map(({ accepted }) => inputs.flush || accepted === length);
    const outputs = {
      ready: this.streams.map(({ held }, stream) => !closed[stream] && held < writeDepth),
      command: this.command,
      beat: this.beats.length > 0 ? { ...this.beats[0], last: this.beats.length === 1 } : undefined,
    };

    if (inputs.addressReady) this.command = undefined;
    if (inputs.dataReady) for (const { stream } of this.beats.splice(0, 1)) this.streams[stream].held--;
    if (!this.command && this.beats.length === 0) this.claim(closed);
    this.streams.forEach((stream, index) => {
      const data = inputs.pushes[index];
      if (data === undefined || !outputs.ready[index]) return;
      stream.unclaimed.push(data);
      stream.accepted++;
      stream.held++;
    });
    return outputs;
  }

  private claim(closed: boolean[]) {
    const { batch, elementBytes } = this.job;
    const eligible = (stream: number) => this.streams[stream].unclaimed.length >= (closed[stream] ? 1 : batch);
    const stream = roundRobin(this.pointer, this.streams.length, eligible);
    if (stream === undefined) return;
    this.beats = this.streams[stream].unclaimed.splice(0, batch).map((data) => ({ stream, data }));
    this.command = { address: this.streams[stream].address, beats: this.beats.length };
    this.streams[stream].address += this.beats.length * elementBytes;
    this.pointer = stream + 1;
  }
}
