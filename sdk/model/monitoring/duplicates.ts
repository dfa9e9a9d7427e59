import { quote } from "../../core/text";
import { entries, textOf, type Tree } from "../../core/tree";
import { formerKeyOf } from "../../exportFormat/formerKey";
import { collectorsIn, hostPrototypesIn, listed, type Listed } from "./contents";
import { macroIdentity } from "./macro";
import { placeOf } from "./mapping";

/** How a message names an entry, with the rule that holds it. */
export const placeIn = ({ list, entry, rule }: Listed): string =>
  (rule ? `${placeOf("discoveryRules", rule)}.` : "") + placeOf(list, entry);

/** A list within an entity: its argument, what one entry is called, and the fields that tell entries apart. */
const uniqueLists: Record<string, [argument: string, noun: string, ...fields: string[]]> = {
  groups: ["groups", "group", "name"],
  templates: ["templates", "template", "name"],
  tags: ["tags", "tag", "tag", "value"],
  macros: ["macros", "macro", "macro"],
  interfaces: ["interfaces", "interfaceRef", "interface_ref"],
  httptests: ["httptests", "name", "name"],
  steps: ["steps", "name", "name"],
  valuemaps: ["valuemaps", "name", "name"],
  mappings: ["mappings", "value", "value", "type"],
  dashboards: ["dashboards", "name", "name"],
  parameters: ["parameters", "name", "name"],
  variables: ["variables", "name", "name"],
  dependencies: ["dependencies", "trigger", "name", "expression", "recovery_expression"],
  lld_macro_paths: ["lldMacroPaths", "macro", "lld_macro"],
  overrides: ["overrides", "name", "name"],
  host_prototypes: ["hostPrototypes", "name", "host"],
  group_prototypes: ["groupPrototypes", "group", "name"],
};

/** The second of each group of entries that are the same. One without an identity is like no other. */
function repeated<Entry>(list: Entry[], identity: (entry: Entry) => string): Entry[] {
  return [...Map.groupBy(list, identity)].flatMap(([same, members]) => (same && members[1]) || []);
}

function duplicatesWithin(entity: Tree, place: string): string[] {
  return Object.entries(entity).flatMap(([field, list]) => {
    if (!Object.hasOwn(uniqueLists, field)) return [];
    const [argument, noun, first = "", ...others] = uniqueLists[field]!;
    const spelling = field === "macros" ? macroIdentity : String;
    const identity = (entry: Tree): string =>
      entry[first] === undefined
        ? ""
        : [spelling(textOf(entry[first])), ...others.map((other) => textOf(entry[other]))].join("\n");
    return repeated(entries(list), identity).map(
      (entry) => `${place && `${place}.`}${argument} has the ${noun} ${quote(textOf(entry[first]))} twice. Remove one.`,
    );
  });
}

/** What a body has twice although Zabbix allows it once. */
export function duplicatesIn(body: Tree): string[] {
  const [collectors, triggers, graphs] = [collectorsIn(body), listed(body, "trigger"), listed(body, "graph")];
  const inList = (list: string): Listed[] => entries(body[list]).map((entry) => ({ list, entry }));
  const kinds = [collectors, triggers, graphs, hostPrototypesIn(body), inList("httptests"), inList("valuemaps")];
  const twice = (list: Listed[], what: string, identity: (entry: Tree) => unknown[]): string[] =>
    repeated(list, ({ entry }) => (identity(entry).every(Boolean) ? JSON.stringify(identity(entry)) : "")).map(
      (second) => `${placeIn(second)} has the same ${what} as another. Remove one, or change it.`,
    );
  const keys = new Set(collectors.map(({ entry }) => entry.key));
  return [
    ...twice(collectors, "key", ({ key }) => [key]),
    ...twice(collectors, "renamedFrom", (entry) => [formerKeyOf(entry)]),
    ...twice(collectors, "inventoryLink", ({ inventory_link: link }) => [link !== "NONE" && link]),
    ...twice(triggers, "name and expression", (it) => [it.name, it.expression, it.recovery_expression ?? "none"]),
    ...twice(graphs, "name", ({ name }) => [name]),
    ...kinds.flatMap((kind) => twice(kind, "uuid", ({ uuid }) => [uuid])),
    ...collectors
      .filter(({ entry }) => formerKeyOf(entry) && keys.has(formerKeyOf(entry)))
      .map((it) => `${placeIn(it)}.renamedFrom is the key of another item. Remove that item, or renamedFrom.`),
    ...duplicatesWithin(body, ""),
    ...kinds.flat().flatMap((it) => duplicatesWithin(it.entry, placeIn(it))),
  ];
}
