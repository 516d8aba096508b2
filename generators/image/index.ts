export { Decoupler } from "./histogram/decoupler.js";
export { Histogram, NaiveHistogram } from "./histogram/histogram.js";
