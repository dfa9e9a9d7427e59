import type { Spec } from "../../../../sdk/core/spec";
import { entries, isBlank, textOf, type Tree } from "../../../../sdk/core/tree";
import { applies } from "../../../../sdk/declare/conditional";
import { fieldsOf, reflect, type Reflected } from "../../../../sdk/declare/reflect";
import { defaultsIn } from "../../../../sdk/exportFormat/defaults";
import { withPrototypes } from "../../../../sdk/exportFormat/references";
import { discoveryRules } from "../../../../sdk/model/monitoring/discovery";
import { items } from "../../../../sdk/model/monitoring/item";
import { exportName } from "../../../../sdk/model/monitoring/mapping";
import type { Difference } from "../../../diff/diff";
import type { Zabbix } from "../../../kind/kind";
import { entities } from "./entities";

/** Whether a field is one that some items or rules have, and that this one's type or other fields rule out. */
function isIdle(field: string, entry: Tree, schema: Reflected): boolean {
  const named = (fields: Record<string, Reflected>): Reflected | undefined =>
    Object.entries(fields).find(([name, declared]) => exportName(name, declared) === field)?.[1];
  const fields = fieldsOf(schema, entry);
  const args = Object.entries(fields).map(([name, declared]) => [name, entry[exportName(name, declared) || name]]);
  const own = named(fields);
  return own ? !applies(own, Object.fromEntries(args)) : schema.variants.some(named);
}

/**
 * What no write can make a server have. Before 7.0, some entities keep the UUID that they were made with. From then on,
 * Zabbix drops the fields that an item does not use, which a file from an older server may well have.
 */
export function isUnwritable({ path, before, shapes }: Difference, { body }: Spec, { api }: Zabbix): boolean {
  const [holder, field] = [path.at(-2), path.at(-1)!.field];
  const entity = Object.values(entities).find(({ list }) => list === holder?.field);
  if (field === "uuid") return !isBlank(before) && entity?.hasFixedUuid === true && !api.supports("writableUuids");
  const isUnset = isBlank(before) || before === shapes[0].fallback;
  if (entity?.family !== "item" || !isUnset || !api.supports("strictItems")) return false;
  const isRule = entity === entities.discoveryrule;
  const entry = (isRule ? entries(body.discovery_rules) : withPrototypes(body, "item")).find(
    (it) => it.key === holder!.key,
  );
  const schema = reflect(isRule ? discoveryRules : items).entry!;
  return entry !== undefined && isIdle(field, { ...defaultsIn(textOf(body.format)).item, ...entry }, schema);
}
