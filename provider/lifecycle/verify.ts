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

/** What is wrong with the object that a write has left. `planned` has the differences that it was to remove. */
export function unconfirmed(
  run: Run,
  kind: Kind,
  finding: Finding,
  planned: Difference[],
  live: Live,
  secrets: string[],
): string[] {
  const { change, drift, edits } = finding;
  const remaining = pendingIn(run, kind, change, live).filter(
    (it) => it.shapes[1].secrecy !== "writeOnly" && !isRespelt(it.before, it.after),
  );
  const plannedPlaces = new Set(planned.map(pathKey));
  const { format = run.api.version } = { ...change.spec.options, ...change.spec.body };
  let wrong: Difference[];
  if (atLeast(textOf(format), run.api.version)) {
    wrong = remaining
      .filter((it) => plannedPlaces.has(pathKey(it)) || isDeclared(it))
      .filter((it) => !(isEntry(it) && isRespeltEntry(it, remaining)));
  } else {
    // Zabbix's converters rewrite an older file in ways that are not all foreseen. What did not change at all is sure.
    const unchanged = new Set(planned.map(identityOf));
    const announced = new Set(finding.situation === "recorded" ? [...drift, ...edits].map(pathKey) : []);
    wrong = [
      ...absentEntries(remaining),
      ...remaining.filter((it) => unchanged.has(identityOf(it)) && announced.has(pathKey(it))),
    ];
  }
  return [...new Set(wrong.map((it) => problemWith(it, secrets)))];
}
