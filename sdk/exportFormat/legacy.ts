// The formats before 5.4 go to the server as they are, which converts them. Only their layout is dealt with here.
import { createHash } from "node:crypto";
import { entries, isTree, omit, textOf, type Tree, type Value } from "../core/tree";
import { atLeast } from "../core/version";
import { withPrototypes } from "./references";

export const isLegacy = (format: Value | undefined): boolean => !atLeast(textOf(format), "5.4");

/** The format of Zabbix 1.8, in which a template is a host with a status of its own. */
export const oldestFormat = "1.0";
const templateStatus = "3";

/** The UUID that Zabbix gives a group of such a file. */
export function legacyUuid(name: string): string {
  const bytes = createHash("md5").update(name).digest();
  bytes[6] = (bytes[6]! & 0x0f) | 0x40;
  bytes[8] = (bytes[8]! & 0x3f) | 0x80;
  return bytes.toString("hex");
}

/** Zabbix derives it from the name that the vendor's template of that name got later, and so takes that one over. */
const templateUuid = (name: string): string =>
  legacyUuid(
    name.replace(/^Template (APP|App|DB|Module|Net|OS|SAN|Server|Tel|VM) (?=.{3})/, "").replaceAll("SNMPv2", "SNMP"),
  );

function mapNames(entry: Tree, change: (name: Value) => Value): Tree {
  const lists = ["groups", "templates"].filter((list) => Array.isArray(entry[list]));
  return { ...entry, ...Object.fromEntries(lists.map((list) => [list, (entry[list] as Value[]).map(change)])) };
}

function fromOldest({ hosts, dependencies, ...rest }: Tree): Tree {
  const all = entries(hosts).map((host): Tree => {
    const own = entries(dependencies).filter(({ description }) => textOf(description).startsWith(`${host.name}:`));
    const naming = host.status === templateStatus ? "template" : "host";
    return { [naming]: host.name, ...mapNames(host, (name) => ({ name })), dependencies: own };
  });
  return { ...rest, templates: all.filter((it) => it.template), hosts: all.filter((it) => it.host) };
}

/** The export with all that an object needs inside its entry, and with the UUIDs that Zabbix will give its templates. */
export function selfContained(original: Tree): Tree {
  const document = original.version === oldestFormat ? fromOldest(original) : original;
  const complete = (entry: Tree): Tree => {
    const used = withPrototypes(entry, "item").map(({ valuemap }) => isTree(valuemap) && valuemap.name);
    const valueMaps = entries(document.value_maps).filter(({ name }) => used.includes(name));
    return {
      ...("template" in entry && { uuid: templateUuid(textOf(entry.template)) }),
      ...entry,
      ...(valueMaps.length > 0 && { value_maps: valueMaps }),
    };
  };
  return {
    // Zabbix no longer has global screens, and passes over them too.
    ...omit(document, "value_maps", "screens", "time"),
    templates: entries(document.templates).map(complete),
    hosts: entries(document.hosts).map(complete),
  };
}

/** The reverse of `selfContained`. */
export function asZabbixReads({ templates, hosts, ...rest }: Tree): Tree {
  const owners = [...entries(templates), ...entries(hosts)];
  const plain = (entry: Tree): Tree => omit(entry, "uuid", "value_maps", "dependencies");
  if (rest.version === oldestFormat) {
    const asHost = (entry: Tree): Tree => mapNames(omit(plain(entry), "template", "host"), (it) => (it as Tree).name!);
    return { ...rest, hosts: owners.map(asHost), dependencies: owners.flatMap((it) => entries(it.dependencies)) };
  }
  const valueMaps = new Map(owners.flatMap((owner) => entries(owner.value_maps)).map((it) => [it.name, it]));
  return {
    ...rest,
    ...(templates && { templates: entries(templates).map(plain) }),
    ...(hosts && { hosts: entries(hosts).map(plain) }),
    ...(valueMaps.size > 0 && { value_maps: [...valueMaps.values()] }),
  };
}

/** The `format` of an outline. */
export const outlineFormat = "outline";

/**
 * What can be foreseen of the object that Zabbix makes of a legacy body: which entities it has. `fields` differs from
 * every live object, so that none is taken to match.
 */
export function outlineOf(body: Tree): Tree {
  // In 1.8, the name of a trigger is its description.
  const named = (list: Tree[]): Tree[] => list.map((it) => ({ name: it.name ?? it.description }));
  const nested = (owner: Tree, items: string, triggers: string): Tree[] =>
    named([owner, ...entries(owner[items])].flatMap((holder) => entries(holder[triggers])));
  return {
    ...body,
    format: outlineFormat,
    fields: `whatever Zabbix makes of the ${textOf(body.format)} format`,
    macros: entries(body.macros).map((it) => ({ macro: it.macro ?? it.name })),
    triggers: nested(body, "items", "triggers"),
    discovery_rules: entries(body.discovery_rules).map((rule) => ({
      ...rule,
      trigger_prototypes: nested(rule, "item_prototypes", "trigger_prototypes"),
    })),
  };
}
