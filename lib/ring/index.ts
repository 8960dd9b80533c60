export { ringOfSix, type RingArgument } from "./ring-of-six.js";
export { inThreeGroups, type GroupMessage, type GroupState } from "./three-groups.js";
