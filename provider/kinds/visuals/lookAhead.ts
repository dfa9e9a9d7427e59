import { Refusal } from "../../../sdk/core/refusal";
import { textOf, type Tree } from "../../../sdk/core/tree";
import type { Zabbix } from "../../kind/kind";

/**
 * Warns at preview of items, graphs or triggers that `find` misses. They are no error yet, as the same run may add
 * them through a template; those on the program's own hosts are not even looked for.
 */
export async function lookAhead<Wanted>(
  wanted: Wanted[],
  ownerOf: (entry: Wanted) => Tree,
  find: (wanted: Wanted[], zabbix: Zabbix) => Promise<unknown>,
  zabbix: Zabbix,
): Promise<string[]> {
  const foreign = wanted.filter((entry) => !zabbix.declared("Host").has(textOf(ownerOf(entry).host)));
  try {
    await find(foreign, zabbix);
    return [];
  } catch (error) {
    if (error instanceof Refusal) return error.problems;
    throw error;
  }
}
