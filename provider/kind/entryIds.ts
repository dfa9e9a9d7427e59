// Zabbix takes a list's entry without an id for a new one, and deletes the old one with all that refers to it.
import { fieldsOf, reflect, shapeOf, type Reflected } from "../../sdk/declare/reflect";
import { entries, textOf, type FieldOf, type Tree } from "../../sdk/core/tree";
import { atLeast, type Version } from "../../sdk/core/version";
import { apiName, clearedRefs } from "./codec";
import type { Declaring } from "./declared";
import type { Change } from "./kind";
import { counterparts } from "./pairing";

/** One object or entry: as the program declares it, as the server has it, and as `get` gave it. */
interface Sides {
  declared: Tree;
  live: Tree;
  row: Tree;
}

/** For each declared entry of a marked list, the live entry that it stands for. Nothing when this server takes no ids. */
function pairsIn(field: string, list: Reflected, { declared, live, row }: Sides, version: Version) {
  const { entryId } = list.meta;
  if (!entryId || (entryId.since && !atLeast(version, entryId.since))) return undefined;
  const [news, olds, rows] = [entries(declared[field]), entries(live[field]), entries(row[apiName(field, list) || ""])];
  const pairs = counterparts(news, olds, shapeOf(list), entryId.likeness ?? []).map(
    (position, index): Sides | undefined =>
      position === undefined ? undefined : { declared: news[index]!, live: olds[position]!, row: rows[position]! },
  );
  return { id: entryId.api, pairs, rows: rows.slice(0, olds.length) };
}

/** Encoded parameters in which each entry of a list marked `entryId` has the id of the live entry that it stands for. */
export function withEntryIds(schema: Reflected, params: Tree, sides: Sides, version: Version): Tree {
  const result = { ...params };
  for (const [field, list] of Object.entries(fieldsOf(schema, sides.declared))) {
    const name = apiName(field, list);
    if (!name || params[name] === undefined) continue;
    const found = pairsIn(field, list, sides, version);
    if (!found) continue;
    result[name] = entries(params[name]).map((entry, index) => {
      const pair = found.pairs[index];
      if (!pair) return entry;
      const cleared = clearedRefs(list.entry!, pair.declared, pair.live);
      return { ...cleared, ...withEntryIds(list.entry!, entry, pair, version), [found.id]: pair.row[found.id] };
    });
  }
  return result;
}

/** The ids of the live entries of a marked list that no declared entry stands for, and that a write therefore deletes. */
export function droppedIds<Body extends Tree>(
  { args }: Declaring<Body>,
  field: FieldOf<Body>,
  { spec, live }: Change<Body>,
  version: Version,
): string[] {
  const list = fieldsOf(reflect(args), spec.body)[field]!;
  const found = live && pairsIn(field, list, { declared: spec.body, live: live.body, row: live.raw! }, version);
  if (!found) return [];
  const kept = new Set(found.pairs.map((pair) => pair?.row));
  return found.rows.filter((row) => !kept.has(row)).map((row) => textOf(row[found.id]));
}
