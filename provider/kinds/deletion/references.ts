import { textOf, type Tree } from "../../../sdk/core/tree";
import type { Client } from "../../api/client";
import type { Zabbix } from "../../kind/kind";
import { everyRow, rowsWithIds } from "./chunks";
import { unlessForbidden } from "./forbidden";

/** A kind of object that refers to others, where the API cannot be asked for those that refer to a given one. */
export interface Referrer {
  object: string;
  id: string;
  noun: string;
  /** Leaves out the objects that cannot refer to anything. */
  where?: Tree;
  params(api: Client): Tree;
  /** What a row refers to, each as in `host/42`. */
  targets(row: Tree): string[];
}

export interface Reference {
  row: Tree;
  /** Those that it refers to, of the objects asked about. */
  targets: string[];
}

interface Listing {
  rows: Promise<Tree[]>;
  expiry: number;
}

/** A destroy deletes in many small calls, which share a listing for this many milliseconds, or longer if it was slow. */
const shortestLife = 10_000;
const listings = new WeakMap<Client, Map<Referrer, Listing>>();

const list = (referrer: Referrer, zabbix: Zabbix): Promise<Tree[]> =>
  unlessForbidden(zabbix, () => everyRow(zabbix.api, referrer, referrer.where ?? {}, referrer.params(zabbix.api)), []);

/** The objects of one kind that refer to any of `targets`. */
export async function referencesTo(
  targets: { has(key: string): boolean },
  referrer: Referrer,
  zabbix: Zabbix,
): Promise<Reference[]> {
  const { api } = zabbix;
  const among = (rows: Tree[]): Reference[] =>
    rows
      .map((row) => ({ row, targets: [...new Set(referrer.targets(row))].filter((key) => targets.has(key)) }))
      .filter((reference) => reference.targets.length > 0);

  if (!listings.has(api)) listings.set(api, new Map());
  const known = listings.get(api)!;
  const earlier = known.get(referrer);
  if (earlier && Date.now() < earlier.expiry) {
    // The run may have changed or deleted them since.
    const ids = among(await earlier.rows).map(({ row }) => textOf(row[referrer.id]));
    return among(await rowsWithIds(api, referrer, ids, { ...referrer.where, ...referrer.params(api) }));
  }

  const start = Date.now();
  const listing = { rows: list(referrer, zabbix), expiry: Infinity };
  known.set(referrer, listing);
  try {
    const rows = await listing.rows;
    listing.expiry = Date.now() + Math.max(shortestLife, 10 * (Date.now() - start));
    return among(rows);
  } catch (error) {
    known.delete(referrer);
    throw error;
  }
}
