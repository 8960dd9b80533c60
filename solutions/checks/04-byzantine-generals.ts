import { audits } from "../../exercises/checks/04-byzantine-generals.js";

export default {
  "split-vote": [9, 10, 16, 21],
  "fool-auditors": audits([5, 8, 13]),
  "last-word": [
    { n: 9, f: 1 },
    { n: 7, f: 5 },
    { n: 12, f: 6 },
    { n: 13, f: 11 },
  ],
  careful: [
    { n: 5, f: 1 },
    { n: 3, f: 2, values: [-4, 0, 1, 2, 3, 10] },
    { n: 6, f: 4 },
  ],
};
