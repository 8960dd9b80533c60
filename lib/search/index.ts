export { search, type SearchOptions } from "./search.js";
export type { Verdict } from "./verdict.js";
