// Compares named calls with what release 0.1.0 gave. A result may gain fields, but may not change or lose one.
// RECORD_RELEASED=1 records the calls that have no record yet. It never replaces one.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";

export const FIXTURES = join(import.meta.dirname, "../fixtures/released");

/** A field with more characters than this is recorded as a digest. */
const LONGEST = 400;

const isRecord = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const mapValues = (record, change) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));

/** As JSON, keeping what JSON would lose. */
function plain(value) {
  if (value === undefined) return "(undefined)";
  if (value instanceof Set) return ["(Set)", ...[...value].map(plain)];
  if (value instanceof Map) return ["(Map)", ...[...value].map(plain)];
  if (Array.isArray(value)) return Array.from(value, plain);
  if (isRecord(value)) return mapValues(value, plain);
  return typeof value === "number" && !Number.isFinite(value) ? `(${value})` : value;
}

/** The tree of the names of all fields. The elements of a list share one tree. */
function fieldsOf(value, fields = {}) {
  if (Array.isArray(value)) for (const item of value) fieldsOf(item, fields);
  else if (isRecord(value)) for (const key of Object.keys(value)) fieldsOf(value[key], (fields[key] ??= {}));
  return fields;
}

/** Reads only these fields, so that a new one does not change a digest. */
function digestOf(value, fields) {
  const only = (part, names) => {
    if (part instanceof Set || part instanceof Map) return only(plain(part), names);
    if (Array.isArray(part)) return part.map((item) => only(item, names));
    return isRecord(part) ? mapValues(names, (inner, key) => only(part[key], inner)) : plain(part);
  };
  return createHash("sha256")
    .update(JSON.stringify(only(value, fields)))
    .digest("hex")
    .slice(0, 12);
}

function recordOf(result, whole: boolean) {
  const shorten = (value) => {
    if (whole || JSON.stringify(value).length <= LONGEST) return value;
    if (isRecord(value)) return mapValues(value, shorten);
    const fields = fieldsOf(value);
    return { digest: digestOf(value, fields), length: value.length, fields };
  };
  return shorten(plain(result));
}

/** The part of a result that a record speaks of, in the record's form. */
function seenAs(record, value) {
  if (record?.digest) return { ...record, digest: digestOf(value, record.fields), length: value?.length };
  if (value instanceof Set || value instanceof Map) return seenAs(record, plain(value));
  if (isRecord(record) && isRecord(value)) return mapValues(record, (part, key) => seenAs(part, value[key]));
  if (Array.isArray(record) && Array.isArray(value)) return value.map((item, at) => seenAs(record[at], item));
  return plain(value);
}

/**
 * One test for each call, against `<file>.json`. A call whose name ends in "in full" is recorded without digests,
 * so it is the first to read when several fail.
 */
export function pin(file: string, calls: Record<string, () => unknown>) {
  const path = join(FIXTURES, `${file}.json`);
  const records = existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
  const recording = process.env.RECORD_RELEASED === "1";

  for (const [name, call] of Object.entries(calls)) {
    test(name, () => {
      const result = call();
      if (recording) records[name] ??= recordOf(result, name.endsWith("in full"));
      expect(seenAs(records[name], result)).toEqual(records[name]);
    });
  }
  test("every record has its call", () => {
    expect(Object.keys(records).filter((name) => !(name in calls))).toEqual([]);
  });
  afterAll(() => {
    if (!recording) return;
    const lines = Object.entries(records).map((entry) =>
      entry.map((part) => JSON.stringify(part)).join(": "),
    );
    writeFileSync(path, `{\n${lines.join(",\n")}\n}\n`);
  });
}
