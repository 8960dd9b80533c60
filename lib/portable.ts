// The part of the library that needs nothing from Node, and so also runs in a browser or the grader's sandbox.
export * from "./core/index.js";
export * from "./checker/index.js";
export * from "./rounds/index.js";
export * from "./algorithms/index.js";
export * from "./layers/index.js";
export * from "./search/index.js";
export * from "./ring/index.js";
export * from "./attack/index.js";
export * from "./asynchronous/index.js";
export * from "./clocks/index.js";
export * from "./figures/index.js";
export { explain } from "./explain.js";
