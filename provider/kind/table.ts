import type { Declaration } from "../../sdk/declare/declaration";
import type { Tree } from "../../sdk/core/tree";
import type { Client } from "../api/client";

export type Query = { names: string[] } | { ids: string[] };

/** The place of a kind's objects in the API. */
export interface Table {
  /** As in `<object>.get`. */
  object: string;
  /** The audit log's `resourcetype` for these objects. */
  auditType: number;
  /** The fields of the id and of the name. */
  id: string;
  name: string;
  /** Parameters of every `get`. */
  params?: Tree;
  /** What follows `create`, `update` and `delete` in the names of the methods. */
  methodSuffix?: string;
  /** There may be too many to list. */
  many?: boolean;
  /** `get` cannot filter on the name. */
  unfiltered?: boolean;
}

/** What a kind says about where its objects are. */
export interface Placed {
  declaration: Declaration;
  /** Needed when other objects refer to this kind. */
  table?(api: Client): Table;
  /** The audit log's `resourcetype` for settings, which are in no table. */
  settingsAuditType?: number;
  /** The object is a part of the one that it is named after: with another name, it moves instead of being renamed. */
  attached?: boolean;
}
