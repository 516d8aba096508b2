import { loadAware, memoryModels, multiStride } from "./bandwidth.js";
import type { Experiment } from "./experiment.js";
import { hmm, ladder } from "./off-chip.js";
import { regression, regressionScans } from "./regression.js";
import { allocation, baselines } from "./signatures.js";
import { openEnded, rptLab } from "./stride-lab.js";

/** One section of docs/published-results.md. */
export interface Section {
  /** By title and authors. */
  readonly works: readonly string[];
  /** What the experiment runs on. */
  readonly load: string;
  readonly experiment: Experiment;
}

const signature = "A signature test: its load is made to show the effect.";

const srinivasan =
  '"Prefetching vs the Memory System: Optimizations for Multi-core Server Platforms", by Sadagopan Srinivasan';
const assignment = '"Lab Assignment 4: Data Caches", an unsigned handout of the course ECE552';
const li = '"基于深度学习的数据预取质量优化算法设计与实现", by Li Fangda';
const pan = '"LSP: Collective Cross-Page Prefetching for NVM", by Pan, Liu, Lu and Chen';
const lamela =
  '"Off-chip prefetching based on Hidden Markov Model for non-volatile memory architectures", by Lamela, Ossorio, Vinuesa and Sahelices';
const zhang =
  '"Adaptive Regression Prefetching Algorithm by Using Big Data Application Characteristics", by Zhang, Tang, Kim, Burgstaller and Kim';

export const sections: Readonly<Record<string, Section>> = {
  "memory-models": { works: [srinivasan], load: signature, experiment: memoryModels },
  "load-aware": { works: [srinivasan], load: signature, experiment: loadAware },
  "multi-stride": { works: [srinivasan], load: signature, experiment: multiStride },
  rpt: {
    works: [assignment],
    load: "On the bundled traces. The work reports no measurement, so there is no finding to check.",
    experiment: rptLab,
  },
  perceptron: { works: [li, assignment], load: signature, experiment: openEnded },
  ladder: { works: [pan], load: signature, experiment: ladder },
  hmm: { works: [lamela], load: signature, experiment: hmm },
  regression: { works: [zhang], load: "On two kernels over a random graph.", experiment: regression },
  "regression-scans": { works: [zhang], load: signature, experiment: regressionScans },
  allocation: { works: ['"Allocation-driven Cache Prefetching", by Pei Li'], load: signature, experiment: allocation },
  baselines: {
    works: [
      '"Data Cache Prefetching Using a Global History Buffer", by Nesbit and Smith',
      '"Best-Offset Hardware Prefetching", by Michaud',
      '"Path Confidence based Lookahead Prefetching", by Kim and others',
      '"Access Map Pattern Matching for Data Cache Prefetch", by Ishii, Inaba and Hiraki',
      '"Sandbox Prefetching: Safe Run-Time Evaluation of Aggressive Prefetchers", by Pugsley and others',
      '"Berti: an Accurate Local-Delta Data Prefetcher", by Navarro-Torres and others',
    ],
    load: signature,
    experiment: baselines,
  },
};
