import { isDeepStrictEqual } from "node:util";
import { entries, omit, type Tree } from "../core/tree";
import { formerKeyField } from "./formerKey";
import { numberInterfaces } from "./interfaces";
import { asZabbixReads, isLegacy, oldestFormat } from "./legacy";
import type { Part } from "./split";

function withoutFormerKeys(entry: Tree): Tree {
  const copy = omit(entry, formerKeyField);
  for (const list of ["items", "discovery_rules", "item_prototypes"]) {
    if (entry[list]) copy[list] = entries(entry[list]).map(withoutFormerKeys);
  }
  return copy;
}

type Joined = Pick<Part, "section" | "body">;

/** The export that holds these objects, which share a format, less what only this package understands. No groups. */
export function joinExport(parts: Joined[]): Tree {
  const version = parts[0]?.body.format;
  const topLists = version === oldestFormat ? [] : ["triggers", "graphs"];
  const lists: Record<string, Tree[]> = {};
  for (const { section, body } of parts) {
    const entry = omit(body, "format", "overrides", ...topLists);
    (lists[section] ??= []).push(withoutFormerKeys(numberInterfaces(entry)));
  }
  for (const list of topLists) {
    const entities = parts.flatMap(({ body }) => entries(body[list]));
    if (entities.length > 0) lists[list] = entities;
  }
  return version && isLegacy(version) ? asZabbixReads({ version, ...lists }) : { version, ...lists };
}

/** The objects in batches that one export can hold: of one format, and with one meaning for each shared value map. */
export function joinable<Entry extends Joined>(parts: Entry[]): Entry[][] {
  const clash = (a: Tree, b: Tree): boolean =>
    entries(a.value_maps).some((it) =>
      entries(b.value_maps).some((other) => it.name === other.name && !isDeepStrictEqual(it, other)),
    );
  const batches: Entry[][] = [];
  for (const part of parts) {
    const fits = ({ body }: Entry): boolean => body.format === part.body.format && !clash(body, part.body);
    const batch = batches.find((others) => others.every(fits));
    if (batch) batch.push(part);
    else batches.push([part]);
  }
  return batches;
}
