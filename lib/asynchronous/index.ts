export type { AsyncProcess, AsyncStep, Configuration, Envelope } from "./configuration.js";
export { explore, type ConfigurationNode, type Exploration, type ExploreOptions } from "./explore.js";
export { runForever } from "./forever.js";
export { keepBivalent, type BivalentSchedule } from "./keep-bivalent.js";
export { sharedCompareAndSwap, sharedQueue, sharedRegister, sharedTestAndSet } from "./objects.js";
export type { AsyncProperty } from "./properties.js";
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
export { randomScheduler, type Scheduler, type SchedulerView, type ScriptedStep } from "./schedulers.js";
export type { AsyncEvent, AsyncRun } from "./simulator.js";
export type { Valency } from "./valency.js";
