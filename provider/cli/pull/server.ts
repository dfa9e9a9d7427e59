import { stockRoles } from "../../../sdk/catalog/stock";
import { inventoryFields } from "../../../sdk/catalog/inventory";
import { hostsOf } from "../../../sdk/exportFormat/references";
import { lastOf } from "../../../sdk/files/exports";
import { labelOf, type Declaration } from "../../../sdk/declare/declaration";
import { entries, isTree, omit, textOf, type Tree } from "../../../sdk/core/tree";
import { oldestVersion } from "../../../sdk/core/version";
import { ApiError } from "../../api/errors";
import { kindOf } from "../../kinds";
import { valuesOf } from "../../kinds/monitoring/owner/entities";
import type { Kind, Live } from "../../kind/kind";
import { against } from "../../lifecycle/assess";
import type { Run } from "../../lifecycle/run";
import { isOwner, type Found, type Remarks } from "./arguments";
import { inChunks } from "./progress";
import type { Selection } from "./selection";

/** An export's cost grows faster than its size. */
const chunkSizes: Record<string, number> = { Template: 20, Host: 50 };

/** Adopting a token would give it a new value; the default super admin is pulled as the user that it is. */
const unpulled = ["ApiToken", "SuperAdmin"];

/** What discovery or a directory has made belongs to that. */
const isMadeByServer = (row: Tree): boolean => row.flags === "4" || Number(row.userdirectoryid ?? 0) > 0;
const origins: Record<string, string> = {
  Host: "flags",
  HostEncryption: "flags",
  HostGroup: "flags",
  User: "userdirectoryid",
};

/** Before 6.2 there is one kind of group. One that has templates and no hosts counts as a template group. */
const groupKindOf = ({ hosts, templates }: Tree): string =>
  Number(templates) > 0 && Number(hosts) === 0 ? "TemplateGroup" : "HostGroup";

/** The id and the name of each chosen object of a kind. */
export async function chosenRows(run: Run, kind: Kind, selection: Selection): Promise<{ id: string; name: string }[]> {
  const { api } = run;
  const own = kind.declaration.kind;
  const { object, id, name, params } = kind.table!(api);
  const isMember = selection.groups.isGiven && (object === "host" || object === "template");
  const groupsField = api.supports("templateGroups") ? `${object}groups` : "groups";
  const select = api.supports("templateGroups")
    ? `select${object === "host" ? "Host" : "Template"}Groups`
    : "selectGroups";
  const isEither = object === "hostgroup" && !api.supports("templateGroups");
  const origin = own === "User" && !api.supports("userDirectories") ? undefined : origins[own];
  const rows = await api.get(object, {
    ...params,
    output: [
      ...new Set([id, name, ...(origin ? [origin] : []), ...(Array.isArray(params?.output) ? params.output : [])]),
    ],
    ...(isMember && { [select]: ["name"] }),
    ...(isEither && { selectHosts: "count", selectTemplates: "count" }),
  });
  return rows
    .filter((row) => !(origin && isMadeByServer(row)) && (!isEither || groupKindOf(row) === own))
    .filter((row) => selection.takes(textOf(row[name]), isMember ? valuesOf(row[groupsField]) : undefined))
    .map((row) => ({ id: textOf(row[id]), name: textOf(row[name]) }));
}

/** Each of several hosts exports the triggers and graphs that are on them all, and only one may declare them. */
function shareOut({ section = "" }: Declaration, lives: Live[]): Map<Live, Tree> {
  const parts = new Map(lives.map(({ name, body }) => [name, { section, name, body }]));
  const ownerOf = (entity: Tree): string | undefined => {
    const candidates = hostsOf(entity).flatMap((host) => parts.get(host) ?? []);
    return candidates.length > 1 ? lastOf(candidates)[0]!.name : undefined;
  };
  const ownOf = ({ name, body }: Live): Tree => {
    const lists = ["triggers", "graphs"].filter((list) => body[list]);
    const kept = lists.map((list) => [list, entries(body[list]).filter((it) => (ownerOf(it) ?? name) === name)]);
    return { ...body, ...Object.fromEntries(kept) };
  };
  return new Map(lives.map((live) => [live, ownOf(live)]));
}

