// Holds each changed row against what was announced.
import { overlaps, stepsNamed, type Announcement, type Line, type Warning } from "./announcement.ts";
import { fieldsOf, inheritedFrom, isDetail, isVoided, shown, type Place, type Places, type Step } from "./places.ts";
import { isDeclared } from "./program.ts";
import { changesBetween, flags, type Change, type Row, type Snapshot } from "./snapshot.ts";

/** One run, as the database saw it. */
export interface Evidence {
  before: Snapshot;
  after: Snapshot;
  places: Places;
}

/** The effects that speak of rows. The others speak of history and problems, and excuse no row. */
const effectsOnRows = ["TUNING_REPLACED", "OTHERS_CHANGED", "OTHERS_DELETED", "ACCESS_WIDENED", "ACTION_CHANGED"];

/** What changes in a copy that becomes its host's own. */
const cutByUnlinking = ["templateid", "uuid", "valuemapid"];

/** Entries that a warning may leave unnamed, by naming what they belong to. */
const namedByTheirOwner = [
  "hosts_templates",
  "hosts_groups",
  "users_groups",
  "media",
  "userdirectory_media",
  "httpstep",
];

const rowOf = ({ before, after }: Change): Row => (before ?? after)!;

/** The switches that come and go with the resource `Saml`, among the server's settings. */
const isSamlSwitch = ({ table, column }: Change): boolean =>
  table === "config" && /^saml_(auth_enabled|jit_status)$/.test(column!);

function placesOf(change: Change, { before, places }: Evidence): Place[] {
  if (isSamlSwitch(change)) return [{ steps: [{ field: "Saml" }] }];
  const found = places.of(change.table, before.idOf(change.table, rowOf(change)));
  if (change.table !== "hosts" || !change.column?.startsWith("ipmi_")) return found;
  // A discovered host gets the IPMI settings of the host that discovers it.
  return found.map(({ steps, via }) => ({ steps: steps.slice(0, 1), via }));
}

/** Whether a line names this change at this place. */
function names(line: Line, change: Change, { steps, via, isLink }: Place): boolean {
  const { table, before, after, column } = change;
  if (table === "httpstep" && column === "no")
    return line.status !== "DIFF" && overlaps(line, [...steps.slice(0, -1), { field: "steps" }]);
  // The UUIDs in a template are derived from its name.
  if (column === "uuid" && !via && line.path.length === 2 && overlaps(line, [steps[0]!, { field: "template" }]))
    return true;
  if (line.path[1]?.field === "overrides")
    return column === "status" && !via && overlaps(line, steps.toSpliced(1, 0, { field: "overrides" }));
  if (!overlaps(line, steps)) return false;
  if (isSamlSwitch(change)) return line.path.length === 1;
  const isInside = line.path.length > steps.length;

  // A link brings or takes whole objects; when it takes over objects that were there, it may set anything in them.
  if (isLink) return line.status === "MISS" || !after || cutByUnlinking.includes(column!);
  if (via === "inheritance" && cutByUnlinking.includes(column!) && line.status === "EXTRA" && line.path.length === 1)
    return true;
  if (isDetail(table)) {
    const isWithNewOrGoneObject = line.status !== "DIFF" && steps[line.path.length - 1]?.object !== undefined;
    return !isWithNewOrGoneObject || (line.status === "MISS" ? !before : !after);
  }
  if (!column) return !isInside && line.status === (after ? "MISS" : "EXTRA");
  // An entry that is shown as replaced by one with another key may keep its row.
  if (!isInside) return line.path.length === steps.length && steps.at(-1)!.keys?.length === 2;
  return fieldsOf(table, column, before!, after!).some((field) => overlaps(line, [...steps, { field }]));
}

/** Whether the column held the host's own value, in place of its template's. */
function wasTuned({ table, before, after, column }: Change, at: Snapshot): boolean {
  if (!column || column in at.schema[table]!.references || /^(uuid|(recovery_)?expression)$/.test(column)) return false;
  if (isVoided(table, column, after!)) return false;
  const original = inheritedFrom(table, before!, at);
  return original !== undefined && original[column] !== before![column];
}

const isGone = ({ object }: Step, after: Snapshot): boolean => !after.row(object!.table, object!.id);

const objectAt = ({ steps }: Place): Step | undefined =>
  steps.findLast(({ object }) => object && !namedByTheirOwner.includes(object.table));

/** Whether a warning names the object that the row is part of, or a deleted object that the row went with. */
function warnsOf(warning: Warning, change: Change, place: Place, after: Snapshot): boolean {
  if (!effectsOnRows.includes(warning.effect) || place.isLink) return false;
  return stepsNamed(warning, place).some((step) => step === objectAt(place) || (isGone(step, after) && !change.after));
}

