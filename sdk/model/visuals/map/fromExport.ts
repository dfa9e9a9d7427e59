import { z } from "zod";
import { wordOf } from "../../../declare/codes";
import { hostsOf } from "../../../exportFormat/references";
import { Refusal } from "../../../core/refusal";
import { snakeCase } from "../../../core/text";
import { entries, isBlank, isTree, omit, textOf, type Tree, type Value } from "../../../core/tree";
import { fieldsOf, type Reflected } from "../../../declare/reflect";
import { elementTypes } from "./parts";

/** Gives the API's fields their names in a program, and codes their words. Other fields stay, for validation to judge. */
function spelled(schema: Reflected, value: Value): Value {
  if (Array.isArray(value)) return value.map((entry) => spelled(schema.entry ?? schema, entry));
  if (!isTree(value)) {
    const word = wordOf(schema.meta.codes ?? {}, value);
    if (word === undefined && value === "" && schema.entry) return [];
    return word ?? (schema.core instanceof z.ZodNumber ? Number(value) : value);
  }
  const fields = Object.entries(fieldsOf(schema, value));
  const args: Tree = {};
  for (const [key, given] of Object.entries(value)) {
    const [name, field] = fields.find(([own, { meta }]) => (meta.api || snakeCase(own)) === key) ?? [key];
    if (given !== undefined) args[name] = field ? spelled(field, given) : given;
  }
  return args;
}

const nameIn = (value: Value | undefined): Value | undefined => (isTree(value) && value.name) || undefined;

function triggerArgs(trigger: Tree): Tree {
  return { host: hostsOf(trigger).sort()[0], name: trigger.description, expression: trigger.expression };
}

function elementRow(entry: Tree): Tree {
  const icons = ["off", "on", "disabled", "maintenance"];
  const shown = isTree(entry.element) ? [entry.element] : entries(entry.elements);
  const targets: Record<string, Tree> = {
    [elementTypes.HOST]: { hostid: shown[0]?.host },
    [elementTypes.HOST_GROUP]: { groupid: shown[0]?.name },
    [elementTypes.MAP]: { sysmapid: shown[0]?.name },
    [elementTypes.TRIGGER]: { triggers: shown.map(triggerArgs) },
  };
  const moved = [
    "selementid",
    "elementtype",
    "element",
    "elements",
    "viewtype",
    ...icons.map((icon) => `icon_${icon}`),
  ];
  return {
    // Zabbix 5.4 replaced applications with tags, and itself drops an empty one.
    ...omit(entry, ...moved, ...(isBlank(entry.application) ? ["application"] : [])),
    ...Object.fromEntries(icons.map((icon) => [`iconid_${icon}`, nameIn(entry[`icon_${icon}`])])),
    // Links know an element by its id.
    name: entry.selementid,
    ...targets[textOf(entry.elementtype)],
  };
}

function linkRow(entry: Tree): Tree {
  if (entry.item) throw new Refusal("a link that follows an item's value is not supported. Use a trigger.");
  const linktriggers = entries(entry.linktriggers).map((it) => ({
    ...omit(it, "trigger"),
    ...triggerArgs(it.trigger as Tree),
  }));
  return { ...omit(entry, "indicator_type"), linktriggers };
}

/** The arguments for a map's entry in an export, whose fields are mostly the API's. */
export function mapArgs(schema: Reflected, entry: Tree): Tree {
  return spelled(schema, {
    ...omit(entry, "format", "background", "iconmap"),
    backgroundid: nameIn(entry.background),
    icon_map: nameIn(entry.iconmap),
    selements: entries(entry.selements).map(elementRow),
    links: entries(entry.links).map(linkRow),
  }) as Tree;
}
