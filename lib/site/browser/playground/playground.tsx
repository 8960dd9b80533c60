import { render, type JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { count } from "../../../core/words.js";
import { explainExecution, replayCode } from "../../../rounds/explain.js";
import type { Fault, Slot } from "../../../rounds/faults.js";
import { required } from "../dom.js";
import { addressOf } from "./address.js";
import { variableOf } from "./catalogue.js";
import { Diagram } from "./diagram.js";
import { MessageTable } from "./message-table.js";
import { MoveDialog } from "./move-dialog.js";
import { allows, messageMenu, processMenu, type Menu } from "./moves.js";
import { Outcome } from "./outcome.js";
import { CHALLENGES, entryOf, objectionTo, withInputFlipped, type Scenario } from "./scenario.js";
import { Settings } from "./settings.js";
import { useScenario } from "./use-scenario.js";
import { useSearch } from "./use-search.js";

function Playground(): JSX.Element {
  const { scenario, execution, problem, go } = useScenario();
  const search = useSearch(scenario, go);
  const [menu, setMenu] = useState<Menu>();
  const [notice, setNotice] = useState<{ about: string; text: string }>();
  const isSearching = search.report?.state === "searching";
  const tell = (text: string, about = scenario): void => {
    setNotice({ about: addressOf(about), text });
  };
  // A menu's moves were made for one scenario, and the Back button can change that under it.
  useLayoutEffect(() => {
    setMenu(undefined);
  }, [scenario]);

  function make(faults: Fault[]): void {
    const objection = objectionTo({ ...scenario, faults });
    if (objection !== undefined) {
      tell(`That is not allowed: ${objection}`);
      return;
    }
    setNotice(undefined);
    go({ ...scenario, faults });
  }

  function offer(choices: Menu): void {
    const [first] = choices.moves;
    if (choices.moves.length === 0)
      tell(`Under ${scenario.failures}, nothing can be done to ${choices.title}.`);
    else if (choices.moves.length === 1 && !first.isForgery) make(first.faults);
    else setMenu(choices);
  }

  function adjust(next: Scenario): void {
    const removed = scenario.faults.length - next.faults.length;
    if (removed > 0) tell(`Removed ${count(removed, "fault")} that these settings do not allow.`, next);
    go(next);
  }

  const onMessage = (slot: Slot): void => {
    offer(messageMenu(scenario, slot));
  };
  const onProcess = (id: number, round: number): void => {
    if (round === 0) adjust(withInputFlipped(scenario, id));
    else offer(processMenu(scenario, id, round));
  };
  async function copyLink(): Promise<void> {
    go(scenario);
    try {
      await navigator.clipboard.writeText(location.href);
      tell("The link to this scenario is copied.");
    } catch {
      tell("Copy the link from the address bar: it holds the whole scenario.");
    }
  }

  return (
    <>
      {problem !== undefined && (
        <p class="problem" role="alert">
          <strong>This link cannot be opened.</strong> {problem} The first challenge is shown in its place.
        </p>
      )}
      <div class="bench">
        <div class="side">
          <Settings scenario={scenario} onChange={adjust} />
          <nav class="card challenges" aria-label="Challenges">
            <h2>Challenges</h2>
            {CHALLENGES.map((challenge) => (
              <a key={challenge.title} href={addressOf(challenge.scenario)}>
                {challenge.title}
              </a>
            ))}
          </nav>
        </div>
        <div class="stage">
          <Outcome execution={execution} />
          <section class="card" aria-label="Execution">
            <div class="toolbar">
              <button class="button primary" onClick={isSearching ? search.stop : search.start}>
                {isSearching ? "Stop the search" : "Find a violation"}
              </button>
              <button
                class="button"
                onClick={() => {
                  make([]);
                }}
              >
                Clear faults
              </button>
              <button class="button" onClick={() => void copyLink()}>
                Copy link
              </button>
            </div>
            <p class={`report ${search.report?.state ?? ""}`} aria-live={isSearching ? "off" : "polite"}>
              {search.report?.text}
            </p>
            <div class="scroller">
              <Diagram {...{ scenario, execution, onMessage, onProcess }} />
            </div>
            <Legend scenario={scenario} />
          </section>
          <MessageTable {...{ scenario, execution, onMessage }} />
          <section class="card story">
            <h2>What happened</h2>
            <pre>{explainExecution(execution)}</pre>
            <details>
              <summary>Run it in a notebook</summary>
              <pre>{replayCode(execution, variableOf(entryOf(scenario.algorithm)))}</pre>
            </details>
          </section>
        </div>
      </div>
      <p
        class="notice"
        aria-live="polite"
        onClick={() => {
          setNotice(undefined);
        }}
      >
        {notice?.about === addressOf(scenario) && notice.text}
      </p>
      {menu && (
        <MoveDialog
          menu={menu}
          onMove={make}
          onClose={() => {
            setMenu((shown) => (shown === menu ? undefined : shown));
          }}
        />
      )}
    </>
  );
}

function Legend({ scenario }: { scenario: Scenario }): JSX.Element {
  const extras = {
    forged: allows(scenario, "forge"),
    late: allows(scenario, "late"),
    early: allows(scenario, "early"),
  };
  const looks = [
    "delivered",
    "lost",
    ...Object.entries(extras).flatMap(([look, shown]) => (shown ? [look] : [])),
  ];
  const harm = extras.forged ? "drop or forge" : extras.late ? "mistime" : "lose";
  return (
    <footer class="legend">
      <p>
        Click a message to {harm} it{allows(scenario, "crash") && ", or a process to crash it in that round"}.
        Click it again to restore it. By keyboard: arrows and Enter.
      </p>
      <ul aria-label="Legend">
        {looks.map((look) => (
          <li key={look}>
            <svg class={`message ${look}`} viewBox="0 -4 30 8" aria-hidden="true">
              <line class="shaft" x2={30} />
            </svg>
            {look}
          </li>
        ))}
        {extras.forged && (
          <li>
            <svg class="message silent" viewBox="0 -6 30 12" aria-hidden="true">
              <circle cx={23} r={5} />
            </svg>
            no arrow: nothing sent
          </li>
        )}
      </ul>
    </footer>
  );
}

render(<Playground />, required("#playground"));
