import { entries, isTree, omit, textOf, type Tree, type Value } from "../../../../sdk/core/tree";
import { monitoredByCodes } from "../../../../sdk/catalog/codes";
import type { Zabbix } from "../../../kind/kind";
import { valuesOf } from "./entities";
import { Finder } from "./finder";
import { interfaceOutput, pairInterfaces } from "./interfaces";
import { macroParameters } from "./macros";
import { isTemplate, type Edit, type Owners } from "./owner";
import { idsOf, parametersOf, type Place, type Translations } from "./parameters";
import type { Plan } from "./plan";
import { Vocabulary } from "./vocabulary";

const fieldsOf = (value: Value | undefined): Tree => (isTree(value) ? value : {});

/** What Zabbix only takes together: who monitors the host. */
async function monitorParameters(
  { proxy, proxy_group: group, monitored_by: by }: Tree,
  { api, directory }: Zabbix,
): Promise<Tree> {
  const idOf = async (kind: string, link: Value | undefined): Promise<string> =>
    isTree(link) ? (await directory.require(kind, [textOf(link.name)]))[0]! : "0";
  if (!api.supports("proxyObjects")) return { proxy_hostid: await idOf("Proxy", proxy) };
  if (by === "PROXY") return { monitored_by: monitoredByCodes.PROXY, proxyid: await idOf("Proxy", proxy) };
  if (by !== "PROXY_GROUP") return { monitored_by: monitoredByCodes.SERVER };
  return { monitored_by: monitoredByCodes.PROXY_GROUP, proxy_groupid: await idOf("ProxyGroup", group) };
}

/** The inventory fields that change. Those that items fill are not in the plan, and stay. */
function inventoryParameters({ before, after }: Plan): Tree {
  if (after.inventory_mode === "DISABLED") return {};
  const [old, wanted] = [fieldsOf(before.inventory), fieldsOf(after.inventory)];
  const changed = Object.keys({ ...old, ...wanted }).filter((field) => old[field] !== wanted[field]);
  return { inventory: Object.fromEntries(changed.map((field) => [field, wanted[field] ?? ""])) };
}

function translationsFor(plan: Plan, zabbix: Zabbix): Translations {
  const { after } = plan;
  const monitor = (): Promise<Tree> => monitorParameters(after, zabbix);
  // Without the visible name, Zabbix would set that to the technical one.
  const naming = ({ value }: { value: Value }): Tree => ({ host: value, name: after.name ?? value });
  return {
    template: naming,
    host: naming,
    groups: async (field) => ({
      groups: await idsOf(isTemplate(after) ? "TemplateGroup" : "HostGroup", "groupid", valuesOf(field.value), field),
    }),
    tags: ({ value }) => ({ tags: entries(value).map((tag) => ({ value: "", ...tag })) }),
    vendor: ({ value }) => ({
      vendor_name: textOf(fieldsOf(value).name),
      vendor_version: textOf(fieldsOf(value).version),
    }),
    proxy: monitor,
    proxy_group: monitor,
    monitored_by: monitor,
    inventory: () => inventoryParameters(plan),
    macros: ({ value, row, words }) => ({
      macros: macroParameters(entries(value), entries(plan.before.macros), entries(row!.macros), words, zabbix.api),
    }),
    interfaces({ row, words }) {
      const { wanted, dropped } = pairInterfaces(after, entries(row!.interfaces), words, zabbix.api);
      return { interfaces: [...wanted, ...dropped] };
    },
  };
}

async function linkParameters({ link, unlink, after }: Plan, { spec }: Edit, place: Place): Promise<Tree> {
  if (link.length + unlink.length === 0) return {};
  // In one step, so that a template with the same keys takes over the items of the one that it replaces.
  return {
    templates: await idsOf("Template", "templateid", valuesOf(after.templates), place),
    ...(spec.options?.clearUnlinked && { templates_clear: await idsOf("Template", "templateid", unlink, place) }),
  };
}

export interface PlannedEdit {
  change: Edit;
  plan: Plan;
}

/** Writes the changed fields of templates or hosts themselves, and then their links. It drops no interface. */
export async function updateOwnFields(
  { table, declaration }: Owners,
  edits: PlannedEdit[],
  zabbix: Zabbix,
): Promise<void> {
  const { api } = zabbix;
  const hostidsWith = (field: string): string[] =>
    edits.filter(({ plan }) => field in plan.values).map(({ change }) => change.live.id);
  const [macros, interfaces] = await Promise.all([
    api.get("usermacro", { hostids: hostidsWith("macros"), output: ["hostmacroid", "hostid", "macro"] }),
    api.get("hostinterface", { hostids: hostidsWith("interfaces"), output: interfaceOutput }),
  ]);
  const finder = new Finder(zabbix);
  const requests = edits.map(async ({ change, plan }) => {
    const { id } = change.live;
    const isOwn = ({ hostid }: Tree): boolean => hostid === id;
    const row = { macros: macros.filter(isOwn), interfaces: interfaces.filter(isOwn) };
    const place = {
      finder,
      row,
      owner: { id, name: change.spec.name, isTemplate: isTemplate(plan.after) },
      interfaces: new Map(),
    };
    const values = omit(plan.values, "overrides");
    const fields = await parametersOf(values, translationsFor(plan, zabbix), Vocabulary.of(declaration), place);
    return { id, fields, links: await linkParameters(plan, change, place) };
  });
  const all = await Promise.all(requests);
  // A new link may need a new interface.
  for (const part of ["fields", "links"] as const) {
    const updates = all
      .filter((it) => Object.keys(it[part]).length > 0)
      .map((it) => ({ [table.id]: it.id, ...it[part] }));
    if (updates.length > 0) await api.call(`${table.object}.update`, updates);
  }
}
