import { entries, isBlank, isTree, omit, pick, textOf, type Tree, type Value } from "../../../../sdk/core/tree";
import { defaultsIn, isPolled } from "../../../../sdk/exportFormat/defaults";
import { hostsOf } from "../../../../sdk/exportFormat/references";
import { valuesOf, type EntityName } from "./entities";
import type { Finder } from "./finder";
import { interfaceParameters } from "./interfaces";
import { macroParameters } from "./macros";
import type { Vocabulary } from "./vocabulary";

// Fields of an export as parameters of the API. Most keep their name and only have their words coded; these are the rest.

/** Where an entry is being written. */
export interface Place {
  finder: Finder;
  owner: { id: string; name: string; isTemplate: boolean };
  /** The id of each of a host's interfaces, by its `interface_ref`. */
  interfaces: Map<string, string>;
  /** The entry's row, when it exists. */
  row?: Tree;
  /** The entry on the server, and in the code. */
  before?: Tree;
  after?: Tree;
}

interface Field extends Place {
  value: Value;
  words: Vocabulary;
  defaults: ReturnType<typeof defaultsIn>;
}

/** The API's name for a field, or what makes its parameters. */
export type Translations = Record<string, string | ((field: Field) => Tree | Promise<Tree>)>;

const withValues = (list: Value | undefined): Tree[] => entries(list).map((entry) => ({ value: "", ...entry }));
const listWithValues =
  (name: string) =>
  ({ value }: Field): Tree => ({ [name]: withValues(value) });

export async function idsOf(kind: string, id: string, names: string[], { finder }: Place): Promise<Tree[]> {
  return (await finder.zabbix.directory.require(kind, names)).map((found) => ({ [id]: found }));
}

const hostNamed = async (name: string, { owner, finder }: Place): Promise<{ id: string; name: string }> =>
  name === "" || name === owner.name ? owner : finder.owner(name);

/** The id of `{ host, key }`, or 0 for none. */
async function itemId(item: Value | undefined, place: Place): Promise<string> {
  if (!isTree(item) || isBlank(item)) return "0";
  return place.finder.id(["item", "itemprototype"], await hostNamed(textOf(item.host), place), item, "item");
}

function filterParameters(filter: Value | undefined, words: Vocabulary, { defaults }: Field): Tree {
  const given: Tree = { ...defaults.filter, ...(isTree(filter) && filter) };
  // Only a formula has labels.
  const unused = given.evaltype === "FORMULA" ? [] : ["formula", "formulaid"];
  const conditions = withValues(given.conditions).map((it) => omit<Tree>({ ...defaults.condition, ...it }, ...unused));
  return words.coded({ ...omit(given, ...unused), conditions });
}

/** What an override's operation sets: its object in the API, and the one field of that. */
const settings = {
  discover: "opdiscover",
  status: "opstatus",
  delay: "opperiod",
  history: "ophistory",
  trends: "optrends",
  severity: "opseverity",
  inventory_mode: "opinventory",
};

async function operationParameters(given: Tree, words: Vocabulary, field: Field): Promise<Tree> {
  const operation = words.coded<Tree>({ ...field.defaults.operation, value: "", ...given });
  const set = Object.entries(settings).filter(([name]) => !isBlank(operation[name]));
  return {
    ...omit(operation, ...Object.keys(settings), "tags", "templates"),
    ...Object.fromEntries(set.map(([name, object]) => [object, pick(operation, name)])),
    ...(!isBlank(given.tags) && { optag: withValues(given.tags) }),
    ...(!isBlank(given.templates) && {
      optemplate: await idsOf("Template", "templateid", valuesOf(given.templates), field),
    }),
  };
}

async function overrideParameters(override: Tree, field: Field): Promise<Tree> {
  const { words, defaults } = field;
  const operations = entries(override.operations).map((it) => operationParameters(it, words.at("operations"), field));
  return {
    ...words.coded({ ...defaults.override, ...omit(override, "filter", "operations") }),
    ...(!isBlank(override.filter) && { filter: filterParameters(override.filter, words.at("filter"), field) }),
    operations: await Promise.all(operations),
  };
}

