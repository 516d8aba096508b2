/**
 * Arranges a phase as nested branches, so that a word is worked out only on the paths that need it.
 *
 * The code is built backward from the effects. Once all of a word's users are placed, it goes in the innermost region
 * that holds them all. A mux becomes a branch, whose arms then draw in whatever only they use. Muxes and guards with
 * the same condition share one branch wherever the order allows.
 */
import type { Effect, Phase } from "../effects/effect.js";
import type { Graph } from "../words/graph.js";
import { isLeaf, type Word } from "../words/word.js";
import {
  type Assign,
  type Branch,
  deepestNesting,
  meet,
  type Place,
  type Region,
  sortByPosition,
} from "./statement.js";

/** Muxes wait for this many effects, to meet others with their condition. Waiting longer keeps more values alive. */
const batchSize = 96;
const lastPosition = 0;

/** How many times the phase uses each word. */
function countUses(phase: Phase, size: number): Uint32Array {
  const uses = new Uint32Array(size);
  const stack: Word[] = [];
  const count = (word: Word): void => {
    if (uses[word.id]++ === 0) stack.push(word);
  };
  for (const { guard, args } of phase.flat()) {
    for (const { condition } of guard) count(condition);
    args.forEach(count);
  }
  for (let word = stack.pop(); word; word = stack.pop()) word.args.forEach(count);
  return uses;
}

/** Whether `condition` holds throughout a region; nothing if that is not known. */
function knownIn(region: Region, condition: Word): boolean | undefined {
  if (condition.value !== undefined) return condition.value !== 0n;
  for (let inner = region; inner.parent; inner = inner.parent.region) {
    if (inner.parent.operands[0] === condition) return inner.parent.arms[1] === inner;
  }
  return undefined;
}

/** The position in `region` of the statement that holds `place`, if one does. */
function positionIn(region: Region, place: Place | undefined): number {
  let outer = place;
  while (outer && outer.region.depth > region.depth) outer = outer.region.parent;
  return outer?.region === region ? outer.position : lastPosition;
}

class Scheduler {
  readonly root: Region = { parent: undefined, depth: 0, statements: [] };
  private readonly regions = [this.root];
  private readonly unplacedUses: Uint32Array;
  /** For each word, the place that it must precede; nothing while no code that can run uses it. */
  private readonly needed: (Place | undefined)[];
  /** In each region, the earliest branch on each condition. */
  private readonly branches = new Map<Region, Map<Word, Branch>>();
  private readonly ready: Word[] = [];
  private readonly waitingMuxes = new Map<Word, Word[]>();
  private readonly waitingConditions: Word[] = [];
  private position = lastPosition;

  constructor(
    private readonly graph: Graph,
    phase: Phase,
  ) {
    this.unplacedUses = countUses(phase, graph.size);
    this.needed = new Array(graph.size);
    let batched = 0;
    for (const sequence of phase.toReversed()) {
      let following: Place | undefined;
      for (const effect of sequence.toReversed()) {
        following = this.placeEffect(effect, following) ?? following;
        this.placeReady();
      }
      batched += sequence.length;
      if (batched < batchSize) continue;
      this.placeMuxes();
      batched = 0;
    }
    this.placeMuxes();
    this.regions.forEach(sortByPosition);
  }

  /** Notes one use of a word. A use in code that can never run has no place. */
  private use(word: Word, place: Place | undefined): void {
    if (isLeaf(word)) return;
    const known = this.needed[word.id];
    this.needed[word.id] = known && place ? meet(known, place) : (known ?? place);
    if (--this.unplacedUses[word.id] > 0) return;
    if (word.op !== "mux" || !this.graph.optimize) this.ready.push(word);
    else if (this.waitingMuxes.get(word.args[0])?.push(word) === undefined) {
      this.waitingMuxes.set(word.args[0], [word]);
      this.waitingConditions.push(word.args[0]);
    }
  }

  /** A branch on `condition` at position `least` or earlier. */
  private branchOn(condition: Word, region: Region, least: number): Branch {
    const branches = this.branches.get(region) ?? new Map<Word, Branch>();
    const known = branches.get(condition);
    if (known && known.position >= least) return known;
    const branch: Branch = { kind: "branch", region, position: ++this.position, operands: [condition], arms: [] };
    const arm = (): Region => ({ parent: branch, depth: region.depth + 1, statements: [] });
    branch.arms.push(arm(), arm());
    this.regions.push(...branch.arms);
    region.statements.push(branch);
    this.branches.set(region, branches.set(condition, branch));
    return branch;
  }

  private placeEffect({ guard, action, args }: Effect, following: Place | undefined): Place | undefined {
    let region: Region | undefined = this.root;
    for (const { condition, holds } of guard) {
      const known: boolean | undefined = region && knownIn(region, condition);
      if (region && known === undefined) {
        const branch = this.branchOn(condition, region, positionIn(region, following));
        this.use(condition, branch);
        region = branch.arms[Number(holds)];
      } else {
        this.use(condition, undefined);
        if (known !== holds) region = undefined;
      }
    }
    const act = region && ({ kind: "act", region, position: ++this.position, operands: args, action } as const);
    act?.region.statements.push(act);
    for (const arg of args) this.use(arg, act);
    return act;
  }

  private placeReady(): void {
    for (let word = this.ready.pop(); word; word = this.ready.pop()) this.placeWord(word);
  }

  private placeWord(word: Word): void {
    const region = this.needed[word.id]?.region;
    const compute =
      region && ({ kind: "compute", region, position: ++this.position, operands: word.args, word } as const);
    compute?.region.statements.push(compute);
    for (const arg of word.args) this.use(arg, compute);
  }

  private placeMuxes(): void {
    for (let next = 0; next < this.waitingConditions.length; next++) {
      const condition = this.waitingConditions[next];
      for (const mux of this.waitingMuxes.get(condition) ?? []) this.placeMux(mux);
      this.waitingMuxes.delete(condition);
      this.placeReady();
    }
    this.waitingConditions.length = 0;
  }

  private placeMux(mux: Word): void {
    const needed = this.needed[mux.id];
    const [condition, high, low] = mux.args;
    const known = needed && knownIn(needed.region, condition);
    if (!needed || needed.region.depth >= deepestNesting) this.placeWord(mux);
    else if (known === undefined) {
      const branch = this.branchOn(condition, needed.region, needed.position + 1);
      // Last in the arm, a value's own muxes can join any branch there. First, a register is read before any store.
      [low, high].forEach((value, side) => {
        this.assign(mux, value, branch.arms[side], isLeaf(value) ? ++this.position : lastPosition);
      });
      this.use(condition, branch);
    } else {
      this.assign(mux, known ? high : low, needed.region, ++this.position);
      this.use(known ? low : high, undefined);
      this.use(condition, undefined);
    }
  }

  private assign(word: Word, value: Word, region: Region, position: number): void {
    const assign: Assign = { kind: "assign", region, position, operands: [value], word };
    region.statements.push(assign);
    this.use(value, assign);
  }
}

export function scheduleBranches(graph: Graph, phase: Phase): Region {
  return new Scheduler(graph, phase).root;
}
