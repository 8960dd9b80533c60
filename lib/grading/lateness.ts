import { z } from "zod";
import { InputError } from "../core/errors.js";
import { count, list } from "../core/words.js";
import type { Identity } from "./intake/students.js";
import { decimal, readOwnTable } from "./table.js";

const DAY = 24 * 60 * 60 * 1000;

export interface LateOptions {
  /** The percentage taken off for each day, or part of one. */
  latePenalty?: number;
  due?: string;
  /** A table of student, submitted and extension. */
  times?: string;
}

interface Timing {
  submitted?: number;
  extensionDays: number;
}

/** Only year first is read, because 01/02 means different days to different people. A time with no zone is the machine's. */
function instantOf(text: string, place: string): number {
  const iso = text
    .trim()
    .replace(" ", "T")
    .replace(/(T\d\d:\d\d)(?!:)/, "$1:00");
  if (z.iso.datetime({ local: true, offset: true }).safeParse(iso).success) return Date.parse(iso);
  throw new InputError(
    `${place}: "${text}" is not a time that can be read safely. Write it as 2027-02-01 23:59, or 2027-02-01T23:59+01:00.`,
  );
}

/** Who is late, and what it costs. With no penalty given, nothing is taken off. */
export class Lateness {
  private readonly percentPerDay: number;
  private readonly due?: number;
  private readonly timings = new Map<string, Timing>();
  private readonly used = new Set<string>();

  constructor({ latePenalty, due, times }: LateOptions) {
    this.percentPerDay = latePenalty ?? 0;
    if (!(this.percentPerDay >= 0 && this.percentPerDay <= 100))
      throw new InputError("--late-penalty is a percentage, from 0 to 100.");
    if (latePenalty === undefined && (due ?? times) !== undefined)
      throw new InputError("--due and --times need --late-penalty.");
    if (due !== undefined && times === undefined)
      throw new InputError("--due needs --times, a table of when each student handed in.");
    if (due !== undefined) this.due = instantOf(due, "--due");
    if (times !== undefined) this.readTimes(times);
  }

  of({ student, lmsId, flaggedLate }: Identity): { percent: number; notes: string[] } {
    const name = [student, lmsId].find((candidate) => candidate !== undefined && this.timings.has(candidate));
    if (name !== undefined) this.used.add(name);
    const { submitted, extensionDays = 0 } = this.timings.get(name ?? "") ?? {};
    const timed = submitted !== undefined && this.due !== undefined;
    // The LMS's flag does not say how late, so it counts as one day.
    const behind = timed ? (submitted - (this.due ?? 0)) / DAY : Number(flaggedLate ?? false);
    const days = Math.max(0, Math.ceil(behind - extensionDays));
    const percent = Math.min(100, days * this.percentPerDay);
    const notes = [
      ...(this.due !== undefined && !timed ? ["The table of times has none for this student."] : []),
      ...(days > 0
        ? [
            `${timed ? `${count(days, "day")} late` : "Flagged late by the LMS"}: ${percent > 0 ? `${percent}% off` : "no late penalty is set"}.`,
          ]
        : []),
    ];
    return { percent, notes };
  }

  warnings(): string[] {
    const unused = [...this.timings.keys()].filter((name) => !this.used.has(name));
    return unused.length === 0
      ? []
      : [`The table of times names students with no submission here: ${list(unused)}.`];
  }

  private readTimes(path: string): void {
    const { rows, cell } = readOwnTable(path, ["student"]);
    rows.slice(1).forEach((row, index) => {
      const place = `${path}, row ${index + 2}`;
      const [student, submitted, extension] = ["student", "submitted", "extension"].map((column) =>
        cell(row, column),
      );
      const extensionDays = decimal(extension || "0");
      if (extensionDays === undefined)
        throw new InputError(`${place}: the extension "${extension}" must be a number of days.`);
      if (submitted !== "" && this.due === undefined)
        throw new InputError(`${path} has times, so give the deadline with --due.`);
      if (this.timings.has(student))
        throw new InputError(`${place}: ${student} already has a row. Keep one of them.`);
      this.timings.set(student, {
        submitted: submitted === "" ? undefined : instantOf(submitted, place),
        extensionDays,
      });
    });
  }
}
