import type { Reference, Spec } from "../core/spec";
import { entries, isTree, textOf, type Tree, type Value } from "../core/tree";

const quoted = String.raw`"(?:[^"\\]|\\.)*"`;
const itemKey = String.raw`[\w.-]+(?:\[(?:${quoted}|[^\]"])*\])?`;
/** Quoted text; a query `(/host/key`; and, in the syntax before 5.4, `{host:key`. */
const hostInExpression = new RegExp(String.raw`${quoted}|(?:\(\s*/([\w. -]+)/|\{([\w. -]+):)${itemKey}`, "g");

const hostsInExpression = (expression: Value | undefined): string[] =>
  [...textOf(expression).matchAll(hostInExpression)].flatMap(([, host, oldHost]) => host ?? oldHost ?? []);

/** The hosts or templates whose items a trigger or a graph is on. */
export function hostsOf(entity: Tree): string[] {
  const items = entries(entity.graph_items).map(({ item }) => item);
  const hosts = items.filter(isTree).map(({ host }) => textOf(host));
  return [
    ...new Set([...hostsInExpression(entity.expression), ...hostsInExpression(entity.recovery_expression), ...hosts]),
  ];
}

/** One list of every discovery rule of a body, such as `item_prototypes`. */
export const prototypesIn = (body: Tree, list: string): Tree[] =>
  entries(body.discovery_rules).flatMap((rule) => entries(rule[list]));

/** A list of the body, with the lists of prototypes that belong with it. */
export const withPrototypes = (body: Tree, list: "item" | "trigger" | "graph"): Tree[] => [
  ...entries(body[`${list}s`]),
  ...prototypesIn(body, `${list}_prototypes`),
];

const macroInText = /\{\$([A-Z\d_.]+)[:}]/g;
const baseNames = (text: string): string[] => [...text.matchAll(macroInText)].map(([, name]) => `{$${name}}`);

/** Fields in which a macro is not expanded, or not in the object's own scope. */
const outOfScope = new Set(["description", "readme", "macros", "host_prototypes"]);

function textsWithMacros(value: Value | undefined, found: string[] = []): string[] {
  if (typeof value === "string" && value.includes("{$")) found.push(value);
  else if (Array.isArray(value)) for (const entry of value) textsWithMacros(entry, found);
  else if (isTree(value)) for (const field in value) if (!outOfScope.has(field)) textsWithMacros(value[field], found);
  return found;
}

/** The user macros, less their contexts, that a body uses and that neither it nor `others` defines. */
export function undefinedMacros(body: Tree, others: string[] = []): string[] {
  const used = textsWithMacros(body).flatMap(baseNames);
  const defined = baseNames([...entries(body.macros).map(({ macro }) => macro), ...others].join());
  return [...new Set(used).difference(new Set(defined))];
}

/** The other objects that a template's or a host's body names. */
export function referencesOfEntry({ name: ownName, body }: Spec): Reference[] {
  const ownKind = "template" in body ? "Template" : "Host";
  const found = new Map<string, Reference>();
  const add = (kind: string, field: string, values: (Value | undefined)[]): void => {
    for (const value of values) {
      const name = textOf(isTree(value) ? value.name : value);
      if (name && !(kind === ownKind && name === ownName)) found.set(`${kind}/${name}`, { kind, name, field });
    }
  };

  const triggers = withPrototypes(body, "trigger");
  const graphs = withPrototypes(body, "graph");
  const axes = graphs.flatMap((graph) => [graph.ymin_item_1, graph.ymax_item_1]).filter(isTree);
  add(ownKind, "triggers", [...triggers, ...triggers.flatMap((it) => entries(it.dependencies))].flatMap(hostsOf));
  add(ownKind, "graphs", [...graphs.flatMap(hostsOf), ...axes.map(({ host }) => host)]);
  for (const rule of entries(body.discovery_rules)) {
    const prototypes = entries(rule.host_prototypes);
    const operations = entries(rule.overrides).flatMap((override) => entries(override.operations));
    const groups = prototypes.flatMap((prototype) => entries(prototype.group_links)).map(({ group }) => group);
    const templates = [...prototypes, ...operations].flatMap((linker) => entries(linker.templates));
    add("HostGroup", "hostPrototypes", groups);
    add("Template", "hostPrototypes", templates);
  }
  add(`${ownKind}Group`, "groups", entries(body.groups));
  add("Template", "templates", entries(body.templates));
  add("Proxy", "proxy", [body.proxy]);
  add("ProxyGroup", "proxyGroup", [body.proxy_group]);
  const global = undefinedMacros(body).map((name) => ({ kind: "GlobalMacro", name, field: "macros", optional: true }));
  return [...found.values(), ...global];
}
