import { interfaces } from "../../../../sdk/model/monitoring/interface";
import { host as hostDeclaration } from "../../../../sdk/model/monitoring/host";
import { reflect, type Reflected } from "../../../../sdk/declare/reflect";
import type { Codes } from "../../../../sdk/declare/codes";
import { macroTypeCodes, monitoredByCodes, yesNoCodes } from "../../../../sdk/catalog/codes";
import { prototypesIn } from "../../../../sdk/exportFormat/references";
import { defaultsIn } from "../../../../sdk/exportFormat/defaults";
import { macroIdentity, macros as macroList } from "../../../../sdk/model/monitoring/macro";
import { Refusal } from "../../../../sdk/core/refusal";
import { quote, snakeCase } from "../../../../sdk/core/text";
import { entries, isTree, omit, pick, textOf, type Tree } from "../../../../sdk/core/tree";
import type { Live, Zabbix } from "../../../kind/kind";
import { valuesOf, type Owners } from "./owner";

// A template's or a host's own fields through `update`, for the cases in which an import would lose something.

/** The codes of a declaration's own fields, by their names in an export. */
function codesIn({ variants }: Reflected): Record<string, Codes | undefined> {
  return Object.fromEntries(Object.entries(variants[0]!).map(([name, { meta }]) => [snakeCase(name), meta.codes]));
}

const interfaceEntry = reflect(interfaces).entry!;
const wizardConfig = reflect(macroList).entry!.variants[0]!.config!;
const codes: Record<string, Codes | undefined> = {
  ...codesIn(reflect(hostDeclaration.args)),
  ...codesIn(interfaceEntry),
  ...codesIn(interfaceEntry.variants[0]!.details!),
  monitored_by: monitoredByCodes,
  main: yesNoCodes,
  wizard_ready: yesNoCodes,
  required: yesNoCodes,
};

const coded = (entry: Tree): Tree =>
  Object.fromEntries(
    Object.entries(entry).map(([field, value]) => [field, codes[field]?.[textOf(value)]?.toString() ?? value]),
  );

const keepsValue = (macro: Tree, existing: Tree[]): boolean =>
  macro.type === "SECRET_TEXT" &&
  macro.value === undefined &&
  existing.some(
    (it) => it.type === "SECRET_TEXT" && macroIdentity(textOf(it.macro)) === macroIdentity(textOf(macro.macro)),
  );

/** Whether the body has a secret macro without a value, which an import would blank on the server. */
export const keepsSecrets = (body: Tree, live: Live): boolean =>
  entries(body.macros).some((macro) => keepsValue(macro, entries(live.body.macros)));

/** A host prototype's macros can only be imported. */
export function checkPrototypeSecrets(body: Tree, live: Live): void {
  for (const { host, macros } of prototypesIn(body, "host_prototypes")) {
    const existing = entries(prototypesIn(live.body, "host_prototypes").find((it) => it.host === host)?.macros);
    const macro = entries(macros).find((it) => keepsValue(it, existing));
    if (!macro) continue;
    throw new Refusal(
      `host prototype ${quote(textOf(host))}: Zabbix would blank the secret macro ${quote(textOf(macro.macro))}. ` +
        'Give its value, or value: "" if it has none.',
    );
  }
}

/** The declared interfaces as the API takes them, each with the id of the live one that it stands for; and the rest. */
function pairInterfaces(body: Tree, rows: Tree[]): { paired: Tree[]; dropped: Tree[] } {
  const defaults = defaultsIn(textOf(body.format));
  const paired = entries(body.interfaces).map((entry) => {
    const {
      default: main,
      details,
      ...rest
    } = { dns: "", ...defaults.interface, ...omit(entry, "interface_ref") } as Tree;
    const snmp = { ...omit(defaults.snmp, "max_repetitions", "retries"), ...(isTree(details) && details) };
    return coded({ ...rest, main, ...(rest.type === "SNMP" && { details: coded(snmp) }) });
  });
  const free = new Set(rows);
  for (const fields of [["type", "ip", "dns", "port"], ["type", "main"], ["type"]]) {
    for (const entry of paired.filter(({ interfaceid }) => !interfaceid)) {
      const row = [...free].find((it) => fields.every((field) => it[field] === entry[field]));
      if (row && free.delete(row)) entry.interfaceid = row.interfaceid;
    }
  }
  const stillUsed = (row: Tree): string => (paired.some(({ type }) => type === row.type) ? "0" : textOf(row.main));
  return { paired, dropped: [...free].map((row) => ({ interfaceid: row.interfaceid, main: stillUsed(row) })) };
}

const interfacesOf = async ({ api }: Zabbix, live: Live): Promise<Tree[]> =>
  api.get("hostinterface", { hostids: [live.id], output: ["interfaceid", "type", "main", "ip", "dns", "port"] });

