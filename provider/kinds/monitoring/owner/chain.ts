import { prototypesIn, undefinedMacros, withPrototypes } from "../../../../sdk/exportFormat/references";
import { isLegacy } from "../../../../sdk/exportFormat/legacy";
import { itemsOfTrigger } from "../../../../sdk/exportFormat/triggers";
import { fieldsIn } from "../../../../sdk/model/visuals/dashboard/pages";
import { itemsOfScenario } from "../../../../sdk/model/monitoring/webScenario";
import { refuseIfAny } from "../../../../sdk/core/refusal";
import { quote, suggestion } from "../../../../sdk/core/text";
import { entries, isBlank, isTree, textOf, type Tree } from "../../../../sdk/core/tree";
import { atLeast } from "../../../../sdk/core/version";
import type { Zabbix } from "../../../kind/kind";
import { discoveredFlag } from "../../deletion/entities";
import { isTemplate, type OwnerChange } from "./owner";
import { valuesOf } from "./entities";

// What a template or a host uses and does not have must come from the templates that it links or from discovery, or be global.

interface Offer {
  keys: string[];
  macros: string[];
  links: string[];
}

const offerOf = (body: Tree): Offer => ({
  keys: valuesOf([...withPrototypes(body, "item"), ...entries(body.httptests).flatMap(itemsOfScenario)], "key"),
  macros: valuesOf(body.macros, "macro"),
  links: valuesOf(body.templates),
});

const onServers = new WeakMap<Zabbix, Map<string, Promise<Offer | undefined>>>();

async function readOffer(name: string, { api, directory }: Zabbix): Promise<Offer | undefined> {
  const templateids = [...(await directory.ids("Template", [name])).values()];
  const [[template], items] = await Promise.all([
    api.get("template", { templateids, output: [], selectMacros: ["macro"], selectParentTemplates: ["host"] }),
    api.get("item", { templateids, output: ["key_"], webitems: true, filter: { flags: [0, 2] } }),
  ]);
  return (
    template && {
      keys: valuesOf(items, "key_"),
      macros: valuesOf(template.macros, "macro"),
      links: valuesOf(template.parentTemplates, "host"),
    }
  );
}

/** What all the linked templates offer, at any depth; nothing when one of them is unknown. */
async function chainOf(body: Tree, zabbix: Zabbix): Promise<Offer[] | undefined> {
  if (!onServers.has(zabbix)) onServers.set(zabbix, new Map());
  const [declared, onServer] = [zabbix.declared("Template"), onServers.get(zabbix)!];
  const names = new Set(valuesOf(body.templates));
  const offers: Offer[] = [];
  for (const name of names) {
    if (!declared.has(name) && !onServer.has(name)) onServer.set(name, readOffer(name, zabbix));
    const spec = declared.get(name);
    const offer = spec ? offerOf(spec.body) : await onServer.get(name);
    if (!offer) return undefined;
    offers.push(offer);
    for (const link of offer.links) names.add(link);
  }
  return offers;
}

/** The keys of the object's items that its entities use, each with its user. */
function keysUsed(body: Tree, name: string): [user: string, key: string][] {
  const uses = (noun: string, list: Tree[], itemsOf: (entry: Tree) => unknown[]): [string, string][] =>
    list.flatMap((entry) =>
      itemsOf(entry)
        .filter(isTree)
        .filter(({ host = name, key }) => host === name && key)
        .map(({ key }): [string, string] => [`${noun} ${quote(textOf(entry.key ?? entry.name))}`, textOf(key)]),
    );
  const overridden = isTree(body.overrides) ? valuesOf(body.overrides.items, "key") : [];
  return [
    ...uses("trigger", withPrototypes(body, "trigger"), itemsOfTrigger),
    ...uses("graph", withPrototypes(body, "graph"), (graph) => entries(graph.graph_items).map(({ item }) => item)),
    ...uses("item", [...withPrototypes(body, "item"), ...entries(body.discovery_rules)], (item) => [item.master_item]),
    ...uses("dashboard", entries(body.dashboards), (dashboard) => fieldsIn(dashboard).map(({ value }) => value)),
    ...overridden.map((key): [string, string] => ["overrides", key]),
  ];
}

/** Refuses the use of an item that is found nowhere, and returns a warning for each such macro. */
export async function checkChain({ spec: { name, body }, live, memo }: OwnerChange, zabbix: Zabbix): Promise<string[]> {
  const own = new Set([...offerOf(body).keys, ...(memo.kept?.items ?? [])]);
  const mayDiscover = !isTemplate(body) && !isBlank(body.discovery_rules);
  const mayInherit = (!isBlank(body.templates) || mayDiscover) && atLeast(textOf(body.format), "5.4");
  const inherited = mayInherit ? keysUsed(body, name).filter(([, key]) => !own.has(key)) : [];
  if (inherited.length + undefinedMacros(body).length === 0) return [];
  const chain = await chainOf(body, zabbix);
  if (!chain) return [];

  const keys = new Set(chain.flatMap((offer) => offer.keys));
  const undeclared = inherited.filter(([, key]) => !keys.has(key));
  const filter = { flags: discoveredFlag, key_: undeclared.map(([, key]) => key) };
  const discovered = valuesOf(
    await zabbix.api.get("item", { hostids: live ? [live.id] : [], filter, output: ["key_"] }),
    "key_",
  );
  const missing = undeclared.filter(([, key]) => !discovered.includes(key));
  const discovery = isTemplate(body) ? "" : ", and which has not been discovered";
  refuseIfAny(
    missing.map(
      ([user, key]) =>
        `${user} uses the item ${quote(key)}, which neither it nor a linked template has${discovery}. Add it.${suggestion(key, [...own, ...keys])}`,
    ),
  );

  const global = [
    ...zabbix.declared("GlobalMacro").keys(),
    ...valuesOf(await zabbix.directory.all("GlobalMacro"), "macro"),
  ];
  const defined = [...chain.flatMap(({ macros }) => macros), ...global];
  return undefinedMacros(body, defined).map(
    (macro) =>
      `the macro ${macro} is defined neither here, nor in a linked template, nor globally.${suggestion(macro, [...valuesOf(body.macros, "macro"), ...defined])}`,
  );
}

/** The discovery rules whose master comes from a linked template. */
export function rulesOnInheritedItems(body: Tree): Tree[] {
  if (isLegacy(body.format) || isBlank(body.templates)) return [];
  const own = new Set(valuesOf([...entries(body.items), ...prototypesIn(body, "item_prototypes")], "key"));
  return entries(body.discovery_rules).filter(
    ({ master_item: master }) => isTree(master) && !isBlank(master) && !own.has(textOf(master.key)),
  );
}

/** Refuses the rules that this server would take and then never show. */
export function checkRulesAreExported({ spec }: OwnerChange, { api }: Zabbix): void {
  if (api.supports("exportedRulesOnInheritedItems")) return;
  refuseIfAny(
    valuesOf(rulesOnInheritedItems(spec.body), "key").map(
      (key) =>
        `discovery rule ${quote(key)} depends on an inherited item, and Zabbix ${api.version} leaves such a rule out of ` +
        "its exports. Move the rule to the template that has the item, or give it a master of its own.",
    ),
  );
}
