// For exercises in which the student writes a synchronous algorithm.
import { explain, run } from "consensus-lab";
import type { Algorithm, Execution, Property, RunOptions } from "consensus-lab";
import type { Failure } from "consensus-lab/course";

/** As `refute`, with one chosen execution in place of a search. `complaint` may find a fault that no property names. */
export function refuteByRun<State>(
  answer: Algorithm<State>,
  { mostRounds, ...options }: RunOptions<State> & { f: number; mostRounds: number },
  complaint?: (execution: Execution) => string | undefined,
): Failure | undefined {
  const [n, f] = [options.inputs.length, options.f];
  const rounds = answer.rounds({ n, f });
  if (rounds > mostRounds)
    return { message: `With n = ${n}, f = ${f} it asks for ${rounds} rounds, and may take ${mostRounds}.` };
  const execution = run({ ...answer, bits: undefined }, options);
  const message = execution.violations.length > 0 ? explain(execution) : complaint?.(execution);
  return message === undefined ? undefined : { message, execution };
}

/** In the whole run, no process sends more to the others than this many broadcasts would. */
export function atMostBroadcasts(broadcasts: number): Property {
  return {
    name: "the bound on messages",
    holds: ({ n, processes }) => processes.every(({ messages }) => messages <= broadcasts * (n - 1)),
    explain({ n, processes }) {
      const [{ id, messages }] = [...processes].sort((a, b) => b.messages - a.messages);
      return `p${id} sends ${messages} messages to others, and may send ${broadcasts * (n - 1)}.`;
    },
  };
}
