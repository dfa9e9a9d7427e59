import type { Json } from "./harness/relay.ts";
import type { Zabbix } from "./harness/zabbix.ts";

export const logsIn = (zabbix: Zabbix, username: string, password: string): Promise<boolean> =>
  zabbix.api("user.login", { username, password }, null).then(Boolean, () => false);

/** One row of a table, or nothing. */
export async function rowOf(zabbix: Zabbix, table: string, where: string): Promise<Json> {
  const row = await zabbix.sql(`SELECT row_to_json(t) FROM ${table} t WHERE ${where}`);
  return row ? JSON.parse(row) : undefined;
}