/**
 * Updates interfaces by id, as an import recognises only the default one of each type after a change of address.
 * Those that the body lacks stay, as items may still use them; returns whether there are any.
 */
export async function moveInterfaces(zabbix: Zabbix, body: Tree, live: Live): Promise<boolean> {
  const [before, after] = [valuesOf(live.body.interfaces, "interface_ref"), valuesOf(body.interfaces, "interface_ref")];
  // A new one cannot wait for the import either, as a new link may need it.
  if (before.length === after.length && before.every((ref) => after.includes(ref) && !ref.includes(" "))) return false;
  const { paired, dropped } = pairInterfaces(body, await interfacesOf(zabbix, live));
  await zabbix.api.call("host.update", { hostid: live.id, interfaces: [...paired, ...dropped] });
  return dropped.length > 0;
}

export async function dropInterfaces(zabbix: Zabbix, body: Tree, live: Live): Promise<void> {
  const { paired } = pairInterfaces(body, await interfacesOf(zabbix, live));
  await zabbix.api.call("host.update", { hostid: live.id, interfaces: paired });
}

function macroParams(macro: Tree, rows: Tree[], hasWizard: boolean): Tree {
  const { type = "TEXT", value, description = "", config } = macro;
  const row = rows.find((it) => macroIdentity(textOf(it.macro)) === macroIdentity(textOf(macro.macro)));
  const code = String(macroTypeCodes[type as keyof typeof macroTypeCodes]);
  const kept = value === undefined && type === "SECRET_TEXT" && row?.type === code;
  const wizard = isTree(config) ? config : {};
  const options = wizard.options && { options: JSON.stringify(wizard.options) };
  const control = codesIn(wizardConfig).type![textOf(wizard.type)] ?? 0;
  return {
    ...(row && pick(row, "hostmacroid")),
    ...{ macro: macro.macro, type: code, description, ...(!kept && { value: value ?? "" }) },
    ...(hasWizard && { config: { ...coded(omit(wizard, "type")), ...options, type: control } }),
  };
}

async function hostParams(zabbix: Zabbix, body: Tree, live: Live): Promise<Tree> {
  const { api, directory } = zabbix;
  const idOf = async (kind: string, link: Tree[string]): Promise<string> =>
    isTree(link) ? (await directory.require(kind, [textOf(link.name)]))[0]! : "0";
  const [proxyid, proxy_groupid] = [await idOf("Proxy", body.proxy), await idOf("ProxyGroup", body.proxy_group)];
  const defaults = { ipmi_username: "", ipmi_password: "", ...defaultsIn(textOf(body.format)).host };
  const fields = { ...defaults, ...pick(body, ...Object.keys(defaults)), ...(body.proxy && { monitored_by: "PROXY" }) };
  const { paired, dropped } = pairInterfaces(body, await interfacesOf(zabbix, live));
  return {
    ...coded(
      api.supports("proxyObjects")
        ? { ...fields, proxyid, proxy_groupid }
        : { ...omit(fields, "monitored_by"), proxy_hostid: proxyid },
    ),
    ...(fields.inventory_mode !== "DISABLED" && pick(body, "inventory")),
    interfaces: [...paired, ...dropped],
  };
}

function templateParams({ api }: Zabbix, body: Tree): Tree {
  const vendor = isTree(body.vendor) ? body.vendor : {};
  return {
    ...(api.supports("templateVendor") && {
      ...pick(body, "uuid"),
      vendor_name: textOf(vendor.name),
      vendor_version: textOf(vendor.version),
    }),
    ...(api.supports("hostWizard") && coded({ readme: textOf(body.readme), wizard_ready: body.wizard_ready ?? "NO" })),
  };
}

/** Writes the object's own fields. It drops no interface, and leaves a secret macro without a value as it is. */
export async function updateOwnFields(
  { table, declaration }: Owners,
  zabbix: Zabbix,
  body: Tree,
  live: Live,
): Promise<void> {
  const { api, directory } = zabbix;
  const isTemplate = "template" in body;
  const rows = await api.get("usermacro", { hostids: [live.id], output: ["hostmacroid", "macro", "type"] });
  const groupids = await directory.require(`${declaration.kind}Group`, valuesOf(body.groups));
  await api.call(`${table.object}.update`, {
    [table.id]: live.id,
    name: body.name ?? body.template ?? body.host,
    description: textOf(body.description),
    groups: groupids.map((groupid) => ({ groupid })),
    tags: entries(body.tags),
    macros: entries(body.macros).map((macro) => macroParams(macro, rows, isTemplate && api.supports("hostWizard"))),
    ...(isTemplate ? templateParams(zabbix, body) : await hostParams(zabbix, body, live)),
  });
}
