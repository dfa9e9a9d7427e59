import { uuidOf } from "./uuid";
import { entries, omit, type Tree } from "../core/tree";
import { atLeast } from "../core/version";
import { joinExport } from "./join";
import { isLegacy, oldestFormat } from "./legacy";
import { referencesOfEntry } from "./references";
import type { Part } from "./split";
import { itemsOfTrigger } from "./triggers";

/** A host group or a template group. */
export interface Group {
  kind: string;
  name: string;
  uuid?: string;
}

/** The key of the one item of `host` that a trigger reads, if it reads no other. */
function onlyKey(trigger: Tree, host: string): string | undefined {
  const [only, other] = itemsOfTrigger(trigger);
  return only?.host === host && !other ? only.key : undefined;
}

function nest(owner: Tree, host: string, itemList: string, triggerList: string): Tree {
  const items = new Map(entries(owner[itemList]).map((item) => [item.key, { ...item }]));
  const others = entries(owner[triggerList]).filter((trigger) => {
    const item = items.get(onlyKey(trigger, host));
    if (item) item[triggerList] = [...entries(item[triggerList]), trigger];
    return !item;
  });
  const nested = items.size > 0 ? { ...owner, [itemList]: [...items.values()] } : owner;
  return others.length > 0 ? { ...nested, [triggerList]: others } : omit(nested, triggerList);
}

function withTriggersUnderItems(part: Part): Part {
  if (isLegacy(part.body.format)) return part;
  const body = nest(part.body, part.name, "items", "triggers");
  const rules = entries(body.discovery_rules).map((rule) =>
    nest(rule, part.name, "item_prototypes", "trigger_prototypes"),
  );
  return { ...part, body: rules.length > 0 ? { ...body, discovery_rules: rules } : body };
}

/** The groups that an object is in or that its host prototypes join. */
export function groupsOf(part: Part): Group[] {
  return referencesOfEntry(part).filter(({ kind }) => kind === "HostGroup" || kind === "TemplateGroup");
}

function groupSections(groups: Group[], format: string): Tree {
  const sections: Record<string, Map<string, Tree>> = {};
  for (const { kind, name, uuid = uuidOf(name) } of groups.toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
    const ownSection = kind === "HostGroup" ? "host_groups" : "template_groups";
    const section = (sections[atLeast(format, "6.2") ? ownSection : "groups"] ??= new Map());
    section.set(name, isLegacy(format) ? { name } : { uuid, name });
  }
  return Object.fromEntries(Object.entries(sections).map(([section, listed]) => [section, [...listed.values()]]));
}

/** Objects of one format as Zabbix itself would export them: after their groups, and each trigger under its only item. */
export function nativeExport(format: string, parts: Part[], groups: Group[]): Tree {
  const joined = joinExport(parts.map(withTriggersUnderItems));
  // The 1.8 format has no list of groups.
  const sections = format === oldestFormat ? {} : groupSections(groups, format);
  return { version: format, ...sections, ...omit(joined, "version") };
}
