import type { Json } from "../harness/relay.ts";
import type { Zabbix } from "../harness/zabbix.ts";

export type Row = Record<string, Json>;

/** The tables that are not compared, by reason. Every other table of the schema is. */
const skippedTables = {
  "collected values, which are counted instead": /^(history|trends)/,
  "events, of which the open problems are compared instead":
    /^(events|event_\w+|problem|problem_tag|acknowledges|alerts|escalations|service_alarms|service_problem)$/,
  "logs of what was done": /^(auditlog|changelog)$/,
  "the daemon's queues and status": /^(task\w*|housekeeper|trigger_queue|ha_node|globalvars|\w+_rtdata|item_rtname)$/,
  "counters for new ids": /^ids$/,
  "caches that Zabbix computes from rights and memberships": /^([hu]gset\w*|\w+_[hu]gset|permission)$/,
};

/** The columns that are not compared, by reason. */
const skippedColumns = {
  "set by the daemon as it works":
    /^(triggers\.(value|state|error|lastchange)|services\.status|config\.(server|dbversion)_status|\w+\.(lastcheck|nextcheck))$/,
  "set by every call to the API": /^token\.lastaccess$/,
  "a copy of the name, kept by the database": /\.name_upper$/,
};

const isSkipped = (reasons: Record<string, RegExp>, name: string): boolean =>
  Object.values(reasons).some((pattern) => pattern.test(name));

interface Table {
  /** The columns of its primary key. */
  key: string[];
  columns: string[];
  /** The table that each foreign key refers to. */
  references: Record<string, string>;
}

export type Schema = Record<string, Table>;

export async function readSchema(zabbix: Zabbix): Promise<Schema> {
  const columnsOf = (type: string): string => `pg_constraint JOIN pg_attribute ON attrelid = conrelid
    AND attnum = ANY (conkey) WHERE conrelid = t.oid AND contype = '${type}'`;
  return JSON.parse(
    await zabbix.sql(`SELECT json_object_agg(relname, json_build_object(
      'key', (SELECT json_agg(attname) FROM ${columnsOf("p")}),
      'references', (SELECT coalesce(json_object_agg(attname, confrelid::regclass), '{}') FROM ${columnsOf("f")}),
      'columns', (SELECT json_agg(attname) FROM pg_attribute WHERE attrelid = t.oid AND attnum > 0)))
    FROM pg_class t WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace`),
  );
}

/** What one table of history or of trends holds for one item. */
export interface Series {
  table: string;
  itemid: number;
  count: number;
  oldest: number;
}

export interface Problem {
  eventid: number;
  triggerid: number;
  acknowledged: number;
}

/** All of a server's configuration, its history in outline, and its open problems. */
export class Snapshot {
  readonly schema: Schema;
  readonly tables = new Map<string, Map<string, Row>>();
  readonly series: Series[];
  readonly problems: Problem[];
  readonly #indexes = new Map<string, Map<unknown, Row[]>>();

  constructor(schema: Schema, { series, problems, ...tables }: Record<string, Json[] | null>) {
    this.schema = schema;
    this.series = series ?? [];
    this.problems = problems ?? [];
    for (const [table, rows] of Object.entries(tables)) {
      this.tables.set(table, new Map(rows?.map((row) => [this.idOf(table, row), row])));
    }
    // Zabbix renumbers a trigger's functions at will; the expression is compared by what they stand for.
    const spelt = (_: string, id: string): string => {
      const { name, itemid, parameter } = this.row("functions", id) ?? {};
      return `${name}(${itemid},${parameter})`;
    };
    for (const trigger of this.rows("triggers")) {
      for (const column of ["expression", "recovery_expression"])
        trigger[column] = trigger[column].replaceAll(/\{(\d+)\}/g, spelt);
    }
  }

  idOf(table: string, row: Row): string {
    return this.schema[table]!.key.map((column) => row[column]).join();
  }

  /** None for a table that this version lacks. */
  rows(table: string): Row[] {
    return [...(this.tables.get(table)?.values() ?? [])];
  }

