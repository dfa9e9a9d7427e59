import { prototypesIn, withPrototypes } from "../../../../sdk/exportFormat/references";
import { severities, type Severity } from "../../../../sdk/declare/fields";
import { uuidOf } from "../../../../sdk/exportFormat/uuid";
import { refuseIfAny } from "../../../../sdk/core/refusal";
import { quote } from "../../../../sdk/core/text";
import { entries, pick, textOf, type Tree } from "../../../../sdk/core/tree";
import { atLeast } from "../../../../sdk/core/version";
import type { Client } from "../../../api/client";
import { ApiError } from "../../../api/errors";
import type { Live } from "../../../kind/kind";
import { valuesOf } from "./owner";

// An import deletes what it does not recognise, with its history and its events. These steps make it recognise more.

/** Gives items their new keys, as their `renamedFrom` asks. */
export async function renameKeys(api: Client, body: Tree, live: Live): Promise<void> {
  const listsOf = (owner: Tree) => ({
    discoveryrule: entries(owner.discovery_rules),
    item: entries(owner.items),
    itemprototype: prototypesIn(owner, "item_prototypes"),
  });
  const existing = listsOf(live.body);
  for (const [object, list] of Object.entries(listsOf(body))) {
    const keys = valuesOf(existing[object as keyof typeof existing], "key");
    const renamed = list.filter((it) => keys.includes(textOf(it.renamed_from)) && !keys.includes(textOf(it.key)));
    const params = {
      hostids: [live.id],
      output: ["itemid", "key_"],
      filter: { key_: valuesOf(renamed, "renamed_from") },
    };
    const updates = (await api.get(object, params)).flatMap(({ itemid, key_ }) =>
      renamed.filter((it) => it.renamed_from === key_).map(({ key }) => ({ itemid, key_: key })),
    );
    if (updates.length > 0) await api.call(`${object}.update`, updates);
  }
}

/** The live entry that a declared one is: by its UUID, or else by one of these names, unless another has its UUID. */
function counterpart(entry: Tree, declared: Tree[], live: Tree[], field: string): Tree | undefined {
  const free = live.filter(({ uuid }) => !declared.some((other) => other.uuid === uuid));
  const named = (name: Tree[string]): Tree | undefined => free.find((it) => it[field] === name);
  return live.find(({ uuid }) => uuid === entry.uuid) ?? named(entry[field]) ?? named(entry.renamed_from);
}

/**
 * Keeps host prototypes, and so the hosts discovered from them. An import knows one in a template only by its own UUID
 * together with its rule's, and both change with the template's name and the rule's key. Returns the body to import.
 */
export async function keepHostPrototypes(api: Client, body: Tree, live: Live): Promise<Tree> {
  if (!("template" in body) || prototypesIn(live.body, "host_prototypes").length === 0) return body;
  const result = structuredClone(body);
  const rules = entries(result.discovery_rules);
  const changed: Record<"discoveryrule" | "hostprototype", [Tree, Tree][]> = { discoveryrule: [], hostprototype: [] };
  for (const rule of rules) {
    const oldRule = counterpart(rule, rules, entries(live.body.discovery_rules), "key");
    const [declared, existing] = [entries(rule.host_prototypes), entries(oldRule?.host_prototypes)];
    if (!oldRule || existing.length === 0) continue;
    if (rule.uuid && rule.uuid !== oldRule.uuid) changed.discoveryrule.push([oldRule, rule]);
    for (const entry of declared) {
      const old = counterpart(entry, declared, existing, "host");
      if (old && entry.uuid && entry.uuid !== old.uuid) changed.hostprototype.push([old, entry]);
    }
  }
  for (const [object, pairs] of Object.entries(changed).filter(([, { length }]) => length > 0)) {
    if (!api.supports("writableUuids")) {
      // A UUID cannot be changed here, and the hosts matter more.
      for (const [old, entry] of pairs) entry.uuid = old.uuid;
      continue;
    }
    const idField = object === "discoveryrule" ? "itemid" : "hostid";
    const uuids = new Map(pairs.map(([old, entry]) => [old.uuid, entry.uuid]));
    const found = await api.get("discoveryrule", {
      hostids: [live.id],
      inherited: false,
      output: ["itemid", "uuid"],
      selectHostPrototypes: ["hostid", "uuid"],
    });
    const rows = object === "discoveryrule" ? found : found.flatMap((rule) => entries(rule.hostPrototypes));
    const updates = rows
      .filter(({ uuid }) => uuids.has(uuid))
      .map((row) => ({ ...pick(row, idField), uuid: uuids.get(row.uuid) }));
    await api.call(`${object}.update`, updates);
  }
  return result;
}

