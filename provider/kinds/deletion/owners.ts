import { Refusal } from "../../../sdk/core/refusal";
import { entries, textOf, type Tree } from "../../../sdk/core/tree";
import type { Client } from "../../api/client";
import { namesOf } from "../../kind/effect";
import type { Managed } from "../../kind/kind";
import { noteCascade } from "./cascade";
import { inChunks } from "./chunks";
import { affected, entityOf, fieldsOf, type Entity } from "./entities";
import { deletionOf, idsIn, type Batch, type Cost } from "./ledger";
import { referencesTo } from "./references";
import { linkingOverrides, linkingPrototypes } from "./referrers";

const costs = {
  link: {
    type: "OTHERS_DELETED",
    action: "unlinks it from",
    remedy: "Unlink it there; or set forceDelete and run `up` first, so that they keep its items as their own.",
  },
  unseen: {
    type: "OTHERS_DELETED",
    action: "deletes, from any host or template that links it and that this user cannot see, the items and history of",
    remedy: "Only a Super admin sees every link: delete it as one.",
    needsForce: true,
  },
} satisfies Record<string, Cost>;

const templatesPerCall = 20;

/** A trigger or a graph on several hosts is part of the one that declares it. */
const noteContents =
  (object: "host" | "template") =>
  ({ ledger, zabbix }: Batch, objects: Managed[]): Promise<void> => {
    const bodies = new Map(objects.map(({ live, spec }) => [live.id, spec.body]));
    const isDeclared = ({ object: sort, name, hosts }: Entity): boolean =>
      hosts.some(({ id }) => fieldsOf(bodies.get(id)?.[`${sort}s`], "name").includes(name));
    const groups = objects.map(({ live }) => [{ object, id: live.id }]);
    return noteCascade(ledger, groups, { isDeclared }, zabbix);
  };

/** Each template with the `hosts` and the `templates` that link it, but for those among `ids`. */
async function linkersOf(api: Client, ids: string[]): Promise<Tree[]> {
  const params = { output: ["templateid"], selectHosts: ["hostid", "host"], selectTemplates: ["templateid", "host"] };
  const rows = await inChunks(ids, templatesPerCall, (templateids) => api.get("template", { ...params, templateids }));
  const doomed = new Set(ids);
  return rows.map((row) => ({
    ...row,
    templates: entries(row.templates).filter(({ templateid }) => !doomed.has(textOf(templateid))),
  }));
}

async function noteLinks(batch: Batch): Promise<void> {
  const { causes, ledger, zabbix } = batch;
  for (const row of await linkersOf(zabbix.api, idsIn(batch, "template"))) {
    const cause = causes.get(`template/${textOf(row.templateid)}`)!;
    for (const name of fieldsOf(row.hosts, "host")) ledger.add(cause, costs.link, { noun: "host", name });
    for (const name of fieldsOf(row.templates, "host")) ledger.add(cause, costs.link, { noun: "template", name });
  }
  for (const referrer of [linkingPrototypes, linkingOverrides]) {
    for (const { row, targets } of await referencesTo(causes, referrer, zabbix)) {
      const linker = entityOf(referrer === linkingPrototypes ? "hostprototype" : "discoveryrule", row);
      if (causes.has(`template/${linker.host.id}`)) continue;
      for (const key of targets) ledger.add(causes.get(key)!, costs.link, affected(linker));
    }
  }
}

/** Zabbix clears a deleted template from all that links it, and tells an Admin only of what that user may read. */
async function noteUnseenLinks(batch: Batch): Promise<void> {
  const { causes, ledger, zabbix } = batch;
  if ((await zabbix.api.account()).isSuperAdmin) return;
  const counts = { selectItems: "count", selectDiscoveries: "count", selectHttpTests: "count" };
  const params = { output: ["templateid", "host"], templateids: idsIn(batch, "template"), ...counts };
  for (const { templateid, host, items, discoveries, httpTests } of await zabbix.api.get("template", params)) {
    if (![items, discoveries, httpTests].some(Number)) continue;
    ledger.add(causes.get(`template/${textOf(templateid)}`)!, costs.unseen, { noun: "template", name: textOf(host) });
  }
}

/** Unlinks templates from all that links them, which keeps their entities and history as its own. */
export async function unlinkEverywhere(api: Client, ids: string[]): Promise<void> {
  const rows = await linkersOf(api, ids);
  const linkers = (list: string, id: string): string[] => [...new Set(rows.flatMap((row) => fieldsOf(row[list], id)))];
  const [hostids, templateids] = [linkers("hosts", "hostid"), linkers("templates", "templateid")];
  if (hostids.length > 0) await api.call("host.massremove", { hostids, templateids: ids });
  if (templateids.length > 0) await api.call("template.massremove", { templateids, templateids_link: ids });
  if (hostids.length === 0) return;

  // Since 6.2 Zabbix keeps a link that discovery made, and reports success. Deleting the template would clear those hosts.
  const still = (await linkersOf(api, ids)).flatMap((row) => fieldsOf(row.hosts, "host"));
  if (still.length === 0) return;
  throw new Refusal(
    `Zabbix does not unlink it from ${namesOf(still.map((name) => ({ noun: "discovered host", name })))}, which would ` +
      "lose its items and their history. Take it out of the host prototype or the override, and let discovery run, first.",
  );
}

export const hostDeletion = deletionOf("host", noteContents("host"));
export const templateDeletion = deletionOf("template", noteContents("template"), noteLinks, noteUnseenLinks);
