import { entries, textOf, type Tree, type Value } from "../../../../sdk/core/tree";

/** One sort of thing that a template or a host contains. */
export interface Entity {
  /** The list of an export that holds it. */
  list: string;
  /** The field of the id in the API. */
  id: string;
  /** What names it, in an export and in the API. */
  key: string;
  apiKey: string;
  /** The entity whose entry holds the list; by default the template or the host itself. */
  parent?: "discoveryrule" | "httptest";
  /** Entities of one family may not share a name or a UUID. */
  family: string;
  /** Before 7.0, `update` cannot change its UUID. */
  hasFixedUuid?: boolean;
}

const named = { key: "name", apiKey: "name" };
const collector = { id: "itemid", key: "key", apiKey: "key_", family: "item" };
const trigger = { id: "triggerid", key: "name", apiKey: "description", family: "trigger", hasFixedUuid: true };
const graph = { id: "graphid", ...named, family: "graph" };
const parent = "discoveryrule";

/** By their names in the API. Each may use only those before it, or a master of its own family. */
const table = {
  valuemap: { list: "valuemaps", id: "valuemapid", ...named, family: "valuemap" },
  httptest: { list: "httptests", id: "httptestid", ...named, family: "httptest" },
  httpstep: { list: "steps", id: "httpstepid", ...named, family: "httpstep", parent: "httptest" },
  item: { list: "items", ...collector },
  discoveryrule: { list: "discovery_rules", ...collector, hasFixedUuid: true },
  itemprototype: { list: "item_prototypes", ...collector, parent },
  hostprototype: {
    list: "host_prototypes",
    id: "hostid",
    key: "host",
    apiKey: "host",
    family: "host",
    parent,
    hasFixedUuid: true,
  },
  trigger: { list: "triggers", ...trigger },
  triggerprototype: { list: "trigger_prototypes", ...trigger, parent },
  graph: { list: "graphs", ...graph },
  graphprototype: { list: "graph_prototypes", ...graph, parent },
  templatedashboard: { list: "dashboards", id: "dashboardid", ...named, family: "dashboard", hasFixedUuid: true },
} as const satisfies Record<string, Entity>;

export type EntityName = keyof typeof table;
export const entities: Record<EntityName, Entity> = table;
export const entityNames = Object.keys(table) as EntityName[];

/** The entities in an entry of `holder`, or with none in the template or the host itself. */
export const entitiesIn = (holder?: EntityName): EntityName[] =>
  entityNames.filter((name) => entities[name].parent === holder);

/** The entities that a link passes on, beside their prototypes and steps. */
export const inheritable = ["item", "trigger", "graph", "discoveryrule", "httptest"] as const;
export type Inheritable = (typeof inheritable)[number];
export type InheritableList = (typeof table)[Inheritable]["list"];
export const listOf = (entity: Inheritable): InheritableList => table[entity].list;

export const nameOf = (entity: EntityName, entry: Tree): string => textOf(entry[entities[entity].key]);

/** The API's object for an entry. A rule that is a prototype of another rule has one of its own. */
export const objectOf = (entity: EntityName, entry: Tree): string =>
  entity === "discoveryrule" && entry.parent_discovery_rule ? "discoveryruleprototype" : entity;

/** One field of each entry of a list. */
export const valuesOf = (list: Value | undefined, field = "name"): string[] =>
  entries(list).map((entry) => textOf(entry[field]));
