import { resolve } from "node:path";
import { release as releaseTo } from "../course/handout/release.js";
import { staleNotebooks } from "../course/handout/stale.js";
import { parseWeeks } from "../course/handout/weeks.js";
import { courseRoot } from "../host/package.js";
import { describeDelivery } from "./delivery.js";
import { EXIT } from "./exit.js";

export default function release(folder: string, { weeks }: { weeks?: string }): number {
  const root = courseRoot();
  const delivery = releaseTo(root, resolve(folder), weeks === undefined ? undefined : parseWeeks(weeks));
  console.log(describeDelivery(delivery, folder));
  if (delivery.notes.length > 0)
    console.log("This folder has been worked in, so do not hand it out. For that, release to a new folder.");
  for (const warning of staleNotebooks(root, delivery.weeks)) console.log(warning);
  return EXIT.success;
}
