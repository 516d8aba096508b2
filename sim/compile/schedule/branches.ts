/**
 * Arranges a phase as nested branches, so that a word is worked out only on the paths that need it.
 *
 * The code is built backward from the effects. Once all of a word's users are placed, it goes in the innermost region
 * that holds them all, or with a profile perhaps in several. A choice becomes a branch, whose arms then draw in whatever
 * only they use. Choices and guards with the same condition share one branch wherever the order allows.
 */
import type { Effect, Phase } from "../effects/effect.js";
import type { Graph } from "../words/graph.js";
import { isLeaf, type Word } from "../words/word.js";
import { type Choice, choiceOf } from "./choices.js";
import { cheapestGroups, together } from "./copies.js";
import { factsOf, knownIn } from "./facts.js";
import { always, given, type Profile, shareOf } from "./odds.js";
import { type Branch, deepestNesting, type Place, type Region, type Statement, sortByPosition } from "./statement.js";

/** Choices wait for this many effects, to meet others with their condition. Waiting longer keeps more values alive. */
const batchSize = 96;
const lastPosition = 0;

/** In each region, the earliest position that holds any of a sequence's later effects. */
type Following = Map<Region, number>;

/** What is known of a word that the phase needs. */
interface Demand {
  readonly word: Word;
  readonly choice: Choice | undefined;
  /** The words and effects that use it and have yet to be placed. */
  unplaced: number;
  /** The statements that use it so far. */
  readonly uses: Statement[];
}

class Scheduler {
  readonly root: Region = { parent: undefined, depth: 0, statements: [], facts: new Map(), odds: always, share: 1 };
  private readonly regions = [this.root];
  private readonly demands = new Map<Word, Demand>();
  /** In each region, the earliest branch on each condition. */
  private readonly branches = new Map<Region, Map<Word, Branch>>();
  private readonly ready: Demand[] = [];
  private readonly waitingChoices = new Map<Word, Demand[]>();
  private position = lastPosition;
  /** The rising positions past which another unit's code begins. */
  readonly borders: number[] = [];

  constructor(
    private readonly graph: Graph,
    phase: Phase,
    private readonly profile: Profile | undefined,
  ) {
    this.countUses(phase);
    let batched = 0;
    let unit: number | undefined;
    for (const sequence of phase.toReversed()) {
      if (sequence.length > 0 && sequence[0].unit !== unit) {
        this.closeUnit();
        [unit, batched] = [sequence[0].unit, 0];
      }
      const following: Following = new Map();
      for (const effect of sequence.toReversed()) {
        this.placeEffect(effect, following);
        this.placeReady();
      }
      batched += sequence.length;
      if (batched < batchSize) continue;
      this.placeChoices();
      batched = 0;
    }
    this.placeChoices();
    this.regions.forEach(sortByPosition);
  }

  /** No branch spans two units, so that twins come out alike. */
  private closeUnit(): void {
    this.placeChoices();
    this.branches.delete(this.root);
    this.borders.push(this.position);
  }

  private countUses(phase: Phase): void {
    const { demands, graph, profile } = this;
    const count = (word: Word): void => {
      if (isLeaf(word)) return;
      const known = demands.get(word);
      if (known) known.unplaced++;
      else {
        const choice = graph.optimize ? choiceOf(graph, word, profile) : undefined;
        demands.set(word, { word, choice, unplaced: 1, uses: [] });
      }
    };
    for (const { guard, args } of phase.flat()) {
      for (const { condition } of guard) count(condition);
      args.forEach(count);
    }
    for (const { word, choice } of demands.values()) (choice ?? word.args).forEach(count);
  }

  private add<Kind extends Statement>(statement: Kind): Kind {
    statement.region.statements.push(statement);
    for (const operand of statement.operands) this.demands.get(operand)?.uses.push(statement);
    return statement;
  }

