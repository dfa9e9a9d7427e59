import { quote } from "../../core/text";
import { entries, isTree, textOf, type Tree } from "../../core/tree";
import type { Version } from "../../core/version";

const collector = { preprocessing: "step", triggers: "trigger", trigger_prototypes: "trigger" } as const;
const owner = {
  triggers: "trigger",
  macros: "macro",
  items: "item",
  discovery_rules: "rule",
  httptests: "webScenario",
} as const;

/** The entities in which formats differ, and the fields that lead to them. The names are those of `defaultsIn`. */
const contents = {
  root: { templates: "template", hosts: "host", triggers: "trigger", media_types: "mediaType", maps: "map" },
  template: { ...owner, dashboards: "dashboard" },
  host: { ...owner, interfaces: "interface" },
  interface: { details: "snmp" },
  item: collector,
  rule: { ...collector, item_prototypes: "item", host_prototypes: "hostPrototype", overrides: "override" },
  hostPrototype: { interfaces: "interface" },
  override: { operations: "operation" },
  trigger: { dependencies: "triggerReference" },
  dashboard: { pages: "page" },
  page: { widgets: "widget" },
  map: { selements: "mapElement", links: "link" },
  mapElement: { elements: "triggerReference" },
  link: { linktriggers: "linkTrigger" },
  linkTrigger: { trigger: "triggerReference" },
} as const;

type Contents = typeof contents;
export type Kind = "root" | { [Parent in keyof Contents]: Contents[Parent][keyof Contents[Parent]] }[keyof Contents];

/** The entries of other lists are known by their parent alone. */
const nouns: Record<string, string> = {
  templates: "template",
  hosts: "host",
  triggers: "trigger",
  media_types: "media type",
  maps: "map",
  macros: "macro",
  items: "item",
  discovery_rules: "discovery rule",
  httptests: "web scenario",
  dashboards: "dashboard",
  item_prototypes: "item prototype",
  trigger_prototypes: "trigger prototype",
  host_prototypes: "host prototype",
  overrides: "override",
  widgets: "widget",
};

/** Where an entity stands. */
export interface Place {
  kind: Kind;
  /** The entities that hold it, outermost first. */
  parents: Kind[];
  /** Says that the older format has no way to hold `what`. */
  refuse(what: string, since?: Version): void;
}

/** What one format has that the one before it lacks. Defaults that differ come from `defaultsIn`. */
export interface Step {
  version: Version;
  previous: Version;
  /** New fields. One that is empty, holds its default or holds one of the listed values says nothing and is left out. */
  fields?: Partial<Record<Kind, Record<string, string[]>>>;
  /** New words of old fields. */
  words?: Partial<Record<Kind, Record<string, string[]>>>;
  /** What the older format says in another way. Each changes its entity in place. */
  rewrite?: Partial<Record<Kind, (entity: Tree, place: Place) => void>>;
}

/** Visits every entity, children first, with the names that lead to it. */
export function eachEntity(
  document: Tree,
  visit: (entity: Tree, kind: Kind, parents: Kind[], names: string[]) => void,
): void {
  const descend = (entity: Tree, kind: Kind, parents: Kind[], names: string[]): void => {
    const children = (contents as Partial<Record<Kind, Record<string, Kind>>>)[kind] ?? {};
    for (const [field, childKind] of Object.entries(children)) {
      const value = entity[field];
      for (const child of isTree(value) ? [value] : entries(value)) {
        const name = child.template ?? child.host ?? child.key ?? child.macro ?? (child.name || child.type);
        const label = nouns[field] ? [`${nouns[field]} ${quote(textOf(name))}`] : [];
        descend(child, childKind, [...parents, kind], [...names, ...label]);
      }
    }
    visit(entity, kind, parents, names);
  };
  descend(document, "root", [], []);
}