/** Only a refusal will do for the loss of what another team has made, unless it is a graph, which holds nothing. */
function needsRefusal(place: Place, { before, after }: Evidence): boolean {
  const step = objectAt(place);
  if (!step) return false;
  const { table, id } = step.object!;
  if (place.via || !isGone(step, after) || isDeclared(place.steps[0]!.keys![0]!)) return false;
  return table !== "graphs" && before.row(table, id)!.flags !== flags.discovered;
}

/** The details that were deleted and made again as they were, but for their ids. */
function renumbered(changes: Change[], { before }: Evidence): Set<Change> {
  const contentOf = (change: Change): string => {
    const { key } = before.schema[change.table]!;
    return JSON.stringify([change.table, Object.entries(rowOf(change)).filter(([column]) => !key.includes(column))]);
  };
  const alike = Map.groupBy(
    changes.filter(({ table, column }) => isDetail(table) && !column),
    contentOf,
  );
  return new Set([...alike.values()].filter((list) => list.filter((it) => it.after).length * 2 === list.length).flat());
}

function describe(change: Change, evidence: Evidence): string {
  const { table, before, after, column } = change;
  const [place] = placesOf(change, evidence);
  const where = place ? ` at ${shown(place)}` : "";
  if (column)
    return `${table}.${column}${where}: ${JSON.stringify(before![column])} => ${JSON.stringify(after![column])}`;
  const content = isDetail(table) || !place ? `: ${JSON.stringify(rowOf(change))}` : "";
  return `${table} row ${after ? "added" : "deleted"}${where}${content}`;
}

const nameColumns = /^(host|key_|name|username)$/;

/** Old and new names of what was renamed. A line that merely follows one, in an expression say, changes no row. */
const renamings = (changes: Change[]): string[] =>
  changes
    .filter(({ table, column = "" }) => nameColumns.test(column) || (table === "triggers" && column === "description"))
    .flatMap(({ before, after, column }) => [before![column!], after![column!]]);

export interface RowVerdict {
  changed: number;
  unannounced: string[];
  /** What was announced and did not happen. */
  unfulfilled: string[];
}

export function judgeRows({ lines, warnings }: Announcement, evidence: Evidence): RowVerdict {
  const changes = changesBetween(evidence.before, evidence.after);
  const onlyRenumbered = renumbered(changes, evidence);
  const fulfilled = new Set<Line | Warning>();

  function isAnnounced(change: Change): boolean {
    const places = placesOf(change, evidence);
    if (onlyRenumbered.has(change)) {
      if (places.some(({ via }) => via === "discovery")) return true;
      const lists = places.map(({ steps }) => [...steps.slice(0, -1), { field: steps.at(-1)!.field }]);
      return lines.some((line) => lists.some((list) => overlaps(line, list)));
    }
    const tuned = wasTuned(change, evidence.before);
    const naming = (among: Place[]): Line[] =>
      lines.filter((line) => among.some((place) => names(line, change, place)));
    const warned = warnings.filter((warning) =>
      places.some((place) => warnsOf(warning, change, place, evidence.after)),
    );
    for (const it of [...naming(places), ...warned]) fulfilled.add(it);
    // An object that is deleted with a warning, and made again, has its new values from the start.
    if (!change.before && warned.length > 0) {
      for (const line of lines) if (places.some(({ steps }) => overlaps(line, steps))) fulfilled.add(line);
    }
    // What discovery adds follows from prototypes, which are judged themselves.
    if (!change.before && places.some(({ via }) => via === "discovery")) return true;
    // That a template's field changes does not tell a host's operator that his own value goes.
    if (naming(places.filter(({ via }) => !(tuned && via === "inheritance"))).length > 0) return true;
    const isSerious = places.some((place) => needsRefusal(place, evidence));
    return warned.some(({ effect }) => effect === "OTHERS_DELETED" || !isSerious);
  }

  const unannounced = changes.filter((change) => !isAnnounced(change)).map((change) => describe(change, evidence));
  const renamed = renamings(changes);
  const followsRenaming = ({ path, text }: Line): boolean =>
    renamed.some((name) => text.replace(JSON.stringify(path[0]!.key), "").includes(name));
  const promised = [
    ...lines.filter((line) => !followsRenaming(line)),
    ...warnings.filter(({ effect }) => effectsOnRows.includes(effect)),
  ];
  const unfulfilled = promised.filter((it) => !fulfilled.has(it)).map(({ text }) => text);
  return { changed: changes.length, unannounced, unfulfilled };
}
