import { itemTypeCodes } from "../../../../sdk/catalog/codes";
import { entries, isBlank, isTree, omit, pick, textOf, type Tree, type Value } from "../../../../sdk/core/tree";
import { defaultsIn } from "../../../../sdk/exportFormat/defaults";
import { prototypesIn, withPrototypes } from "../../../../sdk/exportFormat/references";
import type { Client } from "../../../api/client";
import type { Live } from "../../../kind/kind";
import { valuesOf } from "./entities";
import { isTemplate } from "./owner";
import { expressionSelections, expressionsOf } from "./triggerText";
import type { Vocabulary } from "./vocabulary";

// What an export leaves out of a template or a host, read from the API and put in the export's form.

/** A copy without the fields that an export would leave out. */
export function withoutDefaults(entry: Tree, defaults: Record<string, string> = {}): Tree {
  const isSaid = ([field, value]: [string, Value | undefined]): boolean =>
    value !== undefined && value !== (defaults[field] ?? "") && !(Array.isArray(value) && value.length === 0);
  return Object.fromEntries(Object.entries(entry).filter(isSaid));
}

const typesWithLogin = ["SIMPLE", "ODBC", "SSH", "TELNET", "JMX", "HTTP_AGENT"];
const itemCredentials = ["password", "privatekey", "ssl_key_file", "ssl_key_password"];

/** Debian's builds of 7.0 leave credentials out of exports, and `get` still has them. */
export async function addCredentials(api: Client, lives: Live[]): Promise<void> {
  if (!api.supports("exportsWithoutCredentials")) return;
  const hasLogin = (entry: Tree): boolean => typesWithLogin.includes(textOf(entry.type));
  const add = async (object: string, key: string, fields: string[], listOf: (body: Tree) => Tree[]): Promise<void> => {
    const owners = new Map(
      lives.map(({ id, body }) => [id, listOf(body)] as const).filter(([, list]) => list.length > 0),
    );
    const params = { hostids: [...owners.keys()], inherited: false, output: ["hostid", key, ...fields] };
    for (const row of await api.get(object, params)) {
      const entry = owners.get(textOf(row.hostid))?.find((it) => (it.key ?? it.name) === row[key]);
      if (entry) Object.assign(entry, withoutDefaults(pick(row, ...fields)));
    }
  };
  await Promise.all([
    add("item", "key_", itemCredentials, (body) => entries(body.items).filter(hasLogin)),
    add("itemprototype", "key_", itemCredentials, (body) => prototypesIn(body, "item_prototypes").filter(hasLogin)),
    add("discoveryrule", "key_", itemCredentials, (body) => entries(body.discovery_rules).filter(hasLogin)),
    add("httptest", "name", ["http_password", "ssl_key_file", "ssl_key_password"], (body) => entries(body.httptests)),
  ]);
}

const tagsOf = (row: Tree): Tree[] => entries(row.tags).map((tag) => withoutDefaults(pick(tag, "tag", "value")));

function itemEntry(row: Tree, master: string, words: Vocabulary, api: Client): Tree {
  const defaults = defaultsIn(api.version);
  const steps = entries(row.preprocessing).map((raw) => {
    const step = words.at("preprocessing").worded(pick(raw, "type", "error_handler", "error_handler_params"));
    const parameters = step.type === "JAVASCRIPT" ? [textOf(raw.params)] : textOf(raw.params).split("\n");
    return withoutDefaults({ ...step, parameters }, defaults.step);
  });
  const fields = ["uuid", "name", "type", "status", "value_type", "history", "trends", "units", "description"];
  const entry = {
    ...words.worded(pick(row, ...fields, "logtimefmt", "inventory_link")),
    key: row.key_,
    valuemap: isTree(row.valuemap) ? pick(row.valuemap, "name") : undefined,
    master_item: { key: master },
    preprocessing: steps,
    tags: tagsOf(row),
  };
  return withoutDefaults(entry, defaults.item);
}

/** An export drops the items that depend on an inherited or a discovered item, and blanks such a rule's master. */
async function addDependents(api: Client, lives: Live[], words: Vocabulary): Promise<Set<string>> {
  const bodies = new Map(lives.map(({ id, body }) => [id, body]));
  const bodyOf = (row: Tree): Tree => bodies.get(textOf(row.hostid))!;
  const type = itemTypeCodes.DEPENDENT;
  const own = { inherited: false, output: "extend" };
  const details = { selectTags: "extend", selectPreprocessing: "extend", selectValueMap: ["name"] };
  const isMasterless = (rule: Tree): boolean => rule.type === "DEPENDENT" && isBlank(rule.master_item);
  const withRules = lives.filter(({ body }) => entries(body.discovery_rules).some(isMasterless)).map(({ id }) => id);
  const [dependents, rules] = await Promise.all([
    api.get("item", { hostids: [...bodies.keys()], ...own, ...details, filter: { type, flags: 0 } }),
    api.get("discoveryrule", { hostids: withRules, ...own, filter: { type } }),
  ]);
  const items = dependents.filter(
    (row) => !valuesOf(withPrototypes(bodyOf(row), "item"), "key").includes(textOf(row.key_)),
  );
  const itemids = valuesOf([...items, ...rules], "master_itemid");
  const masters = await api.get("item", { itemids, webitems: true, output: ["itemid", "key_"] });
  const masterOf = (row: Tree): string => textOf(masters.find(({ itemid }) => itemid === row.master_itemid)?.key_);
  for (const row of items) {
    bodyOf(row).items = [...entries(bodyOf(row).items), itemEntry(row, masterOf(row), words.at("items"), api)];
  }
  for (const row of rules) {
    const rule = entries(bodyOf(row).discovery_rules).find(({ key }) => key === row.key_);
    if (rule) rule.master_item = { key: masterOf(row) };
  }
  return new Set(valuesOf(items, "hostid"));
}

