import { entries, textOf, type Tree } from "../../../sdk/core/tree";
import type { Affected } from "../../kind/effect";
import { everyRow } from "./chunks";
import { fieldsOf } from "./entities";
import { groupCosts } from "./groups";
import { deletionOf, idsIn, type Batch, type Cost } from "./ledger";
import { noteMentions, noting } from "./mentions";
import { acknowledgedProblems, directories, sharedDashboards, sharedMaps } from "./referrers";
import {
  denied,
  membersOf,
  permissionOf,
  placesOf,
  readsAnything,
  readUserGroups,
  usersIn,
  type UserGroup,
} from "./rights";

const anotherGroup = "Put them in another such group first.";

const costs = {
  member: { type: "OTHERS_CHANGED", action: "takes a group from" },
  enabled: { type: "ACCESS_WIDENED", action: "enables the disabled", remedy: anotherGroup },
  frontend: { type: "ACCESS_WIDENED", action: "opens the frontend to", remedy: anotherGroup },
  mfa: { type: "ACCESS_WIDENED", action: "ends multi-factor authentication for" },
  share: { type: "OTHERS_CHANGED", action: "takes a user or a user group out of the sharing of" },
  token: { type: "OTHERS_CHANGED", action: "also deletes" },
  updates: { type: "OTHERS_CHANGED", action: "deletes the user's acknowledgements and messages on the open" },
  media: { type: "OTHERS_CHANGED", action: "deletes the media of" },
  othersMedia: {
    type: "OTHERS_DELETED",
    action: "deletes the media of someone else's",
    remedy: "Remove those media in Zabbix first.",
  },
  mapping: {
    type: "OTHERS_DELETED",
    action: "deletes a provisioning mapping, or a part of one, of",
    remedy: "Change the mapping first.",
  },
  unprovisioned: { type: "OTHERS_CHANGED", action: "takes the directory from the provisioned" },
} satisfies Record<string, Cost>;

const users = { object: "user", id: "userid" };
const userIn = (row: Tree): Affected => ({ noun: "user", name: textOf(row.username) });

const noteShares = [sharedMaps, sharedDashboards].map((referrer) => noting({ referrer, cost: costs.share }));

async function noteMappings(batch: Batch): Promise<void> {
  if (!batch.zabbix.api.supports("userDirectories")) return;
  const describe = ({ name }: Tree): Affected => ({ noun: directories.noun, name: textOf(name) || "SAML" });
  await noting({ referrer: directories, cost: costs.mapping, describe })(batch);
}

/** The id of the default method, while multi-factor authentication is on. */
async function defaultMfa({ zabbix: { api } }: Batch): Promise<string | undefined> {
  const settings = await api.call("authentication.get", { output: "extend" });
  return settings.mfa_status === "1" ? textOf(settings.mfaid) : undefined;
}

/** A user group also takes away, and its users get that back when it goes. */
async function noteMembers(batch: Batch): Promise<void> {
  const { causes, ledger, zabbix } = batch;
  const isGone = ({ id }: UserGroup): boolean => causes.has(`usergroup/${id}`);
  const all = await readUserGroups(zabbix.api);
  const members = await usersIn(zabbix.api, all.filter(isGone), all);
  if (members.length === 0) return;

  const denials = all
    .filter(isGone)
    .flatMap(({ rights }) => [...rights.keys()].filter((id) => rights.get(id) === denied));
  // A denied group counts even while it is empty.
  const places = [...placesOf(await membersOf(zabbix.api, denials)), ...denials.map((id) => [id])];
  const usesMfa = all.some((group) => isGone(group) && group.needsMfa) && (await defaultMfa(batch)) !== undefined;

  for (const { name, groups, isSuperAdmin } of members) {
    const [gone, kept] = [groups.filter(isGone), groups.filter((group) => !isGone(group))];
    const note = (cost: Cost, culprits: UserGroup[]): void => {
      for (const { id } of culprits) ledger.add(causes.get(`usergroup/${id}`)!, cost, { noun: "user", name });
    };
    const noteIfLast = (cost: Cost, restricts: (group: UserGroup) => boolean): void =>
      note(cost, kept.some(restricts) ? [] : gone.filter(restricts));

    note(costs.member, gone);
    if (kept.some(({ isDisabled }) => isDisabled)) continue;
    noteIfLast(costs.enabled, ({ isDisabled }) => isDisabled);
    noteIfLast(costs.frontend, ({ barsFrontend }) => barsFrontend);
    if (usesMfa) noteIfLast({ ...costs.mfa, remedy: anotherGroup }, ({ needsMfa }) => needsMfa);
    if (isSuperAdmin) continue;
    if (readsAnything(kept)) noteIfLast(groupCosts.filter, ({ filtered }) => filtered.length > 0);
    for (const place of places.filter((it) => permissionOf(kept, it) > permissionOf(groups, it))) {
      note(
        groupCosts.denial,
        gone.filter(({ rights }) => place.some((id) => rights.get(id) === denied)),
      );
    }
  }
}