  /** Notes that one of a word's users has been placed, or found never to run. */
  private release(word: Word): void {
    const demand = this.demands.get(word);
    if (!demand || --demand.unplaced > 0) return;
    if (!demand.choice) this.ready.push(demand);
    else if (this.waitingChoices.get(demand.choice[0])?.push(demand) === undefined) {
      this.waitingChoices.set(demand.choice[0], [demand]);
    }
  }

  /** A branch on `condition` at position `least` or earlier. */
  private branchOn(condition: Word, region: Region, least: number): Branch {
    const branches = this.branches.get(region) ?? new Map<Word, Branch>();
    const known = branches.get(condition);
    if (known && known.position >= least) return known;
    const branch: Branch = { kind: "branch", region, position: ++this.position, operands: [condition], arms: [] };
    for (const holds of [false, true]) {
      const odds = given(region.odds, this.profile?.(condition), holds);
      const facts = this.graph.optimize ? factsOf(condition, holds) : this.root.facts;
      branch.arms.push({ parent: branch, depth: region.depth + 1, statements: [], facts, odds, share: shareOf(odds) });
    }
    this.regions.push(...branch.arms);
    this.branches.set(region, branches.set(condition, branch));
    return this.add(branch);
  }

  private placeEffect({ guard, action, args }: Effect, following: Following): void {
    let region: Region | undefined = this.root;
    for (const { condition, holds } of guard) {
      const known: boolean | undefined = region && knownIn(region, condition);
      if (region && known === undefined) {
        region = this.branchOn(condition, region, following.get(region) ?? lastPosition).arms[Number(holds)];
      } else if (known !== holds) region = undefined;
      this.release(condition);
    }
    const act = region && this.add({ kind: "act", region, position: ++this.position, operands: args, action });
    for (let place: Place | undefined = act; place; place = place.region.parent) {
      following.set(place.region, place.position);
    }
    for (const arg of args) this.release(arg);
  }

  private placeReady(): void {
    for (let demand = this.ready.pop(); demand; demand = this.ready.pop()) this.placeWord(demand);
  }

  private placeChoices(): void {
    for (const [condition, waiting] of this.waitingChoices) {
      for (const demand of waiting) this.placeWord(demand);
      this.waitingChoices.delete(condition);
      this.placeReady();
    }
  }

  private placeWord({ word, choice, uses }: Demand): void {
    const groups = uses.length === 0 ? [] : this.profile ? cheapestGroups(uses) : [together(uses)];
    groups.forEach(({ place, uses: own }, index) => {
      const copy = index === 0 ? word : this.graph.clone(word);
      if (copy !== word)
        for (const use of own) use.operands = use.operands.map((each) => (each === word ? copy : each));
      if (choice) this.placeChoice(copy, choice, place);
      else
        this.add({ kind: "compute", region: place.region, position: ++this.position, operands: word.args, word: copy });
    });
    for (const arg of choice ?? word.args) this.release(arg);
  }

  private placeChoice(word: Word, choice: Choice, { region, position }: Place): void {
    const [condition, high, low] = choice;
    const known = knownIn(region, condition);
    if (known !== undefined) this.assign(word, known ? high : low, region, ++this.position);
    else if (region.depth >= deepestNesting) {
      this.add({ kind: "select", region, position: ++this.position, operands: choice, word });
    } else {
      const { arms } = this.branchOn(condition, region, position + 1);
      // Last in the arm, a value's own choices can join any branch there. First, a register is read before any store.
      [low, high].forEach((value, side) => {
        this.assign(word, value, arms[side], isLeaf(value) ? ++this.position : lastPosition);
      });
    }
  }

  private assign(word: Word, value: Word, region: Region, position: number): void {
    this.add({ kind: "assign", region, position, operands: [value], word });
  }
}

export function scheduleBranches(graph: Graph, phase: Phase, profile?: Profile): Pick<Scheduler, "root" | "borders"> {
  return new Scheduler(graph, phase, profile);
}
