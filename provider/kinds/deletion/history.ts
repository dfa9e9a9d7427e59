import { textOf, type Tree } from "../../../sdk/core/tree";
import type { Client } from "../../api/client";
import { idsPerCall, inChunks } from "./chunks";

interface HistoryOptions {
  /** Only what is older than this many seconds counts. */
  olderThan?: number;
  only?: "history" | "trends";
}

const rowsPerCall = 5000;
/** The value types that have trends: floats and unsigned integers. */
const numericTypes = ["0", "3"];
/** Seconds on either side of a moment, within which most items that were collected then have a row. */
const reaches = { trend: 3600, history: 120 };

/**
 * Those of the items that have a row in one table. The API cannot group, and one item may fill every answer. So a full
 * answer is followed by a look at one moment in it, which finds the items that were collected at that time.
 */
async function withRows(api: Client, object: "history" | "trend", ids: string[], params: Tree): Promise<string[]> {
  const unseen = new Set(ids);
  const look = async (period: Tree): Promise<Tree[]> => {
    const selection = { itemids: [...unseen], output: ["itemid", "clock"], limit: rowsPerCall };
    const rows = await api.get(object, { ...params, ...period, ...selection });
    for (const { itemid } of rows) unseen.delete(textOf(itemid));
    return rows;
  };
  for (let rows = await look({}); rows.length === rowsPerCall; rows = await look({})) {
    const moment = Number(rows[rowsPerCall / 2]!.clock);
    const end = Math.min(moment + reaches[object], Number(params.time_till ?? Infinity));
    await look({ time_from: moment - reaches[object], time_till: end });
  }
  return ids.filter((id) => !unseen.has(id));
}

/** Those of the items, rows with `itemid` and `value_type`, that have stored values or trends. */
export async function withHistory<Item extends Tree>(
  api: Client,
  items: Item[],
  { olderThan, only }: HistoryOptions = {},
): Promise<Item[]> {
  const period = olderThan === undefined ? {} : { time_till: Math.max(1, Math.floor(Date.now() / 1000) - olderThan) };
  const found = new Set<string>();
  const search = async (object: "history" | "trend", among: Item[], params: Tree): Promise<void> => {
    const ids = among.map(({ itemid }) => textOf(itemid)).filter((id) => !found.has(id));
    for (const id of await inChunks(ids, idsPerCall, (chunk) => withRows(api, object, chunk, params))) found.add(id);
  };
  const byType = Map.groupBy(items, (item) => textOf(item.value_type));
  await Promise.all(
    [...byType].map(async ([type, ofType]) => {
      if (only !== "history" && numericTypes.includes(type)) await search("trend", ofType, period);
      if (only !== "trends") await search("history", ofType, { ...period, history: Number(type) });
    }),
  );
  return items.filter(({ itemid }) => found.has(textOf(itemid)));
}

/** Those of the triggers' ids that have an open problem. */
export function withProblems(api: Client, triggerIds: string[]): Promise<string[]> {
  return inChunks(triggerIds, idsPerCall, async (ids) => {
    const unseen = new Set(ids);
    let rows: Tree[];
    do {
      rows = await api.get("problem", { objectids: [...unseen], output: ["objectid"], limit: rowsPerCall });
      for (const { objectid } of rows) unseen.delete(textOf(objectid));
    } while (rows.length === rowsPerCall);
    return ids.filter((id) => !unseen.has(id));
  });
}
