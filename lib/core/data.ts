/**
 * Plain data: primitives, arrays, Sets, Maps and object literals, as a tree.
 * Order is kept everywhere, because code can observe it: `[...set][0]` tells {0, 1} from {1, 0}.
 */

export class NotPlainData extends Error {
  /** For the author of the function that made the value. */
  get advice(): string {
    return `it made ${this.message}, which is not plain data. Use primitives, arrays, Sets, Maps and object literals.`;
  }
}

export type Shape = "primitive" | "array" | "set" | "map" | "object";

const MAX_DEPTH = 500;

/** Throws `NotPlainData` for anything else. The depth is what catches a value that contains itself. */
export function shapeOf(value: unknown, depth = 0): Shape {
  if (typeof value === "function" || typeof value === "symbol") throw new NotPlainData(`a ${typeof value}`);
  if (typeof value !== "object" || value === null) return "primitive";
  if (depth > MAX_DEPTH) throw new NotPlainData(`a cycle, or more than ${MAX_DEPTH} levels of nesting`);
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return "object";
  if (prototype === Set.prototype) return "set";
  if (prototype === Array.prototype) return "array";
  if (prototype === Map.prototype) return "map";
  throw new NotPlainData(`an instance of ${value.constructor.name || "a class"}`);
}

/** A deep copy in which every primitive but the keys of Maps and objects has passed through `change`. */
export function mapLeaves<T>(value: T, change: (leaf: unknown) => unknown): T {
  return rebuild(value, change, 0) as T;
}

const unchanged = (leaf: unknown): unknown => leaf;

/** A deep copy that shares nothing with the original. */
export function copy<T>(value: T): T {
  return rebuild(value, unchanged, 0) as T;
}

function rebuild(value: unknown, change: (leaf: unknown) => unknown, depth: number): unknown {
  switch (shapeOf(value, depth)) {
    case "primitive":
      return change(value);
    case "array":
      return (value as unknown[]).map((item) => rebuild(item, change, depth + 1));
    case "set": {
      const result = new Set();
      for (const item of value as Set<unknown>) result.add(rebuild(item, change, depth + 1));
      return result;
    }
    case "map": {
      const result = new Map();
      for (const [key, item] of value as Map<unknown, unknown>) {
        result.set(rebuild(key, unchanged, depth + 1), rebuild(item, change, depth + 1));
      }
      return result;
    }
    case "object": {
      // Spreading first keeps a key named __proto__ an ordinary key.
      const result = { ...(value as Record<string, unknown>) };
      for (const key in result) result[key] = rebuild(result[key], change, depth + 1);
      return result;
    }
  }
}

/** A string that two values share exactly when no code can tell their copies apart. */
export function keyOf(value: unknown, depth = 0): string {
  let key = "";
  switch (shapeOf(value, depth)) {
    case "primitive":
      if (typeof value === "string") return `${value.length}"${value}`;
      if (typeof value === "bigint") return `${value}n`;
      return Object.is(value, -0) ? "-0" : String(value);
    case "array": {
      const items = value as unknown[];
      for (let i = 0; i < items.length; i++) key += i in items ? `${keyOf(items[i], depth + 1)},` : ",";
      return `[${key}]`;
    }
    case "set":
      for (const item of value as Set<unknown>) key += `${keyOf(item, depth + 1)},`;
      return `(${key})`;
    case "map":
      for (const [name, item] of value as Map<unknown, unknown>) {
        key += `${keyOf(name, depth + 1)}:${keyOf(item, depth + 1)},`;
      }
      return `<${key}>`;
    case "object": {
      const fields = value as Record<string, unknown>;
      for (const name in fields) key += `${name.length}"${name}:${keyOf(fields[name], depth + 1)},`;
      return `{${key}}`;
    }
  }
}

/** What a value directly contains. A Map's keys count; an object's field names do not. */
export function partsOf(value: unknown): unknown[] {
  switch (shapeOf(value)) {
    case "primitive":
      return [];
    case "set":
      return [...(value as Set<unknown>)];
    case "map": {
      // Several times quicker than `flat`.
      const parts: unknown[] = [];
      for (const [key, item] of value as Map<unknown, unknown>) parts.push(key, item);
      return parts;
    }
    case "array":
    case "object":
      return Object.values(value as object);
  }
}

/** Whether two values are equal as mathematics sees them: the order within Sets, Maps and objects is ignored. */
export function sameData(a: unknown, b: unknown): boolean {
  return unorderedKey(a) === unorderedKey(b);
}

function unorderedKey(value: unknown, depth = 0): string {
  const shape = shapeOf(value, depth);
  if (shape === "primitive") return keyOf(value === 0 ? 0 : value);
  const items = shape === "object" ? Object.entries(value as object) : [...(value as Iterable<unknown>)];
  const keys = items.map((item) => unorderedKey(item, depth + 1));
  return `${shape}(${(shape === "array" ? keys : keys.sort()).join()})`;
}
