import type { Row } from "./snapshot.ts";

let lastId = 900_000_000;

/** An id far above those that Zabbix hands out, provided that it has made a row in that table before. */
export const newId = (): number => ++lastId;

const literal = (value: unknown): string => (value === null ? "NULL" : `'${String(value).replaceAll("'", "''")}'`);

const pairs = (row: Row): string[] => Object.entries(row).map(([column, value]) => `${column} = ${literal(value)}`);

export const insert = (table: string, row: Row): string =>
  `INSERT INTO ${table} (${Object.keys(row).join()}) VALUES (${Object.values(row).map(literal).join()}) ON CONFLICT DO NOTHING`;

export const update = (table: string, key: Row, row: Row): string =>
  `UPDATE ${table} SET ${pairs(row).join()} WHERE ${pairs(key).join(" AND ")}`;
