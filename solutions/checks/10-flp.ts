import { periodicTrials, rulesFor, trials } from "../../exercises/checks/10-flp.js";

export default {
  "adjacent-starts": [4, 13, 64].flatMap(rulesFor),
  "stalling-scheduler": [
    { n: 3, f: 1, rounds: 12 },
    { n: 6, f: 2, rounds: 2 },
    { n: 7, f: 1, rounds: 2 },
  ],
  "initially-dead": [
    ...trials("hidden", 3, 1, 30),
    ...periodicTrials("hidden", 70),
    [1, 0, 0],
    [7, 3, 5],
    ...trials("hidden", 5, 2, 12),
    ...trials("hidden", 6, 2, 4),
    ...trials("hidden", 7, 3, 5),
  ],
};
