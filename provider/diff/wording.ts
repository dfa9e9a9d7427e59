import { hidden, isMacroOnly, mask } from "../../sdk/core/secrecy";
import { mapScalars } from "../../sdk/core/shape";
import { inert, quote } from "../../sdk/core/text";
import { isTree, textOf, type Value } from "../../sdk/core/tree";
import { isEntry, type Difference, type Step } from "./diff";

/** Which two sides a difference is between: record and server, old and new code, or server and code. */
export type Sides = "drift" | "edit" | "takeover";

const longest = 100;

const word = (text: string): string => (/^[^\s"]+$/.test(text) ? inert(text) : quote(text));

export function placeOf(path: Step[]): string {
  const steps = path.map(({ field, key, noun }) =>
    key === undefined ? word(field) : `${noun ?? field} ${word(String(key))}`,
  );
  return steps.join(" ");
}

/** Both values of a difference, fit to be shown. If either is secret, so is the other. */
export function masked(
  { before, after, shapes }: Difference,
  secrets: string[],
): [Value | undefined, Value | undefined] {
  const isSecret = (text: string, secrecy: string | undefined): boolean =>
    (secrecy !== undefined && !isMacroOnly(text)) ||
    (secrecy === "writeOnly" && text !== "") ||
    mask(text, secrets) !== text;
  if (typeof before !== "object" && typeof after !== "object") {
    const hide = [before, after].some((value) => shapes.some(({ secrecy }) => isSecret(textOf(value), secrecy)));
    return hide ? [before === undefined ? before : hidden, after === undefined ? after : hidden] : [before, after];
  }
  const inside = (value: Value | undefined, side: 0 | 1): Value | undefined =>
    value === undefined
      ? undefined
      : mapScalars(value, shapes[side], (scalar, { secrecy }) => (isSecret(String(scalar), secrecy) ? hidden : scalar));
  return [inside(before, 0), inside(after, 1)];
}

/** Two values for one line. Of long ones, the part around their first difference. */
function excerpts(...values: [Value | undefined, Value | undefined]): [string, string] {
  const texts = values.map((value) =>
    typeof value === "object" ? JSON.stringify(value) : textOf(value).replaceAll("\r\n", "\n"),
  );
  const [a = "", b = ""] = texts;
  let common = 0;
  while (common < a.length && a[common] === b[common]) common++;
  const start = Math.max(a.length, b.length) > longest ? Math.max(0, common - longest / 4) : 0;
  const cut = (text: string): string =>
    text === ""
      ? "(empty)"
      : word(`${start > 0 ? "…" : ""}${text.slice(start, start + longest)}${text.length > start + longest ? "…" : ""}`);
  return [cut(a), cut(b)];
}

/** What an entry's key leaves unsaid, when that is short: a macro's value, an unnamed step's fields. */
function gist(entry: Value, { key }: Step): string {
  const told = isTree(entry) && typeof key !== "number" ? (entry.value ?? entry.permission ?? entry.status) : entry;
  if (told === undefined || told === "" || String(key).includes(textOf(told) || "\0")) return "";
  const text = typeof told === "object" ? inert(JSON.stringify(told).replaceAll('"', "")) : word(String(told));
  return ` (${text.length > longest ? `${text.slice(0, longest)}…` : text})`;
}

export function lineOf(difference: Difference, sides: Sides, secrets: string[]): string {
  const place = placeOf(difference.path);
  const [before, after] = masked(difference, secrets);
  const { consequence } = difference;
  if (!isEntry(difference)) {
    const [old, next] = excerpts(before, after);
    const texts = {
      drift: before === hidden ? "a secret value was changed on the server" : `${next} on the server, ${old} in code`,
      edit: before === hidden ? "a secret value changes" : `${old} => ${next}`,
      takeover: before === hidden ? "a secret value is sent" : `${old} on the server, ${next} in code`,
    };
    return `~ ${place}: ${texts[sides]}${consequence ? `; ${consequence}` : ""}`;
  }
  const deleted = consequence ?? (difference.shapes[1].history ? "up deletes it" : "up removes it");
  const entry = place + gist((before ?? after)!, difference.path.at(-1)!);
  const extra = `+ ${entry}: only on the server; ${deleted}`;
  const missing = `- ${entry}: missing on the server${consequence ? `; ${consequence}` : ""}`;
  if (sides === "edit")
    return after === undefined ? `- ${entry}: no longer in code; ${deleted}` : `+ ${entry}: new in code`;
  return (sides === "drift" ? before : after) === undefined ? extra : missing;
}