/** Leaves to the server the fields of an automatic inventory that items fill. */
async function dropFilledInventory(run: Run, bodies: Map<Live, Tree>): Promise<void> {
  const automatic = [...bodies].filter(([, body]) => body.inventory_mode === "AUTOMATIC");
  const items = await run.api.get("item", {
    hostids: automatic.map(([{ id }]) => id),
    output: ["hostid", "inventory_link"],
    filter: { inventory_link: inventoryFields.map((_, index) => index + 1) },
  });
  const byHost = Map.groupBy(items, ({ hostid }) => hostid);
  for (const [{ id }, body] of automatic) {
    const filled = (byHost.get(id) ?? []).map((item) => inventoryFields[Number(item.inventory_link) - 1]!);
    if (isTree(body.inventory)) body.inventory = omit(body.inventory, ...filled);
  }
}

async function livesOf(run: Run, kind: Kind, selection: Selection, remarks: Remarks): Promise<Live[]> {
  const { declaration } = kind;
  if (declaration.singleton) {
    const lives = selection.takes(declaration.noun) ? await kind.read({ names: [declaration.noun] }, run) : [];
    // Before 6.4, SAML that was never set up is there all the same.
    return lives.filter((live) => declaration.kind !== "Saml" || !kind.isUnset!(live));
  }
  const ids = (await chosenRows(run, kind, selection)).map(({ id }) => id);
  const read = (chunk: string[]): Promise<Live[]> => kind.read({ ids: chunk }, run);
  const lives = await inChunks(declaration.kind, ids, chunkSizes[declaration.kind] ?? 200, read);
  const named = Map.groupBy(
    lives.filter((live) => !kind.isUnset?.(live)),
    ({ name }) => name,
  );
  return [...named].flatMap(([name, alike]) => {
    if (alike.length === 1) return alike;
    remarks.failures.push(
      `${labelOf(declaration, name)} is left out: ${alike.length} have this name. Rename all but one.`,
    );
    return [];
  });
}

/** What Zabbix comes with and no one would want to lose to `destroy`, and the account that is in use. */
async function vitalNames(run: Run): Promise<Record<string, readonly string[]>> {
  return {
    User: ["Admin", "guest", (await run.api.account()).username],
    Role: stockRoles,
    UserGroup: ["Zabbix administrators", "Guests", "Disabled", "Internal"],
    HostGroup: ["Discovered hosts"],
  };
}

async function foundOf(run: Run, kind: Kind, selection: Selection, remarks: Remarks): Promise<Found[]> {
  const { declaration } = kind;
  const lives = await livesOf(run, kind, selection, remarks);
  const owned = isOwner(declaration) ? shareOut(declaration, lives) : undefined;
  if (owned) await dropFilledInventory(run, owned);
  const vital = (await vitalNames(run))[declaration.kind];
  return lives.map((live) => {
    const { name } = live;
    const own = owned?.get(live);
    const body = own
      ? kind.view!({ spec: { name, body: omit(own, "overrides") }, live: { ...live, body: own }, memo: {} })
      : live.body;
    return {
      declaration,
      spec: { name, body },
      against: (spec) => against(run, kind, { spec, memo: {}, keySharers: [] }, live),
      options: vital?.includes(name) ? { protect: true } : undefined,
    };
  });
}

/** The chosen objects of a server. */
export async function fromServer(run: Run, selection: Selection, remarks: Remarks): Promise<Found[]> {
  const { isSuperAdmin } = await run.api.account();
  if (!isSuperAdmin)
    remarks.notes.push("The account is no super admin, so the program has only what that account may see.");
  const found: Found[][] = [];
  for (const declaration of selection.kinds) {
    if (unpulled.includes(declaration.kind) || !run.api.has(declaration.since ?? oldestVersion)) continue;
    try {
      found.push(await foundOf(run, kindOf(declaration.kind), selection, remarks));
    } catch (error) {
      if (isSuperAdmin || !(error instanceof ApiError) || !/permission/i.test(error.detail)) throw error;
      remarks.notes.push(`The kind ${declaration.kind} is left out: the account may not read it.`);
    }
  }
  return found.flat();
}
