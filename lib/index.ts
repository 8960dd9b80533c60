export * from "./portable.js";
export type { ExerciseReport, SavedReport } from "./course/report.js";
export { checkSaved, selfCheck } from "./course/self-check.js";
export { readLog, writeLog } from "./host/logs.js";
export { recordWorkers } from "./host/record-workers.js";
export type { RecordedProcess, RecordedProgram } from "./host/worker-protocol.js";
export { sourceOf, type Listing } from "./host/source.js";
