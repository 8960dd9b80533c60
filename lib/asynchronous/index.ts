export type { AsyncProcess, Configuration } from "./configuration.js";
export { explore, type Exploration, type ExploreOptions } from "./explore.js";
export { runForever } from "./forever.js";
export { keepBivalent, type BivalentSchedule } from "./valency/keep-bivalent.js";
export { sharedCompareAndSwap, sharedQueue, sharedRegister, sharedTestAndSet } from "./objects.js";
export { linearizable } from "./linearizability.js";
export { asyncConsensus, type AsyncProperty } from "./properties.js";
export type {
  AsyncContext,
  AsyncProtocol,
  Invocation,
  MessagePassingProtocol,
  Reaction,
  SharedMemoryProtocol,
  SharedObject,
} from "./protocol.js";
export { benOr, type BenOrMessage, type BenOrState } from "./protocols/ben-or.js";
export { compareAndSwapConsensus, testAndSetConsensus, type LineAndValue } from "./protocols/from-objects.js";
export {
  asyncIdenticalByzantine,
  type RelayMessage,
  type RelayState,
} from "./protocols/identical-byzantine.js";
export { twoFacedTraitor } from "./protocols/two-faced.js";
export { runAsync, type AsyncRunOptions } from "./run.js";
export { randomScheduler, type Scheduler, type SchedulerView } from "./schedulers.js";
export type { ScriptedStep } from "./script.js";
export type { AsyncEvent, AsyncRun } from "./simulator.js";
export { scripted, type AsyncStep, type Envelope } from "./steps.js";
export type { ConfigurationNode } from "./valency/graph.js";
export type { Valency } from "./valency/valency.js";
