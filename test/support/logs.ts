export const CLOCK_FIRST = String.raw`(?<host>\S*) (?<clock>{.*})\n(?<event>.*)`;
export const EVENT_FIRST = String.raw`(?<event>.*)\n(?<host>\S*) (?<clock>{.*})`;

/** a2 sends to b2. The concurrent pairs are a1 and a2 with b1, and a3 with b1 and b2. */
export const RECORDS = [
  ['a {"a":1}', "café"],
  ['b {"b":1}', "boot"],
  ['a {"a":2}', "send"],
  ['b {"a":2, "b":2}', "receive"],
  ['a {"a":3}', "stop"],
];
export const clockFirst = (records = RECORDS) =>
  records.map(([clock, text]) => `${clock}\n${text}\n`).join("");
export const eventFirst = (records = RECORDS) =>
  records.map(([clock, text]) => `${text}\n${clock}\n`).join("");
export const SMALL = clockFirst();
