import { textOf, type Tree } from "../../../sdk/core/tree";
import type { Client } from "../../api/client";
import { inParts } from "../../api/merge";

/** Ids in one call, when each stands for about one row. */
export const idsPerCall = 1000;
/** Hosts in one call that returns what is on them. */
export const hostsPerCall = 50;

/** Runs `work` on a few of the entries at a time, so that no answer outgrows PHP's memory. */
export async function inChunks<Entry, Result>(
  list: Iterable<Entry>,
  size: number,
  work: (chunk: Entry[]) => Promise<Result[]>,
): Promise<Result[]> {
  const distinct = [...new Set(list)];
  const results: Result[][] = [];
  for (let start = 0; start < distinct.length; start += size) {
    results.push(await inParts(distinct.slice(start, start + size), work));
  }
  return results.flat();
}

/** The rows with these ids. */
export function rowsWithIds(
  api: Client,
  { object, id }: { object: string; id: string },
  ids: Iterable<string>,
  params: Tree,
): Promise<Tree[]> {
  return inChunks(ids, idsPerCall, (chunk) => api.get(object, { ...params, [`${id}s`]: chunk }));
}

/** Every row that `where` selects. The API has no paging, so a long list is read by its ids. */
export async function everyRow(
  api: Client,
  table: { object: string; id: string },
  where: Tree,
  params: Tree,
): Promise<Tree[]> {
  const first = await api.get(table.object, { ...where, ...params, limit: idsPerCall });
  if (first.length < idsPerCall) return first;
  const ids = (await api.get(table.object, { ...where, output: [table.id] })).map((row) => textOf(row[table.id]));
  return rowsWithIds(api, table, ids, { ...where, ...params });
}
