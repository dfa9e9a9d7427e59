import { quote, suggestion } from "../../core/text";
import { entries, textOf, type Tree } from "../../core/tree";
import { collectorsIn } from "./contents";
import { placeIn } from "./duplicates";

const anyOrNone = ["ZABBIX", "SNMP", "JMX", "IPMI"];

/** The types of interface that each type of item can use, the preferred one first. */
const fittingTypes: Record<string, string[]> = {
  ZABBIX_PASSIVE: ["ZABBIX"],
  SNMP_AGENT: ["SNMP"],
  SNMP_TRAP: ["SNMP"],
  IPMI: ["IPMI"],
  JMX: ["JMX"],
  SIMPLE: anyOrNone,
  EXTERNAL: anyOrNone,
  SSH: anyOrNone,
  TELNET: anyOrNone,
  HTTP_AGENT: anyOrNone,
};

const fittingFor = (collector: Tree): string[] | undefined => fittingTypes[textOf(collector.type ?? "ZABBIX_PASSIVE")];

const firstFitting = (types: string[], candidates: Tree[]): Tree | undefined =>
  types.map((wanted) => candidates.find(({ type = "ZABBIX" }) => type === wanted)).find(Boolean);

const defaultsOf = (host: Tree): Tree[] => entries(host.interfaces).filter((it) => it.default !== "NO");

/** Gives each of a host's items, rules and prototypes its `interface_ref`, and returns what stands in the way. */
export function bindInterfaces(host: Tree): string[] {
  const all = entries(host.interfaces);
  const labels = all.map((it) => textOf(it.interface_ref)).filter(Boolean);
  // No label that a person writes starts with a null character.
  for (const [index, it] of all.entries()) it.interface_ref ??= `\0${index}`;

  return collectorsIn(host).flatMap((collector) => {
    const { entry } = collector;
    const types = fittingFor(entry);
    if (!types) return [];
    const label = entry.interface_ref;
    const candidates = label === undefined ? defaultsOf(host) : all.filter((it) => it.interface_ref === label);
    const chosen = firstFitting(types, candidates);
    if (chosen) entry.interface_ref = chosen.interface_ref;
    else delete entry.interface_ref;
    if (chosen || (types === anyOrNone && !label)) return [];

    const place = placeIn(collector);
    if (!label) return `${place} needs an interface of the type ${types[0]}. Add one to interfaces.`;
    if (candidates.length > 0) return `${place}.interfaceRef must name an interface of the type ${types[0]}.`;
    return `${place}: no interface has the interfaceRef ${quote(textOf(label))}.${suggestion(textOf(label), labels)}`;
  });
}

/** The reverse: a copy of a host's entry with only those references that `bindInterfaces` would not choose itself. */
export function withoutImpliedRefs(given: Tree): Tree {
  const host = structuredClone(given);
  const used = new Set<unknown>();
  for (const { entry } of collectorsIn(host)) {
    const implied = firstFitting(fittingFor(entry) ?? [], defaultsOf(host))?.interface_ref;
    if (entry.interface_ref === implied) {
      delete entry.interface_ref;
    } else {
      entry.interface_ref ??= "";
      used.add(entry.interface_ref);
    }
  }
  for (const it of entries(host.interfaces)) if (!used.has(it.interface_ref)) delete it.interface_ref;
  return host;
}
