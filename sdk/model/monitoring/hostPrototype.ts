import { z } from "zod";
import { entries, isTree, omit, type Tree } from "../../core/tree";
import { name, ref, type Field } from "../../declare/fields";
import { discoverField, identityFields, inventoryModeWord, link, statusWord, tags, without } from "./fields";
import { chooseDefaults, interfaces } from "./interface";
import { macros } from "./macro";

const withLldMacro = (limit: number): Field<string> =>
  name(limit).regex(/\{#/, 'must hold an LLD macro, as in "{#NAME}"');

const fields = z.strictObject({
  /** The technical name of each host, with an LLD macro. Changing it deletes the discovered hosts, unless `uuid` stays. */
  name: withLldMacro(128).meta({ exported: { name: "host" } }),
  /** The name shown. Default: the technical name. */
  visibleName: name(128)
    .meta({ exported: { name: "name" } })
    .optional(),
  /** The existing host groups that each host joins. */
  groupLinks: z
    .array(
      ref("HostGroup").meta({
        ref: "HostGroup",
        exported: {
          write: (group) => ({ group: { name: group } }),
          read: (entry) => (isTree(entry) && isTree(entry.group) ? entry.group.name : undefined),
        },
      }),
    )
    .min(1),
  /** Host groups that discovery creates for the hosts: names with an LLD macro. */
  groupPrototypes: z.array(withLldMacro(255).meta({ exported: { wrap: "name" } })).optional(),
  /** The templates linked to each host. */
  templates: z.array(link("Template")).optional(),
  /** The macros of each host. */
  macros: macros.optional(),
  /** The tags of each host. */
  tags: tags.optional(),
  /** The interfaces of each host; an empty list for none. Default: those of the host that discovers it. */
  interfaces: interfaces.optional(),
  /** Whether the hosts are monitored. */
  status: statusWord.optional(),
  /** How the hosts' inventory is filled. */
  inventoryMode: inventoryModeWord.optional(),
  ...discoverField,
  ...identityFields,
});
export interface HostPrototypeArgs extends z.input<typeof fields> {}

function complete(entry: Tree): void {
  entry.name ??= entry.host;
  entry.inventory_mode ??= "DISABLED";
  if (!entry.interfaces) return;
  entry.custom_interfaces = "YES";
  chooseDefaults(entries(entry.interfaces));
  entry.interfaces = entries(entry.interfaces).map((it) => omit(it, "interface_ref"));
}

function spellOut(entry: Tree): Tree {
  const own = entry.custom_interfaces === "YES" ? entries(entry.interfaces) : undefined;
  return without({ ...omit(entry, "custom_interfaces"), interfaces: own }, { name: entry.host });
}

export const hostPrototypes = z.array(fields.meta({ exported: { complete, spellOut } })) as Field<
  Tree[],
  HostPrototypeArgs[]
>;
