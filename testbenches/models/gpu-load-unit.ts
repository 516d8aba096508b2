export interface GpuOptions {
  queueDepth: number;
  lineBytes: number;
  ways: number;
  sets: number;
  waiters: number;
  coalesce: boolean;
  recirculate: boolean;
  pipeline: boolean;
  tailPolicy: "fair" | "strict";
}

/** One load: a byte address for each active lane. */
export interface WarpLoad {
  warp: number;
  addresses: (number | undefined)[];
}

interface Request {
  warp: number;
  line: number;
  lanes: number[];
}

interface Way {
  line?: number;
  waiters: Request[];
  usedAt: number;
}

interface Inputs {
  load?: WarpLoad;
  memoryReady: boolean;
  fill?: { set: number; way: number };
}

/** The load unit's control, cycle by cycle. It holds no data: tests compare that with the memory itself. */
export class GpuLoadUnitModel {
  readonly counters = { hits: 0, merges: 0, misses: 0, stalls: 0, recirculations: 0 };
  private readonly sets: Way[][];
  private readonly queue: Request[] = [];
  private readonly unanswered = new Map<number, number>();
  private coalescing: Request[] = [];
  private answer?: Request;
  private offer?: { line: number; set: number; way: number };
  private coalescerLost = false;
  private cycle = 0;

  constructor(private readonly options: GpuOptions) {
    const emptySet = () => Array.from({ length: options.ways }, () => ({ waiters: [], usedAt: -1 }));
    this.sets = Array.from({ length: options.sets }, emptySet);
  }

  /** This cycle's outputs. */
  step({ load, memoryReady, fill }: Inputs) {
    const { queueDepth, pipeline, recirculate, tailPolicy } = this.options;
    const response = this.respond();
    const loadReady = this.coalescing.length === 0 && (pipeline || this.queue.length === 0);
    const wantsTail = this.coalescing.length > 0 && this.queue.length < queueDepth;

    const waiters = fill && this.sets[fill.set][fill.way].waiters;
    this.answer = waiters?.shift();
    const stalled = !fill && this.queue.length > 0 && this.lookUp() === "stall";
    const recirculates = stalled && recirculate && !(tailPolicy === "fair" && this.coalescerLost);
    if (stalled) this.counters.stalls++;
    if (recirculates) this.counters.recirculations++;
    if (recirculates) this.queue.push(...this.queue.splice(0, 1));
    else if (wantsTail) this.queue.push(...this.coalescing.splice(0, 1));
    this.coalescerLost = wantsTail && recirculates;
    if (load && loadReady) this.accept(load);

    const memoryRequest = this.offer;
    if (memoryReady) this.offer = undefined;
    this.cycle++;
    return { loadReady, response, memoryRequest, fillTaken: waiters?.length === 0 };
  }

  private respond() {
    if (!this.answer) return undefined;
    const left = (this.unanswered.get(this.answer.warp) ?? 0) - 1;
    this.unanswered.set(this.answer.warp, left);
    return { ...this.answer, last: left === 0 };
  }

  private accept({ warp, addresses }: WarpLoad) {
    const lines = addresses.map((address) =>
      address === undefined ? -1 : Math.floor(address / this.options.lineBytes),
    );
    const lanesOn = (line: number) => [...lines.keys()].filter((lane) => lines[lane] === line);
    this.coalescing = [...new Set(lines)]
      .filter((line) => line >= 0)
      .map((line) => ({ warp, line, lanes: lanesOn(line) }));
    if (!this.options.coalesce)
      this.coalescing = lines.flatMap((line, lane) => (line < 0 ? [] : { warp, line, lanes: [lane] }));
    this.unanswered.set(warp, this.coalescing.length);
  }

  private lookUp() {
    const [head] = this.queue;
    const set = head.line % this.options.sets;
    let way = this.sets[set].find(({ line }) => line === head.line);
    if (way?.waiters.length === 0) {
      this.counters.hits++;
      this.answer = head;
    } else if (way) {
      if (way.waiters.length === this.options.waiters) return "stall";
      this.counters.merges++;
      way.waiters.push(head);
    } else {
      [way] = this.sets[set].filter(({ waiters }) => waiters.length === 0).sort((a, b) => a.usedAt - b.usedAt);
      if (!way) return "stall";
      if (this.offer) return "held";
      this.counters.misses++;
      this.offer = { line: head.line, set, way: this.sets[set].indexOf(way) };
      Object.assign(way, { line: head.line, waiters: [head] });
    }
    way.usedAt = this.cycle;
    this.queue.shift();
    return "served";
  }
}
