import { findViolation, type Report } from "./find-violation.js";
import type { Scenario } from "./scenario.js";

function send(report: Report): void {
  postMessage(report);
}

addEventListener("message", ({ data: scenario }: MessageEvent<Scenario>) => {
  send(
    findViolation(scenario, ({ seconds, activity }) => {
      send({ state: "searching", text: `Searching for ${Math.round(seconds)} s: ${activity}` });
    }),
  );
});
