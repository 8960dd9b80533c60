import { InputError } from "../core/errors.js";
import { supervise } from "../host/supervise.js";
import { explainExecution } from "../rounds/explain.js";
import { run } from "../rounds/run.js";
import { DEFAULT_SECONDS } from "../search/budget.js";
import { loadAlgorithm } from "./algorithms.js";
import { EXIT } from "./exit.js";
import { divertOutput, print } from "./output.js";
import { loadCounterexample } from "./saved-counterexample.js";

export default async function replay(
  file: string,
  flags: { algorithm?: string; json?: boolean },
): Promise<number> {
  const { nameOrFile, options } = loadCounterexample(file);
  divertOutput();
  const { algorithm } = await loadAlgorithm(flags.algorithm ?? nameOrFile);
  const ifStopped = (): never => {
    throw new InputError(`${algorithm.name} was stopped before it ended. Is there an endless loop?`);
  };
  const execution = supervise(() => run(algorithm, options), {
    seconds: DEFAULT_SECONDS,
    interruptible: true,
    ifStopped,
  });

  const { violations, decisions } = execution;
  const recurs = violations.length > 0;
  const explanation = explainExecution(execution);
  if (flags.json)
    print(JSON.stringify({ recurs, property: violations.at(0)?.property, decisions, explanation }));
  else
    print(
      recurs
        ? explanation
        : `${explanation}\nThe violation does not recur in this execution. Use check to try all the others.`,
    );
  return recurs ? EXIT.violated : EXIT.success;
}
