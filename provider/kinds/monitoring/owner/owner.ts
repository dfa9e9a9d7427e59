import type { Declaration } from "../../../../sdk/declare/declaration";
import { entries, textOf, type Tree, type Value } from "../../../../sdk/core/tree";
import type { Table } from "../../../kind/kind";

/** Templates or hosts: the two kinds that own items. */
export interface Owners {
  declaration: Declaration;
  table: Table;
}

/** The lists of a body whose entries a link passes on: their object in the API, and what names them there and here. */
export const inheritable = {
  items: { object: "item", id: "itemid", apiKey: "key_", key: "key" },
  triggers: { object: "trigger", id: "triggerid", apiKey: "description", key: "name" },
  graphs: { object: "graph", id: "graphid", apiKey: "name", key: "name" },
  discovery_rules: { object: "discoveryrule", id: "itemid", apiKey: "key_", key: "key" },
  httptests: { object: "httptest", id: "httptestid", apiKey: "name", key: "name" },
};
export type Inheritable = keyof typeof inheritable;
export const inheritableLists = Object.keys(inheritable) as Inheritable[];

/** One field of each entry of a list. */
export const valuesOf = (list: Value | undefined, field = "name"): string[] =>
  entries(list).map((entry) => textOf(entry[field]));

/** A copy without the fields that an export would leave out. */
export function withoutDefaults(entry: Tree, defaults: Record<string, string> = {}): Tree {
  const isSaid = ([field, value]: [string, Value | undefined]): boolean =>
    value !== undefined && value !== (defaults[field] ?? "") && !(Array.isArray(value) && value.length === 0);
  return Object.fromEntries(Object.entries(entry).filter(isSaid));
}
