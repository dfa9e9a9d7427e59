import { wordOf } from "../../../../sdk/declare/codes";
import { stepTypeCodes } from "../../../../sdk/catalog/steps";
import {
  correlationModeCodes,
  errorHandlerCodes,
  itemTypeCodes,
  recoveryModeCodes,
  severityCodes,
  statusCodes,
  triggerTypeCodes,
  valueTypeCodes,
  yesNoCodes,
} from "../../../../sdk/catalog/codes";
import { defaultsIn } from "../../../../sdk/exportFormat/defaults";
import { prototypesIn, withPrototypes } from "../../../../sdk/exportFormat/references";
import { entries, isBlank, isTree, pick, textOf, type Tree } from "../../../../sdk/core/tree";
import type { Client } from "../../../api/client";
import type { Live } from "../../../kind/kind";
import { valuesOf, withoutDefaults } from "./owner";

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

const dependentType = itemTypeCodes.DEPENDENT;

const tagsOf = (row: Tree): Tree[] => entries(row.tags).map((tag) => withoutDefaults(pick(tag, "tag", "value")));

function itemEntry(row: Tree, master: string | undefined, api: Client): Tree {
  const defaults = defaultsIn(api.version);
  const steps = entries(row.preprocessing).map((step) => {
    const [type, text] = [wordOf(stepTypeCodes, step.type) ?? step.type, textOf(step.params)];
    const parameters = type === "JAVASCRIPT" ? [text] : text.split("\n");
    const error_handler = wordOf(errorHandlerCodes, step.error_handler);
    return withoutDefaults({ type, parameters, error_handler, ...pick(step, "error_handler_params") }, defaults.step);
  });
  const entry = {
    ...pick(row, "uuid", "name", "history", "trends", "units", "description", "logtimefmt"),
    type: "DEPENDENT",
    key: row.key_,
    status: wordOf(statusCodes, row.status),
    value_type: wordOf(valueTypeCodes, row.value_type) ?? row.value_type,
    valuemap: isTree(row.valuemap) ? pick(row.valuemap, "name") : undefined,
    master_item: { key: master },
    preprocessing: steps,
    tags: tagsOf(row),
  };
  return withoutDefaults(entry, defaults.item);
}

function triggerEntry(row: Tree, api: Client): Tree {
  const hosts = new Map(entries(row.hosts).map(({ hostid, host }) => [hostid, textOf(host)]));
  const queries = new Map(entries(row.items).map((it) => [it.itemid, `/${hosts.get(it.hostid)}/${textOf(it.key_)}`]));
  const calls = new Map(
    entries(row.functions).map((it) => [
      it.functionid,
      `${textOf(it.function)}(${queries.get(it.itemid)}${textOf(it.parameter).slice(1)})`,
    ]),
  );
  const spelt = (text: Tree[string]): string =>
    textOf(text).replace(/\{(\d+)\}/g, (whole, id: string) => calls.get(id) ?? whole);
  const entry = {
    ...pick(row, "uuid", "event_name", "opdata", "url", "url_name", "correlation_tag"),
    name: row.description,
    description: row.comments,
    expression: spelt(row.expression),
    recovery_expression: spelt(row.recovery_expression),
    recovery_mode: wordOf(recoveryModeCodes, row.recovery_mode),
    correlation_mode: wordOf(correlationModeCodes, row.correlation_mode),
    status: wordOf(statusCodes, row.status),
    priority: wordOf(severityCodes, row.priority),
    type: wordOf(triggerTypeCodes, row.type),
    manual_close: wordOf(yesNoCodes, row.manual_close),
    tags: tagsOf(row),
  };
  return withoutDefaults(entry, defaultsIn(api.version).trigger);
}

/** An export drops the items that depend on an inherited item, and their triggers; and it blanks such a rule's master. */
export async function addDependents(api: Client, lives: Live[]): Promise<void> {
  const bodies = new Map(lives.filter(({ body }) => !isBlank(body.templates)).map(({ id, body }) => [id, body]));
  const bodyOf = (row: Tree): Tree => bodies.get(textOf(row.hostid))!;
  const own = { inherited: false, output: "extend", filter: { type: dependentType, flags: 0 } };
  const details = { selectTags: "extend", selectPreprocessing: "extend", selectValueMap: ["name"] };
  const isMasterless = (rule: Tree): boolean => rule.type === "DEPENDENT" && isBlank(rule.master_item);
  const withRules = [...bodies]
    .filter(([, body]) => entries(body.discovery_rules).some(isMasterless))
    .map(([id]) => id);
  const [dependents, rules] = await Promise.all([
    api.get("item", { hostids: [...bodies.keys()], ...own, ...details }),
    api.get("discoveryrule", { hostids: withRules, ...own, filter: { type: dependentType } }),
  ]);
  const items = dependents.filter(
    (row) => !valuesOf(withPrototypes(bodyOf(row), "item"), "key").includes(textOf(row.key_)),
  );
  const selections = {
    selectTags: "extend",
    selectFunctions: "extend",
    selectHosts: ["hostid", "host"],
    selectItems: ["itemid", "hostid", "key_"],
  };
  const [masters, triggers] = await Promise.all([
    api.get("item", {
      itemids: valuesOf([...items, ...rules], "master_itemid"),
      webitems: true,
      output: ["itemid", "key_"],
    }),
    api.get("trigger", { itemids: valuesOf(items, "itemid"), ...own, filter: { flags: 0 }, ...selections }),
  ]);
  const masterOf = (row: Tree): string => textOf(masters.find(({ itemid }) => itemid === row.master_itemid)?.key_);
  for (const row of items) bodyOf(row).items = [...entries(bodyOf(row).items), itemEntry(row, masterOf(row), api)];
  for (const row of rules) {
    const rule = entries(bodyOf(row).discovery_rules).find(({ key }) => key === row.key_);
    if (rule) rule.master_item = { key: masterOf(row) };
  }
  for (const row of triggers) {
    const entry = triggerEntry(row, api);
    for (const body of entries(row.hosts).flatMap((host) => [bodyOf(host)].filter(Boolean))) {
      const isThere = entries(body.triggers).some((it) => it.name === entry.name && it.expression === entry.expression);
      if (!isThere) body.triggers = [...entries(body.triggers), entry];
    }
  }
}
