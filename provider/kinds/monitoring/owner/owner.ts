import type { Declaration } from "../../../../sdk/declare/declaration";
import type { Tree } from "../../../../sdk/core/tree";
import type { Change, Kind, Live, Table } from "../../../kind/kind";
import type { InheritableList } from "./entities";

/** Templates or hosts: the two kinds that own items. */
export interface Owners {
  declaration: Declaration;
  table: Table;
  read: Kind["read"];
}

export type OwnerMemo = {
  /** The names of what unlinked templates have left behind. */
  kept?: Partial<Record<InheritableList, string[]>>;
};

export type OwnerChange = Change<Tree, OwnerMemo>;

/** A change to a template or a host that exists. */
export type Edit = OwnerChange & { live: Live };

export const isEdit = (change: OwnerChange): change is Edit => change.live !== undefined;

export const isTemplate = (body: Tree): boolean => "template" in body;