const plainAndOwn = { inherited: false, filter: { flags: 0 }, output: "extend" };
const identityOf = (row: Tree): Tree => withoutDefaults({ name: row.description, ...expressionsOf(row) });

async function addTriggers(api: Client, bodies: Map<string, Tree>, words: Vocabulary): Promise<void> {
  const selections = { ...expressionSelections, selectTags: "extend", selectDependencies: ["triggerid"] };
  const rows = await api.get("trigger", { hostids: [...bodies.keys()], ...plainAndOwn, ...selections });
  const missing = [...bodies].flatMap(([hostid, body]) => {
    const exported = Map.groupBy(entries(body.triggers), ({ name }) => name);
    const own = Map.groupBy(
      rows.filter(({ hosts }) => valuesOf(hosts, "hostid").includes(hostid)),
      (row) => row.description,
    );
    return [...own].flatMap(([name, namesakes]) => {
      const known = exported.get(name) ?? [];
      const isMissing = (row: Tree): boolean => !valuesOf(known, "expression").includes(expressionsOf(row).expression);
      return known.length >= namesakes.length ? [] : namesakes.filter(isMissing).map((row) => ({ body, row }));
    });
  });
  const triggerids = missing.flatMap(({ row }) => valuesOf(row.dependencies, "triggerid"));
  const targets = await api.get("trigger", { triggerids, output: "extend", ...expressionSelections });
  for (const { body, row } of missing) {
    const coded = ["recovery_mode", "correlation_mode", "status", "priority", "type", "manual_close"];
    const dependsOn = valuesOf(row.dependencies, "triggerid");
    const entry = {
      ...words.worded(pick(row, "uuid", "event_name", "opdata", "url", "url_name", "correlation_tag", ...coded)),
      ...identityOf(row),
      description: row.comments,
      dependencies: targets.filter(({ triggerid }) => dependsOn.includes(textOf(triggerid))).map(identityOf),
      tags: tagsOf(row),
    };
    body.triggers = [...entries(body.triggers), withoutDefaults(entry, defaultsIn(api.version).trigger)];
  }
}

async function addGraphs(api: Client, bodies: Map<string, Tree>, words: Vocabulary): Promise<void> {
  const selections = { selectHosts: ["hostid"], selectGraphItems: "extend" };
  const rows = await api.get("graph", { hostids: [...bodies.keys()], ...plainAndOwn, ...selections });
  const missing = rows.flatMap((row) =>
    valuesOf(row.hosts, "hostid").flatMap((hostid) => {
      const body = bodies.get(hostid);
      return body && !valuesOf(body.graphs).includes(textOf(row.name)) ? [{ body, row }] : [];
    }),
  );
  const itemids = missing.flatMap(({ row }) => [...valuesOf(row.gitems, "itemid"), row.ymin_itemid, row.ymax_itemid]);
  const items = await api.get("item", { itemids, webitems: true, output: ["itemid", "key_"], selectHosts: ["host"] });
  const located = new Map(items.map((it) => [it.itemid, { host: valuesOf(it.hosts, "host")[0], key: it.key_ }]));
  const defaults = defaultsIn(api.version);
  for (const { body, row } of missing) {
    const lines = entries(row.gitems).map((line) => {
      const style = words.at("graph_items").worded(pick(line, ...Object.keys(defaults.graphItem)));
      return { ...withoutDefaults(style, defaults.graphItem), item: located.get(line.itemid) };
    });
    const renamed = { type: row.graphtype, ymin_type_1: row.ymin_type, ymax_type_1: row.ymax_type };
    const entry = {
      ...words.worded({ ...omit(pick(row, "uuid", "name", ...Object.keys(defaults.graph)), "discover"), ...renamed }),
      ymin_item_1: located.get(row.ymin_itemid),
      ymax_item_1: located.get(row.ymax_itemid),
      graph_items: lines,
    };
    body.graphs = [...entries(body.graphs), withoutDefaults(entry, defaults.graph)];
  }
}

/** What `host.get` must select, so that a host whose export has all its triggers and graphs costs no further call. */
export const countSelections = { selectTriggers: "count", selectGraphs: "count" };

/** Adds the object's own items, triggers and graphs that stand on what is inherited or discovered. */
export async function addUnexported(api: Client, lives: Live[], words: Vocabulary): Promise<void> {
  const isLinked = ({ body }: Live): boolean => !isBlank(body.templates);
  const withDependents = await addDependents(api, lives.filter(isLinked), words);
  const mayHide = (list: "triggers" | "graphs"): Map<string, Tree> => {
    const candidates = lives.filter((live) => {
      if (isTemplate(live.body)) return withDependents.has(live.id);
      const mayDiscover = isLinked(live) || !isBlank(live.body.discovery_rules);
      return mayDiscover && Number(live.raw![list]) > entries(live.body[list]).length;
    });
    return new Map(candidates.map(({ id, body }) => [id, body]));
  };
  await Promise.all([
    addTriggers(api, mayHide("triggers"), words.at("triggers")),
    addGraphs(api, mayHide("graphs"), words.at("graphs")),
  ]);
}
