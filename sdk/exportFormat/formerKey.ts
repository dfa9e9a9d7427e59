import { textOf, type Tree, type Value } from "../core/tree";

/** An item, a rule or a prototype with its `renamedFrom`, which only this package understands. */
interface Rekeyed {
  renamed_from?: Value;
}

export const formerKeyField: keyof Rekeyed = "renamed_from";

/** The key that the entry had before, or `""`. */
export const formerKeyOf = (entry: Tree): string => textOf(entry[formerKeyField]);
