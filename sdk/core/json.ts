import { plainData } from "./plainData";
import { lineAt, tooDeep, unreadable } from "./textFile";
import type { Value } from "./tree";

export const isJson = (file: string, text: string): boolean =>
  /\.json$/i.test(file) || (!/\.ya?ml$/i.test(file) && /^\s*\{/.test(text));

export function parseJson(file: string, text: string): Value {
  const spelling = (_: string, value: unknown, context?: { source?: string }): unknown =>
    typeof value === "number" || typeof value === "boolean" ? (context?.source ?? String(value)) : value;
  let parsed: unknown;
  try {
    parsed = JSON.parse(text, spelling);
  } catch (error) {
    if (error instanceof RangeError) throw unreadable(file, tooDeep);
    // The rest of the message quotes the file, which may hold a secret.
    const cause = (error as Error).message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*|^".*/s, "");
    throw unreadable(file, `it is not valid JSON: ${cause || "Unexpected text"}`, lineAt(text, jsonErrorOffset(text)));
  }
  return plainData(file, parsed);
}

/** Node gives no position for some errors, so this looks for the longest start of the text that has none. */
function jsonErrorOffset(text: string): number {
  let [sound, broken] = [0, text.length + 1];
  while (broken - sound > 1) {
    const length = (sound + broken) >> 1;
    try {
      JSON.parse(text.slice(0, length));
      sound = length;
    } catch (error) {
      const { message } = error as Error;
      const position = /at position (\d+)/.exec(message)?.[1];
      if (position !== undefined && Number(position) < length) return Number(position);
      if (position !== undefined || message.startsWith("Unexpected end")) sound = length;
      else broken = length;
    }
  }
  return sound;
}
