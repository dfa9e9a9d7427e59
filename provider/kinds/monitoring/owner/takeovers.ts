import { entries, isBlank, textOf, type Tree } from "../../../../sdk/core/tree";
import type { Step } from "../../../diff/diff";
import { entityTables } from "../../deletion/entities";
import { entities, inheritable, listOf, nameOf, type Inheritable } from "./entities";
import type { Finder } from "./finder";
import { linkIdentity, offeredBy } from "./links";
import type { Edit } from "./owner";
import type { Plan } from "./plan";
import { expressionsOf } from "./triggerText";
import { tunableFields } from "./tuning";

const prototypes = ["itemprototype", "triggerprototype"] as const;

/** An entity that a new link takes over: its row, and the template's entry, whose fields it gets. */
export interface Takeover {
  entity: Inheritable | (typeof prototypes)[number];
  id: string;
  path: Step[];
  row: Tree;
  entry: Tree;
}

/** What a plan's new links take over, from the object itself or from a dropped link. */
export async function takeoversOf({ live, spec }: Edit, { link, unlink }: Plan, finder: Finder): Promise<Takeover[]> {
  const hasOwn = inheritable.some((entity) => !isBlank(live.body[listOf(entity)]));
  const leavesBehind = unlink.length > 0 && !spec.options?.clearUnlinked;
  if (link.length === 0 || !(hasOwn || leavesBehind)) return [];

  async function find(entity: Takeover["entity"], entry: Tree, above: Step[]): Promise<Takeover[]> {
    const row = await finder.row(entity, live.id, entry);
    if (!row) return [];
    const { list, id, family } = entities[entity];
    const present = family === "trigger" ? { ...entry, ...expressionsOf(row) } : entry;
    if (linkIdentity(entity, present) !== linkIdentity(entity, entry)) return [];
    const path = [...above, { field: list, key: nameOf(entity, entry), noun: entityTables[entity].noun }];
    const within = (entity === "discoveryrule" ? prototypes : []).flatMap((prototype) =>
      entries(entry[entities[prototype].list]).map((it) => find(prototype, it, path)),
    );
    return [{ entity, id: textOf(row[id]), path, entry, row }, ...(await Promise.all(within)).flat()];
  }

  const offered = (await offeredBy(link, finder.zabbix)).filter(({ entity }) => tunableFields(entity).length > 0);
  return (await Promise.all(offered.map(({ entity, entry }) => find(entity, entry, [])))).flat();
}
