import { textOf } from "../../../sdk/core/tree";
import type { Client } from "../../api/client";
import { everyRow } from "./chunks";
import { discoveredFlag, fieldsOf } from "./entities";
import { unlessForbidden } from "./forbidden";
import { deletionOf, idsIn, type Batch, type Cost } from "./ledger";
import { noteMentions } from "./mentions";
import {
  denied,
  membersOf,
  permissionOf,
  placesOf,
  readsAnything,
  readUserGroups,
  usersIn,
  type Member,
  type UserGroup,
} from "./rights";

const costs = {
  member: { type: "OTHERS_CHANGED", action: "takes a group from" },
  right: { type: "OTHERS_CHANGED", action: "takes a right or a tag filter from" },
  denial: {
    type: "ACCESS_WIDENED",
    action: "lifts a denial, and so opens hosts or templates to",
    remedy: "Deny them through another group first.",
  },
  filter: {
    type: "ACCESS_WIDENED",
    action: "removes the last tag filter, and so shows all problems to",
    remedy: "Give them another tag filter first.",
  },
} satisfies Record<string, Cost>;

export { costs as groupCosts };

async function noteRights(batch: Batch, members: Member[]): Promise<void> {
  const { causes, ledger, zabbix } = batch;
  const isGone = (id: string): boolean => causes.has(`group/${id}`);
  const note = (ids: string[], cost: Cost, noun: string, name: string): void => {
    for (const id of ids.filter(isGone)) ledger.add(causes.get(`group/${id}`)!, cost, { noun, name });
  };
  const denialsOf = ({ rights }: UserGroup): string[] => [...rights.keys()].filter((id) => rights.get(id) === denied);

  const all = await readUserGroups(zabbix.api);
  for (const { rights, filtered, name } of all) note([...rights.keys(), ...filtered], costs.right, "user group", name);

  const restricting = all.filter((group) => [...denialsOf(group), ...group.filtered].some(isGone));
  const places = placesOf(members);
  for (const { name, groups, isSuperAdmin } of await usersIn(zabbix.api, restricting, all)) {
    if (isSuperAdmin) continue;
    const denials = groups.flatMap(denialsOf);
    for (const place of places) {
      const remaining = place.filter((id) => !isGone(id));
      const lifted = place.filter((id) => denials.includes(id));
      if (permissionOf(groups, remaining) > permissionOf(groups, place)) note(lifted, costs.denial, "user", name);
    }
    const filtered = groups.flatMap((group) => group.filtered);
    if (filtered.every(isGone) && readsAnything(groups)) note(filtered, costs.filter, "user", name);
  }
}

/** Notes who is in the deleted host groups and template groups, and who has rights on them. */
export async function noteGroups(batch: Batch): Promise<void> {
  const { causes, ledger, zabbix } = batch;
  const ids = idsIn(batch, "group");
  if (ids.length === 0) return;
  const members = await unlessForbidden(zabbix, () => membersOf(zabbix.api, ids), []);
  const staying = members.filter(({ noun, id }) => !causes.has(`${noun}/${id}`));
  for (const { noun, name, groups } of staying) {
    const own = groups.flatMap((id) => causes.get(`group/${id}`) ?? []);
    for (const cause of own) ledger.add(cause, costs.member, { noun, name });
  }
  await unlessForbidden(zabbix, () => noteRights(batch, staying), undefined);
}

/** The host groups that only these host prototypes have discovered, each with the id of one of those. */
export async function groupsDiscoveredBy(
  api: Client,
  prototypeIds: string[],
): Promise<{ id: string; name: string; prototypeId: string }[]> {
  if (prototypeIds.length === 0) return [];
  const select = api.supports("groupsOfSeveralPrototypes") ? "selectHostPrototypes" : "selectHostPrototype";
  const params = { output: ["groupid", "name"], [select]: ["hostid"] };
  const rows = await everyRow(
    api,
    { object: "hostgroup", id: "groupid" },
    { filter: { flags: discoveredFlag } },
    params,
  );
  const gone = new Set(prototypeIds);
  return rows.flatMap((row) => {
    const makers = fieldsOf(row.hostPrototypes ?? [row.hostPrototype ?? []], "hostid");
    if (makers.length === 0 || !makers.every((id) => gone.has(id))) return [];
    return { id: textOf(row.groupid), name: textOf(row.name), prototypeId: makers[0]! };
  });
}

export const groupDeletion = deletionOf("group", noteMentions, noteGroups);
