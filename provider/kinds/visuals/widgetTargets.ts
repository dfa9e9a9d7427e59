import type { WidgetField } from "../../../sdk/model/visuals/dashboard/encode";
import { isTarget, kindOf, targets, type TargetType } from "../../../sdk/model/visuals/dashboard/targets";
import { refuseIfAny } from "../../../sdk/core/refusal";
import { quote, suggestion } from "../../../sdk/core/text";
import { entries, textOf, type Tree } from "../../../sdk/core/tree";
import type { Zabbix } from "../../kind/kind";

/** Each target's object, id and name in the API. */
const tables: Record<TargetType, [object: string, id: string, name: string]> = {
  HOST_GROUP: ["hostgroup", "groupid", "name"],
  HOST: ["host", "hostid", "host"],
  ITEM: ["item", "itemid", "key_"],
  ITEM_PROTOTYPE: ["itemprototype", "itemid", "key_"],
  GRAPH: ["graph", "graphid", "name"],
  GRAPH_PROTOTYPE: ["graphprototype", "graphid", "name"],
  MAP: ["map", "sysmapid", "name"],
  SERVICE: ["service", "serviceid", "name"],
  SLA: ["sla", "slaid", "name"],
  USER: ["user", "userid", "username"],
  ACTION: ["action", "actionid", "name"],
  MEDIA_TYPE: ["mediatype", "mediatypeid", "name"],
};

interface Target {
  id: string;
  name: string;
  /** In alphabetical order; none unless it is an item or a graph. */
  hosts: string[];
}

async function find(type: TargetType, params: Tree, { api }: Zabbix): Promise<Target[]> {
  const [object, id, name] = tables[type];
  const owners = kindOf(type) ? {} : { selectHosts: ["host"] };
  const rows = await api.get(object, {
    output: [id, name],
    ...owners,
    ...(type === "ITEM" && { webitems: true }),
    ...params,
  });
  return rows.map((row) => ({
    id: textOf(row[id]),
    name: textOf(row[name]),
    hosts: entries(row.hosts)
      .map(({ host }) => textOf(host))
      .sort(),
  }));
}

const byTarget = (fields: WidgetField[]): [TargetType, WidgetField[]][] =>
  [...Map.groupBy(fields, ({ type }) => type)].filter((group): group is [TargetType, WidgetField[]] =>
    isTarget(group[0]),
  );

/** Replaces the id in each field that points at an object with what an export would say. */
export async function nameTargets(fields: WidgetField[], zabbix: Zabbix): Promise<void> {
  const naming = byTarget(fields).map(async ([type, group]) => {
    const found = await find(type, { [`${tables[type][1]}s`]: group.map(({ value }) => value) }, zabbix);
    for (const field of group) {
      const target = found.find(({ id }) => id === field.value);
      field.value = {
        ...(!kindOf(type) && { host: target?.hosts[0] }),
        [targets[type].by]: target?.name ?? "(not visible to this user)",
      };
    }
  });
  await Promise.all(naming);
}

/** The id for each field that points at an object, or a `Refusal`. */
export async function targetIds(fields: WidgetField[], zabbix: Zabbix): Promise<Map<WidgetField, string>> {
  const ids = new Map<WidgetField, string>();
  const problems = new Set<string>();
  for (const [type, group] of byTarget(fields)) {
    const noun = type.toLowerCase().replace("_", " ");
    const wanted = group.map((field) => {
      const value = field.value as Tree;
      return { field, name: textOf(value[targets[type].by]), host: kindOf(type) ? "" : textOf(value.host) };
    });
    const hosts = [...new Set(wanted.map(({ host }) => host))];
    const scope = kindOf(type)
      ? { filter: { [tables[type][2]]: wanted.map(({ name }) => name) } }
      : { hostids: await zabbix.directory.require("Host", hosts) };
    const found = await find(type, scope, zabbix);
    for (const { field, name, host } of wanted) {
      const near = found.filter((target) => !host || target.hosts.includes(host));
      const [target, ...others] = near.filter((it) => it.name === name);
      const subject = host ? `host ${quote(host)} has` : "the server has";
      if (!target)
        problems.add(
          `${subject} no ${noun} ${quote(name)}.${suggestion(
            name,
            near.map((it) => it.name),
          )}`,
        );
      else if (others.length > 0) problems.add(`${subject} more than one ${noun} ${quote(name)}. Rename all but one.`);
      else if (host && target.hosts[0] !== host) {
        problems.add(`${noun} ${quote(name)} is on several hosts. Give ${quote(target.hosts[0]!)} as its host.`);
      } else ids.set(field, target.id);
    }
  }
  refuseIfAny([...problems]);
  return ids;
}
