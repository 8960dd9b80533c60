/** The parts of an asynchronous run, each in a few words. */
import { remember } from "../core/collections.js";
import { keyOf } from "../core/data.js";
import { format, literal } from "../core/format.js";
import { processNames, truncate } from "../core/words.js";
import type { AsyncProcess, Configuration } from "./configuration.js";
import type { Invocation, OperationEvent } from "./protocol.js";
import type { AsyncEvent } from "./simulator.js";
import type { AsyncStep, Envelope } from "./steps.js";

const MESSAGE_CHARACTERS = 40;

export function callText([operation, ...parameters]: readonly [string, ...unknown[]]): string {
  return `${operation}(${parameters.map((parameter) => format(parameter, MESSAGE_CHARACTERS)).join(", ")})`;
}

export function invocationText([object, ...call]: Invocation): string {
  return `${object}.${callText(call)}`;
}

export function processText({ started, label, state, decision, input }: AsyncProcess): string {
  if (!started) return `not started, input ${input}`;
  return decision === undefined ? (label ?? format(state, 60)) : `decided ${decision}`;
}

export function memoryText({ memory }: Configuration): string {
  return Object.entries(memory)
    .map(([name, value]) => `${name} = ${format(value, MESSAGE_CHARACTERS)}`)
    .join(", ");
}

export function configurationText(configuration: Configuration): string {
  const { processes, inTransit } = configuration;
  const mail = inTransit.map(
    ({ from, to, message }) => `p${from} → p${to}: ${format(message, MESSAGE_CHARACTERS)}`,
  );
  const parts = [
    ...processes.map((process) => `p${process.id}: ${processText(process)}`),
    memoryText(configuration),
  ];
  return truncate([...parts, ...mail].filter(Boolean).join("; "), 400);
}

/** What happens in a step, without what comes of it. */
export function stepText(step: AsyncStep): string {
  if (typeof step === "number") return `p${step} takes a step`;
  const { kind, from, to } = step;
  const message = format(step.message, MESSAGE_CHARACTERS);
  switch (kind) {
    case undefined:
      return `p${to} gets ${message} from p${from}`;
    case "duplicate":
      return `p${to} gets a copy of ${message} from p${from}`;
    case "lose":
      return `${message} from p${from} to p${to} is lost`;
    case "timer":
      return `p${to}'s timer ${message} fires`;
    case "suspect":
    case "trust":
      return `p${to} ${kind}s p${from}`;
    case "restart":
      return `p${to} restarts`;
    case "crash":
      return `p${to} crashes`;
    case "partition":
      return `a partition cuts off ${processNames(step.message as number[])}`;
    case "heal":
      return "the partition heals";
  }
}

export function eventText(event: AsyncEvent, n: number): string {
  const { history = [], sent, decides } = event;
  return [
    causeText(event),
    ...history.map(operationText),
    ...(decides === undefined ? [] : [`decides ${decides}`]),
    ...(sent.length === 0 ? [] : [`sends ${sentText(sent, n)}`]),
  ].join(", ");
}

function causeText({ step, action, invocation, response }: AsyncEvent): string {
  if (typeof step !== "number") return stepText(step);
  if (!invocation)
    return `p${step} ${action === "start" ? "starts" : action === "timeout" ? "times out" : "does nothing"}`;
  const result = response === undefined ? "" : ` → ${format(response, MESSAGE_CHARACTERS)}`;
  return `p${step} does ${invocationText(invocation)}${result}`;
}

function operationText(event: OperationEvent): string {
  if ("invoke" in event) return `invokes ${callText(event.invoke)}`;
  return event.respond === undefined ? "responds" : `responds ${format(event.respond, MESSAGE_CHARACTERS)}`;
}

/** Steps as the source code of a list. */
export function scheduleCode(steps: readonly AsyncStep[]): string {
  const codeOf = (step: AsyncStep): string => {
    if (typeof step === "number" || !step.kind) return literal(step);
    const { kind, from, to, message } = step;
    const envelope = [{ from, to, message }];
    const parameters = {
      ...{ timer: [to, message], suspect: [to, from], trust: [to, from], restart: [to], crash: [to] },
      ...{ duplicate: envelope, lose: envelope, partition: [message], heal: [] },
    };
    return `scripted.${kind}(${parameters[kind].map(literal).join(", ")})`;
  };
  return `[${steps.map(codeOf).join(", ")}]`;
}

function sentText(sent: readonly Envelope[], n: number): string {
  const groups = new Map<string, Envelope[]>();
  for (const envelope of sent) remember(groups, keyOf(envelope.message), () => []).push(envelope);
  const phrases = [...groups.values()].map((group) => {
    const receivers = group.map(({ to }) => to);
    const whom = receivers.length === n && new Set(receivers).size === n ? "all" : processNames(receivers);
    return `${format(group[0].message, MESSAGE_CHARACTERS)} to ${whom}`;
  });
  return phrases.join("; ");
}
