import { z } from "zod";
import { inventoryFields, type InventoryField } from "../../catalog/inventory";
import { defaultsIn } from "../../exportFormat/defaults";
import { nameInterfaces } from "../../exportFormat/interfaces";
import { lifted } from "../../exportFormat/lift";
import { referencesOfEntry } from "../../exportFormat/references";
import { entryShape } from "../../exportFormat/shape";
import { refuseIfAny } from "../../core/refusal";
import { camelCase } from "../../core/text";
import { entries, isBlank, omit, pick, textOf, type Tree } from "../../core/tree";
import { declare } from "../../declare/declaration";
import { forcible, scalar, words, type Field } from "../../declare/fields";
import { checkContents } from "./checks";
import { conditionalEntry, inventoryModeWord, lacksWord, link, setting, statusWord, without } from "./fields";
import { contentFields, ownName } from "./contents";
import { dropUuids } from "./identity";
import { inheritedOverrides } from "./inherited";
import { bindInterfaces, withoutImpliedRefs } from "./binding";
import { chooseDefaults, interfaces } from "./interface";
import { argumentsOf, entryOf, type Owner } from "./mapping";
import { formatOf } from "./versions";

type CamelCase<Name> = Name extends `${infer Head}_${infer Tail}` ? `${Head}${Capitalize<CamelCase<Tail>>}` : Name;

/** The fields of a host's inventory. */
export type InventoryArgs = { [Name in InventoryField as CamelCase<Name>]?: string | number };

const inventory = z.lazy(() => {
  const text = scalar().optional();
  const fields = inventoryFields.map((name) => [camelCase(name), text.meta({ exported: { name } })]);
  return z.strictObject(Object.fromEntries(fields));
}) as Field<Tree, InventoryArgs>;

const fields = conditionalEntry({
  /** The technical name, which an active agent gives as its `Hostname`. Default: the Pulumi name. */
  name: ownName("host"),
  /** The host groups, at least one. */
  groups: z.array(link("HostGroup")).min(1, "must name at least one group"),
  /** Where Zabbix reaches the host. */
  interfaces: interfaces.optional(),
  ...contentFields,
  /** Whether the host is monitored. */
  status: statusWord.optional(),
  /** The proxy that monitors the host. Default: the server does. */
  proxy: link("Proxy").optional(),
  /** The proxy group that monitors the host. */
  proxyGroup: link("ProxyGroup")
    .optional()
    .meta({ since: "7.0", only: [{ text: "a host without a proxy", holds: ({ proxy }) => !proxy }] }),
  /** The inventory. In the mode `AUTOMATIC`, leave out the fields that items fill. */
  inventory: inventory.optional().meta({ only: [lacksWord("inventoryMode", "DISABLED")] }),
  /** How the inventory is filled. Default: `MANUAL` when there is one, else `DISABLED`, which deletes it. */
  inventoryMode: inventoryModeWord.optional(),
  /** The IPMI authentication algorithm. */
  ipmiAuthtype: words({ DEFAULT: -1, NONE: 0, MD2: 1, MD5: 2, STRAIGHT: 4, OEM: 5, RMCP_PLUS: 6 }).optional(),
  /** The IPMI privilege level. */
  ipmiPrivilege: words({ CALLBACK: 1, USER: 2, OPERATOR: 3, ADMIN: 4, OEM: 5 }).optional(),
  /** The IPMI user. */
  ipmiUsername: setting.optional(),
  /** The IPMI password. */
  ipmiPassword: setting.optional(),
  /** The inherited items and triggers whose status on this host differs from their template's. */
  overrides: inheritedOverrides
    .optional()
    .meta({ only: [{ text: "a host with templates", holds: ({ templates }) => !isBlank(templates) }] }),
  ...forcible,
});

function complete(entry: Tree): void {
  entry.inventory_mode ??= isBlank(entry.inventory) ? "DISABLED" : "MANUAL";
  if (entry.proxy || entry.proxy_group) entry.monitored_by = entry.proxy ? "PROXY" : "PROXY_GROUP";
  chooseDefaults(entries(entry.interfaces));
}

const args = fields.meta({ exported: { complete, spellOut } });

function spellOut(entry: Tree): Tree {
  const mode = entry.inventory_mode ?? defaultsIn(textOf(entry.format)).host.inventory_mode;
  const implied = { name: entry.host, inventory_mode: isBlank(entry.inventory) ? "DISABLED" : "MANUAL" };
  return without({ ...omit(withoutImpliedRefs(entry), "format", "monitored_by"), inventory_mode: mode }, implied);
}

export const host = declare({
  kind: "Host",
  noun: "host",
  section: "hosts",
  args,
  compile(parsed, { name }) {
    const owner: Owner = { name, problems: [] };
    const body: Tree = { host: name, name, ...entryOf(args, parsed, owner) };
    dropUuids(body);
    refuseIfAny([...owner.problems, ...checkContents(body), ...bindInterfaces(body)]);
    return {
      name,
      body: { format: formatOf(body, args, "host"), ...nameInterfaces(body) },
      options: pick(parsed, "forceDelete", "clearUnlinked"),
    };
  },
  argumentsOf: ({ name, body }) => argumentsOf(args, lifted(body), name),
  references: referencesOfEntry,
  shape: entryShape,
});
