import type { AsyncProtocol } from "../protocol.js";
import { usesMemory, type AsyncSystem, type FaultOptions } from "../system.js";
import type { Memo } from "./calls.js";
import { MessagePassing } from "./message-passing.js";
import type { Model } from "./model.js";
import { SharedMemory } from "./shared-memory.js";

const noMemo: Memo = (_process, _cause, _where, compute) => compute();

export function modelFor(
  protocol: AsyncProtocol,
  system: AsyncSystem,
  traitors: FaultOptions["traitors"],
  memo = noMemo,
): Model {
  if (usesMemory(protocol)) return new SharedMemory(protocol, system, memo);
  return new MessagePassing((id) => traitors?.[id] ?? protocol, system, memo);
}
