import { wordOf } from "../../../../sdk/declare/codes";
import { statusCodes } from "../../../../sdk/catalog/codes";
import { Refusal } from "../../../../sdk/core/refusal";
import { quote, suggestion } from "../../../../sdk/core/text";
import { entries, isBlank, isTree, omit, textOf, type Tree } from "../../../../sdk/core/tree";
import type { Client } from "../../../api/client";
import type { Change, Live } from "../../../kind/kind";
import { entities, valuesOf } from "./entities";

// An inherited item or trigger can have another status on a host than in its template. No export shows that.

const inheritable = {
  items: { object: "item", ...entities.item },
  triggers: { object: "trigger", ...entities.trigger },
};
type List = keyof typeof inheritable;
const lists = Object.keys(inheritable) as List[];

const overridesIn = (body: Tree | undefined, list: List): Tree[] =>
  isTree(body?.overrides) ? entries(body.overrides[list]) : [];
const hostOf = (row: Tree): string => textOf(row.hostid ?? entries(row.hosts)[0]?.hostid);

/** `get` for inherited entities, without those that discovery made. */
function inherited(api: Client, list: List, params: Tree, filter: Tree): Promise<Tree[]> {
  const { object, id, apiKey } = inheritable[list];
  const owner = list === "items" ? {} : { selectHosts: ["hostid"] };
  const output = [id, apiKey, "status", "templateid", ...(list === "items" ? ["hostid"] : [])];
  return api.get(object, { inherited: true, output, ...owner, ...params, filter: { flags: 0, ...filter } });
}

/**
 * Adds `overrides` to hosts' bodies: all that is disabled on the host or in its template. `agrees` marks what is
 * disabled in both, which is an override only if the host declares it.
 */
export async function addOverrides(api: Client, lives: Live[]): Promise<void> {
  const linked = lives.filter(({ body }) => !isBlank(body.templates));
  const hostids = linked.map(({ id }) => id);
  const templateids = [...new Set(linked.flatMap(({ raw }) => valuesOf(raw?.parentTemplates, "templateid")))];
  const perList = lists.map(async (list) => {
    const { id, apiKey, key } = inheritable[list];
    // One call for the hosts and for their templates.
    const selection = { hostids: [...hostids, ...templateids], inherited: undefined };
    const allDisabled = await inherited(api, list, selection, { status: statusCodes.DISABLED });
    const isOnTemplate = (row: Tree): boolean => templateids.includes(hostOf(row));
    const disabled = allDisabled.filter((row) => !isOnTemplate(row) && row.templateid !== "0");
    const parents = valuesOf(allDisabled.filter(isOnTemplate), id);
    const enabled = await inherited(api, list, { hostids }, { status: statusCodes.ENABLED, templateid: parents });
    const byHost = Map.groupBy([...disabled, ...enabled], hostOf);
    for (const { id: hostid, body } of linked) {
      const found = (byHost.get(hostid) ?? []).map((row) => ({
        [key]: row[apiKey],
        status: wordOf(statusCodes, row.status),
        ...(row.status !== "0" && parents.includes(textOf(row.templateid)) && { agrees: true }),
      }));
      if (found.length > 0) body.overrides = { ...(body.overrides as Tree), [list]: found };
    }
  });
  await Promise.all(perList);
}

/** The overrides as they compare with those that `declared` has. */
export function viewOverrides(live: Tree, declared: Tree): Tree {
  const perList = lists.map((list) => {
    const { key } = inheritable[list];
    const [found, wanted] = [overridesIn(live, list), overridesIn(declared, list)];
    const shown = wanted.map((it) => {
      const statuses = found.filter((entry) => entry[key] === it[key]).map(({ status }) => status);
      const isOneOfSeveral = it.expression !== undefined && statuses.includes(it.status);
      return {
        ...it,
        status: isOneOfSeveral
          ? it.status
          : (statuses.find((status) => status !== it.status) ?? statuses[0] ?? "ENABLED"),
      };
    });
    const stray = found.filter((entry) => !entry.agrees && !wanted.some((it) => it[key] === entry[key]));
    const distinct = new Map(stray.map((entry) => [JSON.stringify(entry), omit(entry, "agrees")]));
    return [list, [...shown, ...distinct.values()]];
  });
  return Object.fromEntries(perList) as Tree;
}

/** Gives each inherited item and trigger the status that its host declares, or else its template's. */
export async function applyOverrides(api: Client, changes: Change[]): Promise<void> {
  for (const list of lists) {
    const { object, id, apiKey, key } = inheritable[list];
    const updates: Tree[] = [];
    const concerned = changes.map(({ spec, live }) => ({
      hostid: live!.id,
      wanted: overridesIn(spec.body, list),
      names: valuesOf(
        [...overridesIn(spec.body, list), ...overridesIn(live!.body, list).filter((it) => !it.agrees)],
        key,
      ),
    }));
    const hostids = concerned.filter(({ names }) => names.length > 0).map(({ hostid }) => hostid);
    const rows = await inherited(api, list, { hostids }, {});
    const named = rows.filter((row) =>
      concerned.some((it) => it.hostid === hostOf(row) && it.names.includes(textOf(row[apiKey]))),
    );
    const parents = await api.get(object, { [`${id}s`]: valuesOf(named, "templateid"), output: [id, "status"] });
    for (const { hostid, wanted } of concerned) {
      const all = valuesOf(
        rows.filter((row) => hostOf(row) === hostid),
        apiKey,
      );
      for (const name of valuesOf(wanted, key).filter((it) => !all.includes(it))) {
        throw new Refusal(
          `overrides: it inherits no ${object} ${quote(name)}. Correct the name.${suggestion(name, all)}`,
        );
      }
      for (const row of named.filter((it) => hostOf(it) === hostid)) {
        const word = wanted.find((it) => it[key] === row[apiKey])?.status;
        const status = word
          ? String(statusCodes[word as keyof typeof statusCodes])
          : parents.find((it) => it[id] === row.templateid)?.status;
        if (status !== undefined && status !== row.status) updates.push({ [id]: row[id], status });
      }
    }
    if (updates.length > 0) await api.call(`${object}.update`, updates);
  }
}
