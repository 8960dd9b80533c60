/**
 * Random runs. If every step were equally likely, all the processes would advance together, and the bugs that need one
 * of them to lag would be out of reach. So each run draws its own speeds for the processes and the links, which may differ
 * by orders of magnitude, and now and then draws them afresh.
 */
import type { Budget } from "../../checker/budget.js";
import { sampling, type SampleOptions } from "../../checker/sampling.js";
import type { SearchStrategy } from "../../checker/strategy.js";
import { range, sum } from "../../core/collections.js";
import { seeded, type Random } from "../../core/random.js";
import { requireWholeNumber } from "../../core/validate.js";
import { count } from "../../core/words.js";
import { MOST_STEPS } from "../run.js";
import { Simulator, type AsyncRun } from "../simulator.js";
import { actorOf, carriesMessage, kindOf, type AsyncStep, type Envelope } from "../steps.js";
import { shrinkSteps } from "./confirm.js";
import type { Problem } from "./problem.js";

const DEFAULT_STEPS = 1000;
/** A simulated step costs about as much as this many table look-ups. */
const STEPS_PER_STEP = 256;

export function sampledSearch(
  problem: Problem,
  options: SampleOptions & { mostSteps?: number },
  budget: Budget,
): SearchStrategy<AsyncRun, "sampled"> {
  const mostSteps = requireWholeNumber("mostSteps", options.mostSteps ?? DEFAULT_STEPS, 1, MOST_STEPS);
  return sampling(options, `of up to ${count(mostSteps, "step")}`, (seed, sample) => {
    const run = randomRun(problem, seeded(seed, sample), mostSteps, budget);
    return run.violations.length > 0 ? shrinkSteps(problem, run) : undefined;
  });
}

function randomRun(problem: Problem, random: Random, mostSteps: number, budget: Budget): AsyncRun {
  const simulator = new Simulator(problem.protocol, {
    ...problem.simulation,
    inputs: problem.starts.draw(random),
  });
  const adversary = new RandomAdversary(problem, random);
  while (simulator.events.length < mostSteps && !simulator.hasViolation) {
    budget.spend(STEPS_PER_STEP);
    for (const id of adversary.crashesAt(simulator.events.length)) simulator.crash(id);
    const choices = simulator.choices();
    let step = adversary.takeFrom(choices);
    while (step !== undefined && !simulator.takeWithinBound(step)) step = adversary.takeFrom(choices);
    if (step === undefined) break;
  }
  return simulator.finish("stopped");
}

class RandomAdversary {
  /** The fastest process or link can be 2 to this power times as fast as the slowest. */
  private readonly spread: number;
  private readonly changeRate: number;
  private readonly faultRate: number;
  private readonly timerSpeed: number;
  /** Of the processes, and then of the links, each drawn when it is first needed. */
  private speeds: (number | undefined)[] = [];
  private readonly crashTimes = new Map<number, number>();
  private readonly n: number;

  constructor(
    { system }: Problem,
    private readonly random: Random,
  ) {
    const { n, f, traitors, safety, detector } = system;
    this.n = n;
    this.spread = random.pick([0, 4, 8, 16]);
    this.changeRate = random.pick([0, 0.01, 0.05]);
    this.faultRate = random.pick([0.01, 0.05, 0.2]);
    this.timerSpeed = random.pick([0.02, 0.2, 1]);
    // To safety a crash is only a long delay. With a perfect detector it is one of the steps.
    if (safety || detector === "perfect") return;
    const loyal = random.shuffled(range(1, n).filter((id) => !traitors.includes(id)));
    for (const id of loyal.slice(0, random.between(0, f - traitors.length)))
      this.crashTimes.set(id, random.between(0, random.pick([0, 2 * n, 4 * n * n])));
  }

  crashesAt(time: number): number[] {
    return [...this.crashTimes].flatMap(([id, when]) => (when === time ? id : []));
  }

  /** Removes a step from one of the lists, and returns it. Undefined ends the run. */
  takeFrom({ enabled, faults }: ReturnType<Simulator["choices"]>): AsyncStep | undefined {
    const { random } = this;
    if (random.chance(this.changeRate)) this.speeds = [];
    if (faults.length > 0 && random.chance(enabled.length > 0 ? this.faultRate : 0.9)) {
      // The kind comes first, or the many partitions would crowd out the one restart.
      const kind = random.pick([...new Set(faults.map(kindOf))]);
      const step = random.pick(faults.filter((fault) => kindOf(fault) === kind));
      return faults.splice(faults.indexOf(step), 1)[0];
    }
    const weights = enabled.map((step) => this.speedOf(step));
    let left = random.fraction() * sum(weights);
    return enabled
      .splice(
        weights.findIndex((weight) => (left -= weight) < 0),
        1,
      )
      .at(0);
  }

  private speedOf(step: AsyncStep): number {
    const drawn = (index: number): number =>
      (this.speeds[index] ??= 2 ** (this.spread * (this.random.fraction() - 0.5)));
    const own = drawn(actorOf(step));
    if (carriesMessage(step)) return own * drawn((step as Envelope).from * (this.n + 1) + actorOf(step));
    return kindOf(step) === "timer" ? own * this.timerSpeed : own;
  }
}
