export { attackChain, type AttackChain } from "./chain.js";
export { exactDisagreement, type ExactDisagreement } from "./exact.js";
export { informationLevels } from "./levels.js";
export { attackValidity, coordinatedAttack } from "./problem.js";
export { randomAttack, type RandomAttackState } from "./random-attack.js";
export { deliverOnly, runAttack } from "./run-attack.js";
export { sampledDisagreement, type SampledDisagreement } from "./sampled.js";
export { worstDisagreement, type WorstDisagreement } from "./worst-case.js";
