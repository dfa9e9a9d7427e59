import { entries, textOf, type Tree } from "../core/tree";

function relabel(host: Tree, labels: Map<string, string>): Tree {
  const visit = (entry: Tree): Tree => {
    const copy = { ...entry };
    if (entry.interface_ref) copy.interface_ref = labels.get(textOf(entry.interface_ref)) ?? entry.interface_ref;
    for (const list of ["interfaces", "items", "discovery_rules", "item_prototypes"]) {
      if (entry[list]) copy[list] = entries(entry[list]).map(visit);
    }
    return copy;
  };
  return labels.size > 0 ? visit(host) : host;
}

/** Calls a host's interfaces `SNMP`, `SNMP 2`…, the default one first: an export's `if1` shifts with their order. */
export function nameInterfaces(host: Tree): Tree {
  const rank = (it: Tree): string => [it.default === "NO" || it.default === "0", it.ip, it.dns, it.port].join();
  const counts = new Map<string, number>();
  const labels = new Map<string, string>();
  for (const entry of entries(host.interfaces).toSorted((a, b) => (rank(a) < rank(b) ? -1 : 1))) {
    const type = textOf(entry.type) || "ZABBIX";
    const count = (counts.get(type) ?? 0) + 1;
    counts.set(type, count);
    labels.set(textOf(entry.interface_ref), count === 1 ? type : `${type} ${count}`);
  }
  return relabel(host, labels);
}

/** Back to the `if1`, `if2`… that an import wants. */
export function numberInterfaces(host: Tree): Tree {
  const labels = entries(host.interfaces).map(
    (entry, index) => [textOf(entry.interface_ref), `if${index + 1}`] as const,
  );
  return relabel(host, new Map(labels));
}