function stepParameters(step: Tree, { words, defaults }: Field): Tree {
  const handler = step.type === "CHECK_NOT_SUPPORTED" ? { error_handler: "DISCARD_VALUE" } : defaults.step;
  const params = [step.parameters ?? []].flat().map(textOf).join("\n");
  return words.coded({ ...handler, error_handler_params: "", ...omit(step, "parameters"), params });
}

const hasNamedPairs = ({ finder }: Place): boolean => finder.zabbix.api.supports("requestPairs");
const asMap = (list: Value): Tree => Object.fromEntries(withValues(list).map(({ name, value }) => [name, value]));

const collector: Translations = {
  key: "key_",
  allowed_hosts: "trapper_hosts",
  tags: listWithValues("tags"),
  parameters: listWithValues("parameters"),
  preprocessing: (field) => ({ preprocessing: entries(field.value).map((step) => stepParameters(step, field)) }),
  headers: (field) => ({ headers: hasNamedPairs(field) ? withValues(field.value) : asMap(field.value) }),
  query_fields: (field) => ({
    query_fields: hasNamedPairs(field) ? withValues(field.value) : entries(field.value).map((it) => asMap([it])),
  }),
  master_item: async (field) => ({ master_itemid: await itemId(field.value, field) }),
  valuemap: async ({ value, finder, owner }) => ({
    valuemapid: isTree(value) && !isBlank(value) ? await finder.id(["valuemap"], owner, value, "value map") : "0",
  }),
  interface_ref({ value, owner, interfaces, row }) {
    const interfaceid = interfaces.get(textOf(value)) ?? "0";
    return owner.isTemplate || interfaceid === (row?.interfaceid ?? "0") ? {} : { interfaceid };
  },
  filter: (field) => ({ filter: filterParameters(field.value, field.words, field) }),
  overrides: async (field) => ({
    overrides: await Promise.all(entries(field.value).map((it) => overrideParameters(it, field))),
  }),
  // A file may have an empty list of them; any others have been moved up beside the items.
  triggers: () => ({}),
  trigger_prototypes: () => ({}),
  // It is given as `ruleid` when the rule is made, and never changes.
  parent_discovery_rule: () => ({}),
};

const trigger: Translations = {
  name: "description",
  description: "comments",
  tags: listWithValues("tags"),
  async dependencies(field) {
    const ids = entries(field.value).map(async (target) => {
      const host = await hostNamed(hostsOf(target)[0] ?? "", field);
      return { triggerid: await field.finder.id(["trigger", "triggerprototype"], host, target, "trigger") };
    });
    return { dependencies: await Promise.all(ids) };
  },
};

const axisItem =
  (name: string) =>
  async (field: Field): Promise<Tree> => {
    const itemid = await itemId(field.value, field);
    return itemid === "0" ? {} : { [name]: itemid };
  };

const graph: Translations = {
  type: "graphtype",
  ymin_type_1: "ymin_type",
  ymax_type_1: "ymax_type",
  ymin_item_1: axisItem("ymin_itemid"),
  ymax_item_1: axisItem("ymax_itemid"),
  async graph_items(field) {
    const lines = entries(field.value);
    const itemids = await Promise.all(lines.map(({ item }) => itemId(item, field)));
    const existing = Map.groupBy(entries(field.row?.gitems), ({ itemid }) => itemid);
    const gitems = lines.map((line, index) => ({
      ...field.words.coded({ ...field.defaults.graphItem, ...omit(line, "item") }),
      itemid: itemids[index],
      gitemid: existing.get(itemids[index])?.shift()?.gitemid,
    }));
    return { gitems };
  },
};

function webStepParameters({ former_name: formerName, ...step }: Tree, { words, row }: Field): Tree {
  const lists = ["headers", "variables", "query_fields", "posts"].filter((name) => Array.isArray(step[name]));
  return {
    ...words.coded(step),
    ...Object.fromEntries(lists.map((name) => [name, withValues(step[name])])),
    httpstepid: entries(row?.steps).find(({ name }) => name === formerName)?.httpstepid,
  };
}

const webScenario: Translations = {
  attempts: "retries",
  tags: listWithValues("tags"),
  headers: listWithValues("headers"),
  variables: listWithValues("variables"),
  steps: (field) => ({ steps: entries(field.value).map((step) => webStepParameters(step, field)) }),
};

