import { quote } from "../core/text";
import { entries, isTree, textOf, type Tree } from "../core/tree";

const collector = { preprocessing: "step", triggers: "trigger", trigger_prototypes: "trigger" } as const;
const owner = {
  triggers: "trigger",
  macros: "macro",
  items: "item",
  discovery_rules: "rule",
  httptests: "webScenario",
  graphs: "graph",
  valuemaps: "valueMap",
} as const;

/** The entities of an export, and the fields that lead to them. The names are those of `defaultsIn`. */
const contents = {
  root: {
    templates: "template",
    hosts: "host",
    triggers: "trigger",
    graphs: "graph",
    media_types: "mediaType",
    maps: "map",
  },
  template: { ...owner, dashboards: "dashboard" },
  host: { ...owner, interfaces: "interface" },
  interface: { details: "snmp" },
  item: collector,
  rule: {
    ...collector,
    filter: "filter",
    item_prototypes: "item",
    graph_prototypes: "graph",
    host_prototypes: "hostPrototype",
    overrides: "override",
  },
  filter: { conditions: "condition" },
  hostPrototype: { interfaces: "interface", macros: "macro" },
  override: { filter: "filter", operations: "operation" },
  trigger: { dependencies: "triggerReference" },
  graph: { graph_items: "graphItem" },
  webScenario: { steps: "webStep" },
  valueMap: { mappings: "mapping" },
  dashboard: { pages: "page" },
  page: { widgets: "widget" },
  map: { selements: "mapElement", links: "link" },
  mapElement: { elements: "triggerReference" },
  link: { linktriggers: "linkTrigger" },
  linkTrigger: { trigger: "triggerReference" },
} as const;

type Contents = typeof contents;
export type EntityKind =
  "root" | { [Parent in keyof Contents]: Contents[Parent][keyof Contents[Parent]] }[keyof Contents];

/** The fields of such an entity that hold other entities, and the kind that each holds. */
export function childrenOf(kind: EntityKind): Record<string, EntityKind> {
  return (contents as Partial<Record<EntityKind, Record<string, EntityKind>>>)[kind] ?? {};
}

/** The entries of other lists are known by their parent alone. */
const nouns: Record<string, string> = {
  templates: "template",
  hosts: "host",
  triggers: "trigger",
  graphs: "graph",
  media_types: "media type",
  maps: "map",
  macros: "macro",
  items: "item",
  discovery_rules: "discovery rule",
  httptests: "web scenario",
  steps: "step",
  valuemaps: "value map",
  dashboards: "dashboard",
  item_prototypes: "item prototype",
  trigger_prototypes: "trigger prototype",
  graph_prototypes: "graph prototype",
  host_prototypes: "host prototype",
  overrides: "override",
  widgets: "widget",
};

/** Visits `top` and every entity in it, children first, with the names that lead to it. */
export function eachEntity(
  top: Tree,
  topKind: EntityKind,
  visit: (entity: Tree, kind: EntityKind, parents: EntityKind[], names: string[]) => void,
): void {
  const descend = (entity: Tree, kind: EntityKind, parents: EntityKind[], names: string[]): void => {
    for (const [field, childKind] of Object.entries(childrenOf(kind))) {
      const value = entity[field];
      for (const child of isTree(value) ? [value] : entries(value)) {
        const name = child.template ?? child.host ?? child.key ?? child.macro ?? (child.name || child.type);
        const label = nouns[field] ? [`${nouns[field]} ${quote(textOf(name))}`] : [];
        descend(child, childKind, [...parents, kind], [...names, ...label]);
      }
    }
    visit(entity, kind, parents, names);
  };
  descend(top, topKind, [], []);
}
