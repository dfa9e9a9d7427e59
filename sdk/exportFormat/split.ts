import { entries, omit, textOf, type Tree } from "../core/tree";
import { nameInterfaces } from "./interfaces";
import { isLegacy, selfContained } from "./legacy";
import { hostsOf } from "./references";

/** One object of an export. Its body is its entry, with the export's `format`, and with its triggers and graphs. */
export interface Part {
  section: string;
  name: string;
  body: Tree;
}

const groupSections = ["groups", "host_groups", "template_groups"];
const notObjects = ["version", "date", "triggers", "graphs", ...groupSections];

/** Moves the triggers under items up beside the others: which place an export picks depends on the expression. */
function hoist(owner: Tree, itemList: string, triggerList: string): Tree {
  const items = entries(owner[itemList]);
  const nested = items.flatMap((item) => entries(item[triggerList]));
  if (nested.length === 0) return owner;
  return {
    ...owner,
    [itemList]: items.map((item) => omit(item, triggerList)),
    [triggerList]: [...nested, ...entries(owner[triggerList])],
  };
}

function bodyOf(entry: Tree, format: string): Tree {
  // Before 5.4, a trigger under an item does not name that item.
  if (isLegacy(format)) return { format, ...entry };
  const body: Tree = { format, ...hoist(nameInterfaces(entry), "items", "triggers") };
  const rules = entries(body.discovery_rules).map((rule) => hoist(rule, "item_prototypes", "trigger_prototypes"));
  return rules.length > 0 ? { ...body, discovery_rules: rules } : body;
}

/**
 * The objects of an export. A top-level trigger or graph goes to those that `assign` picks among the objects whose
 * items it is on; by default to all, so that no body depends on what else was exported.
 */
export function splitExport(
  exported: Tree,
  assign: (candidates: Part[], entity: Tree, list: string) => Part[] = (candidates) => candidates,
): Part[] {
  const format = textOf(exported.version);
  const document = isLegacy(format) ? selfContained(exported) : exported;
  const owners = new Map<string, Part>();
  const parts = Object.entries(omit(document, ...notObjects)).flatMap(([section, list]) =>
    entries(list).map((entry) => {
      const isOwner = section === "templates" || section === "hosts";
      const name = textOf(isOwner ? (entry.template ?? entry.host) : entry.name);
      const part = { section, name, body: isOwner ? bodyOf(entry, format) : { format, ...entry } };
      if (isOwner) owners.set(name, part);
      return part;
    }),
  );
  for (const list of ["triggers", "graphs"]) {
    for (const entity of entries(document[list])) {
      const candidates = hostsOf(entity).flatMap((host) => owners.get(host) ?? []);
      for (const { body } of assign(candidates, entity, list)) body[list] = [...entries(body[list]), entity];
    }
  }
  return parts;
}