/** The pairs of a live and a declared trigger that nothing else pairs: alike in name, and if need be in more. */
function sameByName(live: Tree[], declared: Tree[], field: string): [Tree, Tree][] {
  const unpaired = (list: Tree[], others: Tree[]): Tree[] =>
    list.filter(
      (it) => !others.some((other) => other[field] === it[field] && (field === "uuid" || other.name === it.name)),
    );
  const [olds, news] = [unpaired(live, declared), unpaired(declared, live)];
  const withoutHost = (it: Tree): string => textOf(it.expression).replaceAll(/\(\/[^/]+\//g, "(//");
  return olds.flatMap((old): [Tree, Tree][] => {
    const onlyAlike = (...fields: string[]): Tree | undefined => {
      const isAlike = (it: Tree): boolean => fields.every((name) => it[name] === old[name]);
      return olds.filter(isAlike).length === 1 && news.filter(isAlike).length === 1 ? news.find(isAlike) : undefined;
    };
    const sameExpression = (before: Tree, after: Tree): boolean =>
      before.name === after.name && withoutHost(before) === withoutHost(after);
    const byPriority = onlyAlike("name", "priority");
    const match =
      onlyAlike("name") ??
      news.find((it) => sameExpression(old, it)) ??
      (byPriority && !olds.some((it) => sameExpression(it, byPriority)) ? byPriority : undefined);
    return match?.[field] ? [[old, match]] : [];
  });
}

/**
 * Keeps triggers' ids, and so their open problems. An import knows a template's trigger by its UUID, which changes with
 * the template's name, and a host's by its name and expression. Returns the body to import.
 */
export async function keepTriggers(api: Client, body: Tree, live: Live): Promise<Tree> {
  if (!atLeast(textOf(body.format), "5.4")) return body;
  const field = "template" in body ? "uuid" : "expression";
  const result = structuredClone(body);
  const listsOf = (owner: Tree) => ({
    trigger: entries(owner.triggers),
    triggerprototype: prototypesIn(owner, "trigger_prototypes"),
  });
  const existing = listsOf(live.body);
  for (const [object, declared] of Object.entries(listsOf(result))) {
    const pairs = sameByName(existing[object as keyof typeof existing], declared, field);
    if (field === "uuid" && !api.supports("writableUuids")) {
      // A UUID cannot be changed here, and the events matter more.
      for (const [old, entry] of pairs) entry.uuid = old.uuid;
      continue;
    }
    const filter = { description: pairs.map(([{ name }]) => textOf(name)) };
    const rows = await api.get(object, {
      hostids: [live.id],
      inherited: false,
      output: ["triggerid", "uuid", "description", "priority"],
      filter,
    });
    const updates = pairs.flatMap(([old, entry]) => {
      // The API gives expressions in another form, so the priority tells a host's namesakes apart.
      const priority = severities.indexOf((old.priority ?? "NOT_CLASSIFIED") as Severity);
      const found = rows.filter((row) =>
        field === "uuid" ? row.uuid === old.uuid : row.description === old.name && Number(row.priority) === priority,
      );
      return found.length === 1 ? [{ triggerid: found[0]!.triggerid, [field]: entry[field] }] : [];
    });
    for (const request of field === "uuid" ? [updates].filter(({ length }) => length > 0) : updates) {
      // An expression on an item that the import has yet to create is refused; that trigger is then made anew.
      await api.call(`${object}.update`, request).catch((error: unknown) => {
        if (field === "uuid" || !(error instanceof ApiError)) throw error;
      });
    }
  }
  return result;
}

/** An import looks these up by UUID across the server, so a copied template would take them from its original. */
export async function refuseBorrowedUuids(api: Client, templates: { body: Tree; live?: Live }[]): Promise<void> {
  const lists: [object: string, noun: string, listOf: (body: Tree) => Tree[]][] = [
    ["trigger", "trigger", (body) => withPrototypes(body, "trigger")],
    ["graph", "graph", (body) => withPrototypes(body, "graph")],
    ["templatedashboard", "dashboard", (body) => entries(body.dashboards)],
  ];
  const problems = lists.map(async ([object, noun, listOf]) => {
    const fresh = templates.flatMap(({ body, live }) => {
      const own = new Set(valuesOf(listOf(live?.body ?? {}), "uuid"));
      // What is derived from this template's name is no copy, where a renamed template gives its UUIDs up.
      const isDerived = ({ uuid, name }: Tree): boolean =>
        api.supports("writableUuids") && uuid === uuidOf(`${textOf(body.template)}/${textOf(name)}`);
      return listOf(body).filter((it) => it.uuid && !own.has(textOf(it.uuid)) && !isDerived(it));
    });
    const filter = { uuid: valuesOf(fresh, "uuid"), ...(noun !== "dashboard" && { flags: [0, 2] }) };
    const owner =
      noun === "dashboard" ? { output: ["uuid", "templateid"] } : { output: ["uuid"], selectHosts: ["host"] };
    const names = templates.map(({ body }) => body.template);
    const taken = (await api.get(object, { ...owner, filter })).filter(
      (row) => !entries(row.hosts).some(({ host }) => names.includes(host)),
    );
    return taken.flatMap((row) => {
      const holder = row.hosts ? `the template ${quote(valuesOf(row.hosts, "host")[0] ?? "")}` : "another template";
      return fresh
        .filter(({ uuid }) => uuid === row.uuid)
        .map(
          ({ name }) =>
            `${noun} ${quote(textOf(name))} has the UUID of one in ${holder}, and would replace it. Give it its own.`,
        );
    });
  });
  refuseIfAny((await Promise.all(problems)).flat());
}
