import { entries, omit, type Tree } from "../../tree";
import { numberInterfaces } from "./interfaces";
import type { Part } from "./split";

function withoutFormerKeys(entry: Tree): Tree {
  const copy = omit(entry, "renamed_from");
  for (const list of ["items", "discovery_rules", "item_prototypes"]) {
    if (entry[list]) copy[list] = entries(entry[list]).map(withoutFormerKeys);
  }
  return copy;
}

/** The export that holds these objects, which share a format, less what only this package understands. No groups. */
export function joinExport(parts: Pick<Part, "section" | "body">[]): Tree {
  const lists: Record<string, Tree[]> = {};
  for (const { section, body } of parts) {
    const entry = omit(body, "format", "triggers", "graphs", "overrides");
    (lists[section] ??= []).push(withoutFormerKeys(numberInterfaces(entry)));
  }
  for (const list of ["triggers", "graphs"]) {
    const entities = parts.flatMap(({ body }) => entries(body[list]));
    if (entities.length > 0) lists[list] = entities;
  }
  return { version: parts[0]?.body.format, ...lists };
}
