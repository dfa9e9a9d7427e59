import { entries, textOf, type Tree } from "../../../sdk/core/tree";
import type { Client } from "../../api/client";
import { idsPerCall, inChunks, rowsWithIds } from "./chunks";
import { fieldOf, fieldsOf } from "./entities";

/** What a user group gives to its users, or takes from them. */
export interface UserGroup {
  id: string;
  name: string;
  isDisabled: boolean;
  barsFrontend: boolean;
  needsMfa: boolean;
  /** The permission on each host group or template group, by its id. */
  rights: Map<string, number>;
  /** The host groups whose problems it filters by tags. */
  filtered: string[];
}

export interface User {
  id: string;
  name: string;
  /** Rights and tag filters do not apply to a Super admin. */
  isSuperAdmin: boolean;
  groups: UserGroup[];
}

/** A host or a template, and the ids of its groups. */
export interface Member {
  noun: string;
  id: string;
  name: string;
  groups: string[];
}

export const denied = 0;
const codes = { disabled: "1", noFrontend: "3", mfaOn: "1", superAdmin: "3" };

export async function readUserGroups(api: Client): Promise<UserGroup[]> {
  const fields = ["id", "permission"];
  const rows = await api.get("usergroup", {
    output: "extend",
    selectTagFilters: ["groupid"],
    ...(api.supports("templateGroups")
      ? { selectHostGroupRights: fields, selectTemplateGroupRights: fields }
      : { selectRights: fields }),
  });
  return rows.map((row) => ({
    id: textOf(row.usrgrpid),
    name: textOf(row.name),
    isDisabled: row.users_status === codes.disabled,
    barsFrontend: row.gui_access === codes.noFrontend,
    needsMfa: row.mfa_status === codes.mfaOn,
    rights: new Map(
      [row.rights, row.hostgroup_rights, row.templategroup_rights]
        .flatMap(entries)
        .map(({ id, permission }) => [textOf(id), Number(permission)]),
    ),
    filtered: fieldsOf(row.tag_filters, "groupid"),
  }));
}

/** The users of some of the user groups, each with all its groups. */
export async function usersIn(api: Client, some: UserGroup[], all: UserGroup[]): Promise<User[]> {
  const byId = new Map(all.map((group) => [group.id, group]));
  const ids = fieldsOf(await api.get("user", { output: ["userid"], usrgrpids: some.map(({ id }) => id) }), "userid");
  const params = { output: ["userid", "username"], selectUsrgrps: ["usrgrpid"], selectRole: ["type"] };
  return (await rowsWithIds(api, { object: "user", id: "userid" }, ids, params)).map((row) => ({
    id: textOf(row.userid),
    name: textOf(row.username),
    isSuperAdmin: fieldOf(row.role, "type") === codes.superAdmin,
    groups: fieldsOf(row.usrgrps, "usrgrpid").flatMap((id) => byId.get(id) ?? []),
  }));
}

/** The hosts and templates in these groups. */
export async function membersOf(api: Client, groupIds: string[]): Promise<Member[]> {
  const read = async (object: "host" | "template", select: string): Promise<Member[]> => {
    const id = `${object}id`;
    const found = await inChunks(groupIds, idsPerCall, (groupids) => api.get(object, { output: [id], groupids }));
    const params: Tree = {
      output: [id, "host"],
      [api.supports("templateGroups") ? select : "selectGroups"]: ["groupid"],
    };
    return (await rowsWithIds(api, { object, id }, fieldsOf(found, id), params)).map((row) => ({
      noun: object,
      id: textOf(row[id]),
      name: textOf(row.host),
      groups: fieldsOf(row.hostgroups ?? row.templategroups ?? row.groups, "groupid"),
    }));
  };
  return (await Promise.all([read("host", "selectHostGroups"), read("template", "selectTemplateGroups")])).flat();
}

/** The different sets of groups that members are in. There are far fewer of them than members. */
export const placesOf = (members: Member[]): string[][] => [
  ...new Map(members.map(({ groups }) => [groups.toSorted().join(), groups])).values(),
];

/** What a user of these user groups may do with a member of these groups. A denial beats every other right. */
export function permissionOf(userGroups: UserGroup[], place: string[]): number {
  const rights = userGroups.flatMap((group) => place.flatMap((id) => group.rights.get(id) ?? []));
  return rights.includes(denied) ? denied : Math.max(denied, ...rights);
}

export const readsAnything = (userGroups: UserGroup[]): boolean =>
  userGroups.some(({ rights }) => [...rights.values()].some((permission) => permission !== denied));
