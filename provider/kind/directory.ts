import { Refusal, refuseIfAny } from "../../sdk/core/refusal";
import { quote, suggestion } from "../../sdk/core/text";
import { textOf, type Tree } from "../../sdk/core/tree";
import { needsVersion } from "../../sdk/core/version";
import type { Client } from "../api/client";
import type { Placed, Query, Table } from "./table";

/** The rows of a table for these names or ids, and no others: a filter may be ignored, or blind to case. */
export async function rowsOf(api: Client, table: Table, query: Query, params: Tree): Promise<Tree[]> {
  const [field, wanted] = "ids" in query ? [table.id, query.ids] : [table.name, query.names];
  const byName = table.unfiltered ? {} : { filter: { ...(table.params?.filter as Tree), [field]: wanted } };
  const selection = "ids" in query ? { [`${table.id}s`]: wanted } : byName;
  const rows = await api.get(table.object, { ...table.params, ...params, ...selection });
  const known = new Set(wanted);
  return rows.filter((row) => known.has(textOf(row[field])));
}

/** Translates between the names and the ids of the objects that others refer to. */
export class Directory<Kind extends Placed> {
  readonly #listings = new Map<string, Promise<Tree[]>>();

  constructor(
    readonly api: Client,
    readonly kindOf: (kind: string) => Kind,
  ) {}

  /** The id of each name that exists. A name that several objects have, as services may, is refused. */
  async ids(kind: string, names: string[]): Promise<Map<string, string>> {
    const { id, name } = this.#table(kind);
    const found = [...Map.groupBy(await this.#find(kind, { names }), (row) => textOf(row[name]))];
    const { noun } = this.kindOf(kind).declaration;
    refuseIfAny(
      found
        .filter(([, rows]) => rows.length > 1)
        .map(
          ([text, rows]) => `${noun} ${quote(text)} is ambiguous: the server has ${rows.length}. Rename all but one.`,
        ),
    );
    return new Map(found.map(([text, [row]]) => [text, textOf(row![id])]));
  }

  /** The name of each id that exists. */
  async names(kind: string, ids: string[]): Promise<Map<string, string>> {
    const { id, name } = this.#table(kind);
    return new Map((await this.#find(kind, { ids })).map((row) => [textOf(row[id]), textOf(row[name])]));
  }

  /** The ids of names that must exist, in their order. */
  async require(kind: string, names: string[]): Promise<string[]> {
    const ids = await this.ids(kind, names);
    const missing = names.filter((name) => !ids.has(name));
    if (missing.length > 0) throw new Refusal(await Promise.all(missing.map((name) => this.absence(kind, name))));
    return names.map((name) => ids.get(name)!);
  }

  /** Says that an object does not exist, with the nearest name on the server or among `others`. */
  async absence(kind: string, name: string, others: Iterable<string> = []): Promise<string> {
    const { noun, since } = this.kindOf(kind).declaration;
    if (since && !this.api.has(since)) return needsVersion(`${noun} ${quote(name)}`, since, this.api.version);
    const names = (await this.all(kind)).map((row) => textOf(row[this.#table(kind).name]));
    const remedy = suggestion(name, [...others, ...names]) || ` Declare it with zabbix.${kind}, or correct the name.`;
    return `there is no ${noun} ${quote(name)}, in the program or on the server.${remedy}`;
  }

  /** The id, the name and what else the table's `params` ask for, of every object of a kind. */
  all(kind: string): Promise<Tree[]> {
    const { object, id, name, params } = this.#table(kind);
    if (!this.#listings.has(kind)) this.#listings.set(kind, this.api.get(object, { output: [id, name], ...params }));
    return this.#listings.get(kind)!;
  }

  /** Called after a write, which may have renamed or deleted something. */
  forget(kind: string): void {
    const object = this.kindOf(kind).table?.(this.api).object;
    for (const other of this.#listings.keys()) if (this.#table(other).object === object) this.#listings.delete(other);
  }

  #table(kind: string): Table {
    return this.kindOf(kind).table!(this.api);
  }

  async #find(kind: string, query: Query): Promise<Tree[]> {
    const table = this.#table(kind);
    const { since } = this.kindOf(kind).declaration;
    const [field, wanted] = "ids" in query ? [table.id, new Set(query.ids)] : [table.name, new Set(query.names)];
    if (wanted.size === 0 || (since && !this.api.has(since))) return [];
    if (table.many) return rowsOf(this.api, table, query, { output: [table.id, table.name] });
    const among = (rows: Tree[]): Tree[] => rows.filter((row) => wanted.has(textOf(row[field])));
    const wasListed = this.#listings.has(kind);
    const found = among(await this.all(kind));
    if (new Set(found.map((row) => row[field])).size >= wanted.size || !wasListed) return found;
    this.#listings.delete(kind);
    return among(await this.all(kind));
  }
}
