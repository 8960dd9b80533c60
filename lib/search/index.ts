export type { Progress } from "./progress.js";
export { search, type SearchOptions } from "./search.js";
export type { Verdict } from "./verdict.js";
export { ringOfSix, type RingArgument } from "./ring/ring-of-six.js";
export { inThreeGroups, type GroupMessage, type GroupState } from "./ring/three-groups.js";
