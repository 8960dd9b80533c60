export type { Progress } from "./budget.js";