  row(table: string, id: unknown): Row | undefined {
    return this.tables.get(table)?.get(String(id));
  }

  where(table: string, column: string, value: unknown): Row[] {
    const name = `${table}.${column}`;
    if (!this.#indexes.has(name))
      this.#indexes.set(
        name,
        Map.groupBy(this.rows(table), (row) => row[column]),
      );
    return this.#indexes.get(name)!.get(value) ?? [];
  }

  itemsOfTrigger({ triggerid }: Row): Row[] {
    return this.where("functions", "triggerid", triggerid).map(({ itemid }) => this.row("items", itemid)!);
  }

  itemsOfGraph({ graphid }: Row): Row[] {
    return this.where("graphs_items", "graphid", graphid).map(({ itemid }) => this.row("items", itemid)!);
  }
}

/** Reads everything in one statement, and so at one moment. */
export async function takeSnapshot(zabbix: Zabbix, schema: Schema): Promise<Snapshot> {
  const queries: Record<string, string> = {};
  for (const [table, { columns }] of Object.entries(schema)) {
    if (isSkipped(skippedTables, table)) continue;
    const kept = columns.filter((column) => !isSkipped(skippedColumns, `${table}.${column}`));
    const selected = kept.map((column) => (column === "image" ? "md5(image) AS image" : `"${column}"`));
    queries[table] = `SELECT ${selected.join()} FROM ${table}`;
  }
  queries.series = Object.keys(schema)
    .filter((table) => /^(history|trends)/.test(table))
    .map((table) => `SELECT '${table}' AS "table", itemid, count(*), min(clock) AS oldest FROM ${table} GROUP BY 2`)
    .join(" UNION ALL ");
  // The problem of a deleted trigger stays in its table until housekeeping, but nobody sees it.
  queries.problems = `SELECT eventid, triggerid, acknowledged FROM problem JOIN triggers ON objectid = triggerid
    WHERE source = 0 AND r_eventid IS NULL`;
  const parts = Object.entries(queries).map(([name, query]) => `('${name}', (SELECT json_agg(r) FROM (${query}) r))`);
  const text = await zabbix.sql(`SELECT json_object_agg(name, rows) FROM (VALUES ${parts.join()}) AS v (name, rows)`);
  return new Snapshot(schema, JSON.parse(text));
}

/** A row that came or went, or one column of a row that stayed. */
export interface Change {
  table: string;
  before?: Row;
  after?: Row;
  column?: string;
}

export function changesBetween(first: Snapshot, second: Snapshot): Change[] {
  return [...first.tables].flatMap(([table, olds]) => {
    const news = second.tables.get(table)!;
    return [...new Set([...olds.keys(), ...news.keys()])].flatMap((id): Change[] => {
      const [before, after] = [olds.get(id), news.get(id)];
      if (!before || !after) return [{ table, before, after }];
      const columns = Object.keys(before).filter((column) => before[column] !== after[column]);
      return columns.map((column) => ({ table, before, after, column }));
    });
  });
}

/** The values of the column `flags`. */
export const flags = { plain: 0, rule: 1, prototype: 2, discovered: 4 };

/** Values of the column `items.type`. */
export const itemTypes = { trapper: 2, web: 9, dependent: 18 };

export const isTemplate = (host: Row): boolean => host.status === 3;

/** By `items.value_type`, the table of an item's history, and of its trends if it has any. */
export const seriesTables = [
  ["history", "trends"],
  ["history_str"],
  ["history_log"],
  ["history_uint", "trends_uint"],
  ["history_text"],
];

/** A period such as `7d` in seconds. */
export function secondsOf(period: string): number {
  const units: Record<string, number> = { m: 60, h: 3600, d: 86_400, w: 604_800 };
  return Number.parseInt(period) * (units[period.at(-1)!] ?? 1);
}

/** For how many seconds an item keeps what is in one of its tables. */
export const retentionOf = (item: Row, table: string): number =>
  secondsOf(table.startsWith("trends") ? item.trends : item.history);
