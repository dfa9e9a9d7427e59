// What a running Zabbix adds to a configuration: discovered objects and problems. By the daemon, or without one by SQL.
import type { Daemon, Sent } from "../harness/daemon.ts";
import type { Zabbix } from "../harness/zabbix.ts";
import { parentOfItem } from "./places.ts";
import { flags, itemTypes, type Row, type Snapshot } from "./snapshot.ts";
import { insert, newId, update } from "./sql.ts";

export interface Collector {
  /** Runs every discovery rule but the idle ones. */
  discover(at: Snapshot): Promise<void>;
  /** Opens a problem for each of these triggers, where it can. */
  raise(triggers: Row[], at: Snapshot): Promise<void>;
}

/** What the rules of each host find. The hosts that they discover are named after the order in which they were met. */
function findings(): (host: Row) => Record<string, string>[] {
  const labels = new Map<number, string>();
  return ({ hostid }) => {
    if (!labels.has(hostid)) labels.set(hostid, `h${labels.size}`);
    return [{ "{#NAME}": "a", "{#HOST}": labels.get(hostid)! }];
  };
}

const monitoredHosts = (at: Snapshot): Row[] =>
  at
    .rows("hosts")
    .filter((host) => host.status === 0 && host.flags !== flags.prototype)
    .sort((a, b) => a.host.localeCompare(b.host));

export function daemonCollector(daemon: Daemon): Collector {
  const foundOn = findings();
  const takesValues = (item: Row, at: Snapshot): boolean =>
    item.type === itemTypes.trapper && item.status === 0 && at.row("hosts", item.hostid)!.status === 0;
  async function send(values: Sent[]): Promise<void> {
    if (values.length === 0) return;
    await daemon.reload();
    await daemon.send(...values);
  }
  return {
    discover: (at) =>
      send(
        monitoredHosts(at).flatMap((host) =>
          at
            .where("items", "hostid", host.hostid)
            .filter((item) => takesValues(item, at) && /^(rule|master)/.test(item.key_))
            .map(({ key_, flags: sort }) => ({
              host: host.host,
              key: key_,
              value: sort === flags.rule ? foundOn(host) : { value: 100, rows: foundOn(host) },
            })),
        ),
      ),
    raise: (triggers, at) =>
      send(
        triggers
          .flatMap((trigger) => at.itemsOfTrigger(trigger))
          .filter((item) => takesValues(item, at) && !item.key_.startsWith("master"))
          .map((item) => ({ host: at.row("hosts", item.hostid)!.host, key: item.key_, value: 100 })),
      ),
  };
}

