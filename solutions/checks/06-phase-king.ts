import { ballots, plots } from "../../exercises/checks/06-phase-king.js";

export default {
  "possible-majorities": [...ballots("hidden", [0, 1], 12, 30), ...ballots("hidden", [0, 3, 5, 8], 12, 30)],
  overthrow: [4, 6],
  "quick-king": [
    { n: 5, f: 1, values: [0, 4, 7], samples: 10 },
    { n: 13, f: 2, plot: { traitors: [1, 3], ones: 13, told: 4 } },
    ...plots(9, 1, [1], 1).slice(5, 7),
    ...plots(10, 2, [1, 2], 1).slice(5, 9),
  ],
  "three-round-king": [
    ...plots(8, 2, [2, 3], 3).slice(2, 7),
    { n: 10, f: 3, plot: { traitors: [1, 2, 3], ones: 4, told: 4 } },
    { n: 5, f: 1, values: [0, 4, 7], samples: 10 },
  ],
};
