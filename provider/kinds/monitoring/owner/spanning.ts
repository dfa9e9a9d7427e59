import { hostsOf } from "../../../../sdk/exportFormat/references";
import { entries, textOf, type Tree } from "../../../../sdk/core/tree";
import type { Change, Zabbix } from "../../../kind/kind";
import { inheritable, valuesOf, type Owners } from "./owner";
import { importParts } from "../../../kind/transfer";

// A trigger or a graph on items of several hosts belongs to the one that declares it, though each of them exports it.

const lists = ["triggers", "graphs"] as const;

const isShared = (entity: Tree): boolean => hostsOf(entity).length > 1;
const sharedIn = (body: Tree | undefined, list: string): Tree[] => entries(body?.[list]).filter(isShared);

export const hasShared = (body: Tree | undefined): boolean => lists.some((list) => sharedIn(body, list).length > 0);

/** The body with only those shared entities whose names `declared` has. */
export function withSharedOf(body: Tree, declared: Tree = {}): Tree {
  if (!hasShared(body)) return body;
  const ownIn = (list: string): Tree[] =>
    entries(body[list]).filter((entity) => !isShared(entity) || valuesOf(declared[list]).includes(textOf(entity.name)));
  return { ...body, ...Object.fromEntries(lists.map((list) => [list, ownIn(list)])) };
}

/** An import skips what is on a host that it does not hold, so each host goes in as a stub that no rule applies. */
export async function writeShared({ declaration }: Owners, body: Tree, change: Change, zabbix: Zabbix): Promise<void> {
  for (const list of lists) {
    const { object, id, apiKey } = inheritable[list];
    const wanted = valuesOf(sharedIn(body, list));
    const filter = {
      [apiKey]: valuesOf(sharedIn(change.previous?.body, list)).filter((name) => !wanted.includes(name)),
    };
    const rows = await zabbix.api.get(object, {
      hostids: [change.live!.id],
      inherited: false,
      output: [id],
      selectHosts: ["hostid"],
      filter,
    });
    const dropped = rows.filter(({ hosts }) => entries(hosts).length > 1);
    if (dropped.length > 0) await zabbix.api.call(`${object}.delete`, valuesOf(dropped, id));
  }
  if (!hasShared(body)) return;
  const entities = { triggers: sharedIn(body, "triggers"), graphs: sharedIn(body, "graphs") };
  const templates = "template" in body ? await zabbix.directory.all("Template") : undefined;
  const stubs = [...new Set(Object.values(entities).flat().flatMap(hostsOf))].map((name, index) => {
    const uuid = body.uuid && templates?.find(({ host }) => host === name)?.uuid;
    const identity = templates ? { uuid, template: name, description: "" } : { host: name };
    return {
      section: declaration.section!,
      body: { format: body.format, ...identity, name, groups: body.groups, ...(index === 0 && entities) },
    };
  });
  const write = { createMissing: true, updateExisting: true };
  // Without one of the rules on a host's contents, here an idle one, the stubs would not count as held.
  await importParts(zabbix.api, stubs, { triggers: write, graphs: write, templateLinkage: { createMissing: true } });
}