/** Keeps discovered items, triggers and hosts in step with their prototypes, in all that history and deletions depend on. */
export function sqlCollector(zabbix: Zabbix): Collector {
  const foundOn = findings();

  async function discoverHost(prototype: Row, name: string, at: Snapshot): Promise<void> {
    const linksOf = (hostid: number): number[] =>
      at.where("hosts_templates", "hostid", hostid).map((it) => it.templateid);
    const listed = (ids: number[]): Row[] => ids.map((templateid) => ({ templateid }));
    const wanted = linksOf(prototype.hostid);
    let hostid = at.where("host_discovery", "parent_hostid", prototype.hostid)[0]?.hostid;
    if (hostid) {
      const dropped = linksOf(hostid).filter((id) => !wanted.includes(id));
      if (dropped.length === 0 && linksOf(hostid).length === wanted.length) return;
      // The API does not change the links of a discovered host.
      await zabbix.sql(update("hosts", { hostid }, { flags: flags.plain }));
      await zabbix.api("host.update", { hostid, templates: listed(wanted), templates_clear: listed(dropped) });
    } else {
      const interfaces = [{ type: 1, main: 1, useip: 1, ip: "127.0.0.1", dns: "", port: new URL(zabbix.url).port }];
      const groups = at.where("group_prototype", "hostid", prototype.hostid).map(({ groupid }) => ({ groupid }));
      [hostid] = (
        await zabbix.api("host.create", { host: name, groups, interfaces, templates: listed(wanted) })
      ).hostids;
      await zabbix.sql(insert("host_discovery", { hostid, parent_hostid: prototype.hostid, host: prototype.host }));
    }
    await zabbix.sql(update("hosts", { hostid }, { flags: flags.discovered }));
  }

  function discoverItemsAndTriggers(prototypes: Row[], expand: (text: string) => string, at: Snapshot): string[] {
    const statements: string[] = [];
    const itemIds = new Map<number, number>();
    for (const prototype of prototypes) {
      const { key_, name, type, value_type, history, trends, master_itemid, interfaceid, valuemapid } = prototype;
      const fields: Row = {
        key_: expand(key_),
        name,
        type,
        value_type,
        history,
        trends,
        master_itemid,
        interfaceid,
        valuemapid,
      };
      const old = at.row("items", at.where("item_discovery", "parent_itemid", prototype.itemid)[0]?.itemid);
      const itemid = old?.itemid ?? newId();
      itemIds.set(prototype.itemid, itemid);
      if (!old) {
        statements.push(
          insert("items", { ...prototype, ...fields, itemid, flags: flags.discovered, templateid: null, uuid: "" }),
          insert("item_discovery", { itemdiscoveryid: newId(), itemid, parent_itemid: prototype.itemid, key_ }),
          insert("item_rtdata", { itemid }),
        );
      } else if (Object.keys(fields).some((column) => fields[column] !== old[column])) {
        statements.push(update("items", { itemid }, fields));
      }
    }

    const functions = prototypes.flatMap(({ itemid }) => at.where("functions", "itemid", itemid));
    for (const parent_triggerid of new Set(functions.map(({ triggerid }) => triggerid))) {
      const prototype = at.row("triggers", parent_triggerid)!;
      const old = at.row("triggers", at.where("trigger_discovery", "parent_triggerid", parent_triggerid)[0]?.triggerid);
      const triggerid = old?.triggerid ?? newId();
      // A snapshot spells each function out, with its item's id.
      const call = /(\w+)\((\d+),([^)]*)\)/g;
      const idOf = (text: string): number => itemIds.get(Number(text)) ?? Number(text);
      const spelt: string = prototype.expression.replaceAll(
        call,
        (_: string, name: string, id: string, rest: string) => `${name}(${idOf(id)},${rest})`,
      );
      if (old?.expression === spelt) continue;
      const calls: Row[] = [];
      const expression = spelt.replaceAll(call, (_, name, itemid, parameter) => {
        calls.push({ functionid: newId(), triggerid, name, itemid, parameter });
        return `{${calls.at(-1)!.functionid}}`;
      });
      if (old)
        statements.push(
          `DELETE FROM functions WHERE triggerid = ${triggerid}`,
          update("triggers", { triggerid }, { expression }),
        );
      else {
        const description = expand(prototype.description);
        statements.push(
          insert("triggers", { triggerid, expression, description, comments: "", flags: flags.discovered }),
          insert("trigger_discovery", { triggerid, parent_triggerid }),
        );
      }
      statements.push(...calls.map((row) => insert("functions", row)));
    }
    return statements;
  }

  return {
    async discover(at) {
      const statements: string[] = [];
      for (const host of monitoredHosts(at)) {
        const items = at.where("items", "hostid", host.hostid);
        for (const rule of items.filter(({ key_ }) => key_.startsWith("rule"))) {
          const expand = (text: string): string => text.replaceAll(/\{#\w+\}/g, (macro) => foundOn(host)[0]![macro]!);
          statements.push(
            ...discoverItemsAndTriggers(
              items.filter((item) => parentOfItem(item, at) === rule),
              expand,
              at,
            ),
          );
          for (const { hostid } of at.where("host_discovery", "parent_itemid", rule.itemid)) {
            const prototype = at.row("hosts", hostid)!;
            await discoverHost(prototype, expand(prototype.host), at);
          }
        }
      }
      if (statements.length > 0) await zabbix.sql(statements.join(";"));
    },
    async raise(triggers) {
      const statements = triggers.flatMap(({ triggerid, description }) => {
        const event = {
          eventid: newId(),
          source: 0,
          object: 0,
          objectid: triggerid,
          clock: Math.floor(Date.now() / 1000),
          name: description,
        };
        return [
          insert("events", { ...event, value: 1 }),
          insert("problem", event),
          update("triggers", { triggerid }, { value: 1 }),
        ];
      });
      if (statements.length > 0) await zabbix.sql(statements.join(";"));
    },
  };
}