async function noteTokens(batch: Batch): Promise<void> {
  const { causes, ledger, zabbix } = batch;
  const rows = await zabbix.api.get("token", { output: ["name", "userid"], userids: idsIn(batch, "user") });
  for (const { name, userid } of rows) {
    ledger.add(causes.get(`user/${textOf(userid)}`)!, costs.token, { noun: "API token", name: textOf(name) });
  }
}

async function noteMediaOf(user: Tree, cause: number, { ledger, zabbix }: Batch): Promise<void> {
  const isOurs = await zabbix.isInStack("User", textOf(user.userid));
  ledger.add(cause, isOurs ? costs.media : costs.othersMedia, userIn(user));
}

async function noteMedia(batch: Batch): Promise<void> {
  const where = { mediatypeids: idsIn(batch, "mediatype") };
  const params = { output: ["userid", "username"], selectMedias: ["mediatypeid"] };
  for (const user of await everyRow(batch.zabbix.api, users, where, params)) {
    const causes = fieldsOf(user.medias, "mediatypeid").flatMap((id) => batch.causes.get(`mediatype/${id}`) ?? []);
    for (const cause of causes) await noteMediaOf(user, cause, batch);
  }
}

/** The users that a directory provisioned stay, without the media that it gave them. */
async function noteProvisioned(batch: Batch): Promise<void> {
  const { causes, ledger, zabbix } = batch;
  if (!zabbix.api.supports("userDirectories")) return;
  const where = { filter: { userdirectoryid: idsIn(batch, "userdirectory") } };
  const params = { output: ["userid", "username", "userdirectoryid"], selectMedias: "extend" };
  for (const user of await everyRow(zabbix.api, users, where, params)) {
    const cause = causes.get(`userdirectory/${textOf(user.userdirectoryid)}`);
    if (cause === undefined) continue;
    ledger.add(cause, costs.unprovisioned, userIn(user));
    if (entries(user.medias).some((media) => Number(media.userdirectory_mediaid)))
      await noteMediaOf(user, cause, batch);
  }
}

/** With the last method, multi-factor authentication is turned off. */
async function noteLastMfa(batch: Batch): Promise<void> {
  const { causes, ledger, zabbix } = batch;
  const cause = causes.get(`mfa/${await defaultMfa(batch)}`);
  if (cause === undefined) return;
  const methods = fieldsOf(await zabbix.api.get("mfa", { output: ["mfaid"] }), "mfaid");
  if (methods.some((id) => !causes.has(`mfa/${id}`))) return;
  const all = await readUserGroups(zabbix.api);
  const needing = all.filter(({ needsMfa }) => needsMfa);
  for (const { id, name } of await usersIn(zabbix.api, needing, all)) {
    // The stack's own users do not name the method, so a destroy may come to them later.
    if (await zabbix.isInStack("User", id)) continue;
    ledger.add(cause, { ...costs.mfa, remedy: "Add another method first." }, { noun: "user", name });
  }
}

const noteUpdates = noting({ referrer: acknowledgedProblems, cost: costs.updates });

export const userGroupDeletion = deletionOf("usergroup", noteMembers, noteMappings, ...noteShares);
export const userDeletion = deletionOf("user", noteMentions, noteTokens, noteUpdates, ...noteShares);
export const roleDeletion = deletionOf("role", noteMappings);
export const mediaTypeDeletion = deletionOf("mediatype", noteMentions, noteMedia, noteMappings);
export const directoryDeletion = deletionOf("userdirectory", noteProvisioned);
export const mfaDeletion = deletionOf("mfa", noteLastMfa);
