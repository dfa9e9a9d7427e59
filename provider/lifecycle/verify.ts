import { isBlank, textOf, type Value } from "../../sdk/core/tree";
import { atLeast } from "../../sdk/core/version";
import { isEntry, pathKey, type Difference } from "../diff/diff";
import { masked, placeOf } from "../diff/wording";
import { quote } from "../../sdk/core/text";
import type { Kind, Live } from "../kind/kind";
import { identityOf } from "../kind/pending";
import { pendingIn, type Finding } from "./assess";
import type { Run } from "./run";

// The read-back after a write must show what was planned, or the record would take a wrong value for right.

/** Zabbix trims some texts, and writes numbers in its own way. */
function isRespelt(stored: Value | undefined, sent: Value | undefined): boolean {
  if (typeof stored === "object" || typeof sent === "object") return false;
  const [a, b] = [textOf(stored).replace(/\s+/g, ""), textOf(sent).replace(/\s+/g, "")];
  return a === b || (a !== "" && b !== "" && Number(a) === Number(b));
}

/** Entries that the code has and the server lacks, where no other entry can be the same one in the server's spelling. */
function absentEntries(remaining: Difference[]): Difference[] {
  const listOf = (it: Difference): string =>
    pathKey({ ...it, path: [...it.path.slice(0, -1), { field: it.path.at(-1)!.field }] });
  const named = remaining.filter((it) => isEntry(it) && it.shapes[1].key && it.shapes[1].noun);
  return [...Map.groupBy(named, listOf).values()].flatMap((list) => {
    const absent = list.filter(({ before }) => before === undefined);
    return absent.length * 2 > list.length ? absent : [];
  });
}

function isRespeltEntry(entry: Difference, all: Difference[]): boolean {
  const isSameList = (other: Difference): boolean =>
    pathKey({ ...other, path: other.path.slice(0, -1) }) === pathKey({ ...entry, path: entry.path.slice(0, -1) });
  return all.some(
    (other) =>
      isEntry(other) &&
      (other.before === undefined) !== (entry.before === undefined) &&
      isRespelt(other.path.at(-1)!.key, entry.path.at(-1)!.key) &&
      isSameList(other),
  );
}

/** Whether the code gives a value there, as opposed to leaving it to Zabbix, which may know fields that we do not. */
const isDeclared = ({ after, shapes }: Difference): boolean => !isBlank(after) && after !== shapes[1].fallback;

function problemWith(difference: Difference, secrets: string[]): string {
  const place = placeOf(difference.path);
  const [stored, wanted] = masked(difference, secrets).map((value) =>
    quote(typeof value === "object" ? JSON.stringify(value) : textOf(value)),
  );
  if (!isEntry(difference)) {
    return `Zabbix accepted the write, but ${place} is ${stored} and not ${wanted}. Change it in Zabbix, or in the code.`;
  }
  return difference.before === undefined
    ? `Zabbix accepted the write but left out ${place}. Check it, and what it refers to.`
    : `Zabbix accepted the write but kept ${place}. Remove it in Zabbix, or declare it.`;
}

/** A value that Zabbix has stored in another form, as opposed to one that it has dropped. */
const isRewritten = (it: Difference): boolean =>
  !isEntry(it) && !isBlank(it.before) && it.before !== it.shapes[0].fallback;

/** Zabbix's converters rewrite an older file in ways that are not all foreseen. What did not change at all is sure. */
function wrongAfterConversion(
  { situation, drift, edits }: Finding,
  planned: Difference[],
  remaining: Difference[],
): Difference[] {
  const unchanged = new Set(planned.map(identityOf));
  const announced = new Set(situation === "recorded" ? [...drift, ...edits].map(pathKey) : []);
  const untouched = remaining.filter((it) => unchanged.has(identityOf(it)) && announced.has(pathKey(it)));
  return [...absentEntries(remaining), ...untouched];
}

function wrongIn(planned: Difference[], remaining: Difference[]): Difference[] {
  const places = new Set(planned.map(pathKey));
  return remaining
    .filter((it) => places.has(pathKey(it)) || isDeclared(it))
    .filter((it) => !(isEntry(it) && isRespeltEntry(it, remaining)));
}

/**
 * What is wrong with the object that a write has left. `planned` has the differences that it was to remove, and is absent
 * for a new object. What an import of a new one rewrites is only a warning: a file then ends as Zabbix's own import has it.
 */
export function verify(
  run: Run,
  kind: Kind,
  finding: Finding,
  planned: Difference[] | undefined,
  live: Live,
  secrets: string[],
): { problems: string[]; warnings: string[] } {
  const { spec } = finding.change;
  const remaining = pendingIn(run, kind, finding.change, live).filter(
    (it) => it.shapes[1].secrecy !== "writeOnly" && !isRespelt(it.before, it.after),
  );
  const format = textOf(spec.body.format ?? spec.options?.format) || run.api.version;
  const wrong = atLeast(format, run.api.version)
    ? wrongIn(planned ?? [], remaining)
    : wrongAfterConversion(finding, planned ?? [], remaining);
  const isTolerated = (it: Difference): boolean => !planned && "format" in spec.body && isRewritten(it);
  const worded = (list: Difference[]): string[] => [...new Set(list.map((it) => problemWith(it, secrets)))];
  return { problems: worded(wrong.filter((it) => !isTolerated(it))), warnings: worded(wrong.filter(isTolerated)) };
}
