import type { Tree } from "../../../sdk/core/tree";
import type { Client } from "../../api/client";
import { everyRow } from "./chunks";
import {
  discoveredFlag,
  entityOf,
  entityParams,
  fieldOf,
  isOwner,
  readEntities,
  type Entity,
  type EntityObject,
  type Extra,
} from "./entities";

export interface Copy extends Entity {
  /** The id, among those asked for, of the entity that this one is or comes from. */
  originalId: string;
  /** From `copiesOf`, for what was discovered. */
  prototypeId?: string;
}

/** What each kind of prototype makes, and where `get` tells which prototype that was. */
// prettier-ignore
const discoveries: Partial<Record<EntityObject, { object: EntityObject; select: string; result: string; field: string }>> = {
  itemprototype: { object: "item", select: "selectItemDiscovery", result: "itemDiscovery", field: "parent_itemid" },
  triggerprototype: { object: "trigger", select: "selectTriggerDiscovery", result: "triggerDiscovery", field: "parent_triggerid" },
  graphprototype: { object: "graph", select: "selectGraphDiscovery", result: "graphDiscovery", field: "parent_graphid" },
  hostprototype: { object: "host", select: "selectHostDiscovery", result: "hostDiscovery", field: "parent_hostid" },
};

/** The inherited copies, at any depth of links, of entities of one object. */
export async function inheritedFrom(api: Client, originals: Entity[], extra?: Extra): Promise<Copy[]> {
  const origins = new Map(originals.map(({ id }) => [id, id]));
  const levels: Copy[][] = [];
  for (let level = originals; level.length > 0; level = levels.at(-1)!) {
    const parents = level.filter((it) => it.host.isTemplate && !isOwner(it)).map(({ id }) => id);
    const children = await readEntities(api, level[0]!.object, "templateid", parents, extra);
    const copies = children
      .filter(({ id }) => !origins.has(id))
      .map((child) => ({ ...child, originalId: origins.get(child.parentId!)! }));
    for (const { id, originalId } of copies) origins.set(id, originalId);
    levels.push(copies);
  }
  return levels.flat();
}

/** What discovery has made from prototypes of one object. Each one's `originalId` is its prototype. */
export async function discoveredFrom(api: Client, prototypes: Entity[], extra?: Extra): Promise<Copy[]> {
  const onHosts = prototypes.filter(({ host }) => !host.isTemplate);
  const discovery = onHosts[0] && discoveries[onHosts[0].object];
  if (!discovery) return [];
  const { object, select, result, field } = discovery;
  const where: Tree = { filter: { flags: discoveredFlag } };
  const params = { ...extra, [select]: [field] } as Extra;
  const hostIds = onHosts.map(({ host }) => host.id);
  const candidates =
    object === "host"
      ? (await everyRow(api, { object, id: "hostid" }, where, entityParams(object, params))).map((row) =>
          entityOf(object, row),
        )
      : await readEntities(api, object, "hostids", hostIds, { ...params, ...where });
  const ids = new Set(onHosts.map(({ id }) => id));
  return candidates
    .map((entity) => ({ ...entity, originalId: fieldOf(entity.row[result], field) }))
    .filter(({ originalId }) => ids.has(originalId));
}

/**
 * The entities with these ids, their inherited copies and, for prototypes, what was discovered from any of those.
 * Each `row` has the fields of `output`, and what `select` asks for, such as `{ selectTags: "extend" }`.
 */
export async function copiesOf(
  api: Client,
  object: EntityObject,
  ids: string[],
  output: string[] = [],
  select: Tree = {},
): Promise<Copy[]> {
  const extra = { ...select, output };
  const originals = (await readEntities(api, object, "ids", ids, extra)).map((it) => ({ ...it, originalId: it.id }));
  const linked = [...originals, ...(await inheritedFrom(api, originals, extra))];
  const origins = new Map(linked.map(({ id, originalId }) => [id, originalId]));
  const discovered = await discoveredFrom(api, linked, extra);
  return [
    ...linked,
    ...discovered.map((it) => ({ ...it, prototypeId: it.originalId, originalId: origins.get(it.originalId)! })),
  ];
}
