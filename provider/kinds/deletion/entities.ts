import { entries, isTree, textOf, type Tree, type Value } from "../../../sdk/core/tree";
import type { Client } from "../../api/client";
import type { Affected } from "../../kind/effect";
import { hostsPerCall, idsPerCall, inChunks } from "./chunks";

const ownerFields = ["hostid", "host", "status"];
const onHosts = { selectHosts: ownerFields };
const inRule = { selectDiscoveryRule: ["itemid"] };
const itemFields = ["templateid", "flags", "type", "value_type", "master_itemid"];

interface EntityTable {
  noun: string;
  id: string;
  name: string;
  fields: string[];
  params: Tree;
}

/** Hosts, templates and what is on them, by their object in the API. */
// prettier-ignore
export const entityTables = {
  item: { noun: "item", id: "itemid", name: "key_", fields: itemFields, params: { ...onHosts, webitems: true } },
  itemprototype: { noun: "item prototype", id: "itemid", name: "key_", fields: itemFields, params: { ...onHosts, ...inRule } },
  discoveryrule: { noun: "discovery rule", id: "itemid", name: "key_", fields: ["templateid", "master_itemid"], params: onHosts },
  trigger: { noun: "trigger", id: "triggerid", name: "description", fields: ["templateid", "flags"], params: onHosts },
  triggerprototype: { noun: "trigger prototype", id: "triggerid", name: "description", fields: ["templateid"], params: { ...onHosts, ...inRule } },
  graph: { noun: "graph", id: "graphid", name: "name", fields: ["templateid", "flags"], params: onHosts },
  graphprototype: { noun: "graph prototype", id: "graphid", name: "name", fields: ["templateid"], params: { ...onHosts, ...inRule } },
  hostprototype: { noun: "host prototype", id: "hostid", name: "host", fields: ["templateid"], params: { selectParentHost: ownerFields, ...inRule } },
  httptest: { noun: "web scenario", id: "httptestid", name: "name", fields: ["templateid"], params: onHosts },
  host: { noun: "host", id: "hostid", name: "host", fields: ["flags"], params: {} },
  template: { noun: "template", id: "templateid", name: "host", fields: [], params: {} },
} satisfies Record<string, EntityTable>;

export type EntityObject = keyof typeof entityTables;

/** A host or a template. */
export interface Owner {
  id: string;
  name: string;
  isTemplate: boolean;
}

export interface Entity {
  object: EntityObject;
  id: string;
  /** Its technical name; for an item or a discovery rule, its key. */
  name: string;
  /** The first of `hosts`. */
  host: Owner;
  /** What it is on. A trigger or a graph may be on several; a host or a template is its own. */
  hosts: Owner[];
  /** The entity that it is an inherited copy of. */
  parentId?: string;
  /** The discovery rule of a prototype. */
  ruleId?: string;
  isDiscovered: boolean;
  /** The answer of `get`, with the fields that were asked for. */
  row: Tree;
}

/** More of `get`'s parameters. `output` adds to the fields that every entity has. */
export type Extra = Tree & { output?: string[] };

const templateStatus = "3";
export const discoveredFlag = "4";

/** The object and the id in one text, as in `item/42`. */
export const keyOf = ({ object, id }: { object: string; id: string }): string => `${object}/${id}`;

/** A field of a related object. The API gives an empty list for one that is absent. */
export const fieldOf = (related: Value | undefined, field: string): string =>
  isTree(related) ? textOf(related[field]) : "";

/** One field of each entry of a list. */
export const fieldsOf = (list: Value | undefined, field: string): string[] =>
  entries(list).map((entry) => textOf(entry[field]));

export const isOwner = ({ object }: Pick<Entity, "object">): boolean => object === "host" || object === "template";

export function affected({ object, name, host }: Entity, on = host): Affected {
  return { noun: entityTables[object].noun, name, ...(!isOwner({ object }) && { host: on.name }) };
}

/** The parameters of a `get` whose rows `entityOf` understands. */
export function entityParams(object: EntityObject, { output = [], ...extra }: Extra = {}): Tree {
  const { id, name, fields, params } = entityTables[object];
  return { ...params, ...extra, output: [...new Set([id, name, ...fields, ...output])] };
}

export function entityOf(object: EntityObject, row: Tree): Entity {
  const table = entityTables[object];
  const [id, name] = [textOf(row[table.id]), textOf(row[table.name])];
  const hosts = isOwner({ object })
    ? [{ id, name, isTemplate: object === "template" }]
    : entries(row.hosts ?? [row.parentHost ?? {}]).map((host) => ({
        id: textOf(host.hostid),
        name: textOf(host.host),
        isTemplate: host.status === templateStatus,
      }));
  const isInherited = !isOwner({ object }) && row.templateid !== "0";
  return {
    object,
    id,
    name,
    host: hosts[0] ?? { id: "", name: "", isTemplate: false },
    hosts,
    parentId: isInherited ? textOf(row.templateid) : undefined,
    ruleId: fieldOf(row.discoveryRule, "itemid") || undefined,
    isDiscovered: row.flags === discoveredFlag,
    row,
  };
}

/** What selects entities: their own ids, a parameter of `get`, or a field to filter on. */
type Selector = "ids" | "hostids" | "itemids" | "discoveryids" | "templateid" | "master_itemid";

/** Ids in one call. An entity of a template has a copy on each of maybe thousands of hosts. */
const chunkSizes: Partial<Record<Selector, number>> = { hostids: hostsPerCall, discoveryids: 200, templateid: 20 };

/** The entities that have one of `ids` for `selector`, each once. */
export async function readEntities(
  api: Client,
  object: EntityObject,
  selector: Selector,
  ids: Iterable<string>,
  extra?: Extra,
): Promise<Entity[]> {
  const selection = (chunk: string[]): Tree => {
    if (selector === "ids") return { [`${entityTables[object].id}s`]: chunk };
    return selector.endsWith("ids") ? { [selector]: chunk } : { filter: { [selector]: chunk } };
  };
  const rows = await inChunks(ids, chunkSizes[selector] ?? idsPerCall, (chunk) =>
    api.get(object, { ...entityParams(object, extra), ...selection(chunk) }),
  );
  return [...new Map(rows.map((row) => [row[entityTables[object].id], entityOf(object, row)])).values()];
}