/** Each keeps its id, and so the groups that were discovered from it: by its name, or else in its turn. */
function groupPrototypes({ value, row, finder }: Field): Tree {
  const names = valuesOf(value);
  const existing = finder.zabbix.api.supports("groupPrototypeIds") ? entries(row?.groupPrototypes) : [];
  const renamed = existing.filter(({ name }) => !names.includes(textOf(name)));
  const kept = (name: string): Tree | undefined => existing.find((it) => it.name === name) ?? renamed.shift();
  return { groupPrototypes: names.map((name) => ({ name, group_prototypeid: kept(name)?.group_prototypeid })) };
}

const hostPrototype: Translations = {
  tags: listWithValues("tags"),
  // No argument declares it: it follows from `interfaces`.
  custom_interfaces: ({ value }) => ({ custom_interfaces: Number(value === "YES") }),
  group_prototypes: groupPrototypes,
  group_links: async (field) => ({
    groupLinks: await idsOf("HostGroup", "groupid", valuesOf(entries(field.value).map(({ group }) => group!)), field),
  }),
  templates: async (field) => ({ templates: await idsOf("Template", "templateid", valuesOf(field.value), field) }),
  macros: ({ value, before, row, words, finder }) => ({
    macros: macroParameters(entries(value), entries(before?.macros), entries(row?.macros), words, finder.zabbix.api),
  }),
  interfaces: ({ value, words, finder }) => ({
    interfaces: entries(value).map((entry) => interfaceParameters(entry, words, finder.zabbix.api)),
  }),
};

const valueMap: Translations = {
  // Zabbix blanks the name of a value map that gets only a new UUID.
  uuid: ({ value, after }) => ({ uuid: value, name: after!.name }),
  mappings: ({ value, words, defaults }) => ({
    mappings: withValues(value).map((mapping) => words.coded({ ...defaults.mapping, ...mapping })),
  }),
};

export type Writable = Exclude<EntityName, "httpstep">;

export const translations: Record<Writable, Translations> = {
  valuemap: valueMap,
  httptest: webScenario,
  item: collector,
  discoveryrule: collector,
  itemprototype: collector,
  hostprototype: hostPrototype,
  trigger,
  triggerprototype: trigger,
  graph,
  graphprototype: graph,
  templatedashboard: {},
};

/** What `create` wants although an export leaves it out. */
export function requiredToCreate(entity: Writable, entry: Tree, version: string): Tree {
  const { item, graph: frame } = defaultsIn(version);
  if (translations[entity] === graph) return pick(frame, "width", "height", "yaxismin", "yaxismax");
  if (translations[entity] !== collector) return {};
  const defaults: Tree = item;
  return {
    ...pick(defaults, "type", ...(entity === "discoveryrule" ? [] : ["value_type"])),
    delay: isPolled(entry) ? defaults.delay : "0",
    ...(entry.type === "SCRIPT" && defaults.timeout && pick(defaults, "timeout")),
  };
}

/** An import stores line breaks as `\r\n`, but for those between the parameters of a preprocessing step. */
function withStoredLineBreaks(value: Value, field = ""): Value {
  if (field === "preprocessing") return value;
  if (typeof value === "string") return value.replace(/\r?\n/g, "\r\n");
  if (Array.isArray(value)) return value.map((entry) => withStoredLineBreaks(entry));
  if (!isTree(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, it]) => [name, it && withStoredLineBreaks(it, name)]));
}

/** The parameters that give an entry these values. */
export async function parametersOf(values: Tree, table: Translations, words: Vocabulary, place: Place): Promise<Tree> {
  const defaults = defaultsIn(place.finder.zabbix.api.version);
  const parts = Object.entries(withStoredLineBreaks(values) as Tree).map(([name, value = ""]) => {
    const translation = Object.hasOwn(table, name) ? table[name]! : name;
    if (typeof translation === "string") return { [translation]: words.at(name).coded(value) };
    return translation({ ...place, value, words: words.at(name), defaults });
  });
  return Object.assign({}, ...(await Promise.all(parts))) as Tree;
}
