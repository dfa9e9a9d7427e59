import { limitInBytes, limits, tooDeep, tooLarge, unreadable } from "./textFile";
import type { Value } from "./tree";

/** What a parser made of a file, with text for every scalar, within the limits, and with each alias written out. */
export function plainData(file: string, parsed: unknown, finish = (scalar: string): string => scalar): Value {
  let values = 0;
  let characters = 0;
  const copy = (value: unknown, depth: number): Value | undefined => {
    if (depth > limits.depth) throw unreadable(file, `${tooDeep}, or an alias refers to itself`);
    if (typeof value === "string") characters += value.length;
    values++;
    if (values > limits.values || characters > limitInBytes) throw unreadable(file, tooLarge);
    if (value === null || value === undefined) return undefined;
    if (typeof value !== "object") return finish(String(value));
    if (Array.isArray(value)) return value.map((entry) => copy(entry, depth + 1) ?? "");
    return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, copy(field, depth + 1)]));
  };
  return copy(parsed, 0) ?? "";
}
