import { entries, textOf, type Tree } from "../../../../sdk/core/tree";
import { hostsOf } from "../../../../sdk/exportFormat/references";
import { valuesOf } from "./entities";

// A trigger or a graph on items of several hosts belongs to the one that declares it, though each of them exports it.

const lists = ["triggers", "graphs"];

export const spansHosts = (entity: Tree): boolean => hostsOf(entity).length > 1;

export const hasSpanning = (body: Tree): boolean => lists.some((list) => entries(body[list]).some(spansHosts));

/** The body with only those spanning entities whose names one of `declared` has. */
export function withSpanningOf(body: Tree, declared: Tree[]): Tree {
  if (!hasSpanning(body)) return body;
  const ownIn = (list: string): Tree[] => {
    const names = new Set(declared.flatMap((other) => valuesOf(other[list])));
    return entries(body[list]).filter((entity) => !spansHosts(entity) || names.has(textOf(entity.name)));
  };
  return { ...body, ...Object.fromEntries(lists.map((list) => [list, ownIn(list)])) };
}
