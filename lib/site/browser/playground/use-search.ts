import { useEffect, useState } from "preact/hooks";
import { addressOf } from "./address.js";
import type { Report } from "./find-violation.js";
import type { Scenario } from "./scenario.js";

/** Filled in by the bundler. */
declare const SEARCH_WORKER_SOURCE: string;

const WORKER_URL = URL.createObjectURL(new Blob([SEARCH_WORKER_SOURCE], { type: "text/javascript" }));

interface Search {
  /** Only ever about the scenario on show. */
  report: Report | undefined;
  start: () => void;
  stop: () => void;
}

/** Searches on another thread. A change of scenario stops the search, whose answer would be to an old question. */
export function useSearch(scenario: Scenario, onFound: (found: Scenario) => void): Search {
  const address = addressOf(scenario);
  const [latest, setLatest] = useState<{ about: string; report: Report }>();
  const report = latest?.about === address ? latest.report : undefined;
  const isSearching = report?.state === "searching";

  useEffect(() => {
    if (!isSearching) return undefined;
    const worker = new Worker(WORKER_URL);
    worker.onmessage = ({ data }: MessageEvent<Report>) => {
      if (data.found) onFound(data.found);
      setLatest({ about: addressOf(data.found ?? scenario), report: data });
    };
    worker.onerror = () => {
      setLatest({
        about: address,
        report: { state: "failed", text: "The browser could not run the search." },
      });
    };
    worker.postMessage(scenario);
    return () => {
      worker.terminate();
      setLatest((last) => (last?.report.state === "searching" ? undefined : last));
    };
  }, [isSearching, address]);

  const say = (state: Report["state"], text: string) => (): void => {
    setLatest({ about: address, report: { state, text } });
  };
  return {
    report,
    start: say("searching", "Searching…"),
    stop: say("inconclusive", "Inconclusive: you stopped the search before it had tried everything."),
  };
}
