// What operators, other teams and time do to a server. Each habit gets one chance at every object, the new ones included,
// so there is always something to lose. All that other teams own is called `their…`.
import type { Json } from "../harness/relay.ts";
import type { Zabbix } from "../harness/zabbix.ts";
import type { Dice } from "./dice.ts";
import { isDeclared } from "./program.ts";
import { flags, isTemplate, itemTypes, retentionOf, seriesTables, type Row, type Snapshot } from "./snapshot.ts";
import { insert, newId, update } from "./sql.ts";

/** What a habit has to hand. */
export interface Visit {
  at: Snapshot;
  dice: Dice;
  zabbix: Zabbix;
  /** A name for what the habit makes. */
  name: string;
  /** Statements and triggers to raise, which are dealt with together afterwards. */
  statements: string[];
  toRaise: Row[];
}

export interface Habit {
  table: string;
  fits(row: Row, at: Snapshot): boolean;
  chance: number;
  /** It gets another chance whenever this changes. */
  again?(row: Row, step: number): unknown;
  /** Discovery has to catch up afterwards. */
  reshapes?: boolean;
  act(row: Row, visit: Visit): unknown;
}

const stock = { templates: 1, linuxServers: 2, virtualMachines: 6, admin: 1, guests: 8, userRole: 1 };

const isTheirs = (name: string): boolean => name.startsWith("their");

function hostOf(row: Row, at: Snapshot): Row {
  if (row.triggerid) return hostOf(at.itemsOfTrigger(row)[0]!, at);
  if (row.graphid) return hostOf(at.itemsOfGraph(row)[0]!, at);
  return at.row("hosts", row.hostid)!;
}

const isOnHost = (row: Row, at: Snapshot): boolean =>
  !isTemplate(hostOf(row, at)) && [flags.plain, flags.discovered].includes(row.flags);
const isOnTheirHost = (row: Row, at: Snapshot): boolean => isOnHost(row, at) && isTheirs(hostOf(row, at).host);
const isOnDeclaredHost = (row: Row, at: Snapshot): boolean => isOnHost(row, at) && isDeclared(hostOf(row, at).host);
const isNumeric = ({ value_type }: Row): boolean => seriesTables[value_type]!.length > 1;
const isMeasure = (item: Row): boolean => /^(item|part|each|share)/.test(item.key_);
const testOf = (item: Row, at: Snapshot): string => `last(/${hostOf(item, at).host}/${item.key_})>1`;

const theirHost = ({ zabbix, name }: Visit, fields: Json): Promise<Json> =>
  zabbix.api("host.create", {
    host: name,
    groups: [{ groupid: stock.virtualMachines }],
    interfaces: [{ type: 1, main: 1, useip: 1, ip: "127.0.0.1", dns: "", port: new URL(zabbix.url).port }],
    macros: [{ macro: "{$THEIRS}", value: "kept", type: 1 }],
    ...fields,
  });

const theirTemplate = async ({ zabbix, name }: Visit, fields: Json = {}): Promise<string> =>
  (await zabbix.api("template.create", { host: `${name} template`, groups: [{ groupid: stock.templates }], ...fields }))
    .templateids[0];

const theirUser = ({ zabbix, name }: Visit, fields: Json): Promise<Json> =>
  zabbix.api("user.create", {
    username: name,
    passwd: "Secret-Passw0rd!",
    roleid: stock.userRole,
    usrgrps: [{ usrgrpid: stock.guests }],
    ...fields,
  });

const message = (fields: Json): Json => ({ operationtype: 0, opmessage: { default_msg: 1 }, ...fields });
const toAdmin = { opmessage_usr: [{ userid: stock.admin }] };

/** No problem has the tag `never`, so nothing is sent. */
const theirAction = ({ zabbix, name }: Visit, conditions: Json[], operation: Json = message(toAdmin)): Promise<Json> =>
  zabbix.api("action.create", {
    name,
    eventsource: 0,
    filter: {
      evaltype: 1,
      conditions: [{ conditiontype: 25, value: "never" }, ...conditions].map((it) => ({ ...it, operator: 0 })),
    },
    operations: [operation],
  });

const theirWidget = ({ zabbix, name }: Visit, type: string, field: Json, fields: Json = {}): Promise<Json> =>
  zabbix.api("dashboard.create", { name, pages: [{ widgets: [{ type, fields: field ? [field] : [] }] }], ...fields });

const theirMap = ({ zabbix, name, at }: Visit, element: Json, fields: Json = {}): Promise<Json> =>
  zabbix.api("map.create", {
    name,
    width: 400,
    height: 400,
    selements: [{ iconid_off: at.rows("images")[0]!.imageid, ...element }],
    ...fields,
  });

const theirMaintenance = ({ zabbix, name }: Visit, fields: Json): Promise<Json> =>
  zabbix.api("maintenance.create", {
    name,
    active_since: 1_500_000_000,
    active_till: 1_600_000_000,
    timeperiods: [{ timeperiod_type: 2 }],
    groups: [{ groupid: stock.virtualMachines }],
    ...fields,
  });

const addTrigger = (item: Row, { zabbix, name, at }: Visit): Promise<Json> =>
  zabbix.api("trigger.create", { description: name, expression: testOf(item, at) });

const addGraph = ({ itemid }: Row, { zabbix, name }: Visit): Promise<Json> =>
  zabbix.api("graph.create", { name, gitems: [{ itemid, color: "00AA00" }] });

/** The host and the item that other teams' triggers start from. */
export async function moveIn(zabbix: Zabbix): Promise<void> {
  const [hostid] = (
    await zabbix.api("host.create", { host: "their-base", groups: [{ groupid: stock.virtualMachines }] })
  ).hostids;
  await zabbix.api("item.create", {
    hostid,
    key_: "their.level",
    name: "Level",
    type: itemTypes.trapper,
    value_type: 3,
  });
}
const theirTest = "last(/their-base/their.level)>1";

type Ways = Record<string, [chance: number, act: Habit["act"]]>;

/** Several habits that fall on the same objects. */
const on = (table: string, fits: Habit["fits"], ways: Ways, more?: Partial<Habit>): [string, Habit][] =>
  Object.entries(ways).map(([name, [chance, act]]) => [name, { table, fits, chance, act, ...more }]);

const named =
  (stem: string, column = "name"): Habit["fits"] =>
  (row) =>
    new RegExp(`^(${stem})\\d{4}$`).test(row[column]);

/** Gives an inherited object two values of its host's own. A status on a declared host would be drift. */
const tuning = (
  table: string,
  valuesFor: (row: Row, at: Snapshot) => Row,
  tags?: [table: string, id: string],
): [string, Habit] => [
  `tuning of ${table}`,
  {
    table,
    fits: (row, at) =>
      row.templateid !== null &&
      hostOf(row, at).flags === flags.plain &&
      !(table === "items" && row.type === itemTypes.web),
    chance: 0.6,
    again: (_, step) => Math.floor(step / 20),
    reshapes: true,
    act(row, { at, dice, statements }) {
      const { status, ...values } = valuesFor(row, at);
      const choices = Object.entries(status && isTheirs(hostOf(row, at).host) ? { ...values, status } : values);
      const [idColumn] = at.schema[table]!.key as [string];
      const key = { [idColumn]: row[idColumn] };
      statements.push(update(table, key, Object.fromEntries([dice.pick(choices), dice.pick(choices)])));
      if (
        !tags ||
        row.flags === flags.rule ||
        at.where(tags[0], idColumn, row[idColumn]).some(({ tag }) => tag === "local")
      )
        return;
      if (dice.chance(0.4)) statements.push(insert(tags[0], { [tags[1]]: newId(), ...key, tag: "local" }));
    },
  },
];

const day = 86_400;

export const habits: Record<string, Habit> = Object.fromEntries([
  ...on(
    "hosts",
    named("application", "host"),
    {
      host: [1, ({ hostid }, visit) => theirHost(visit, { templates: [{ templateid: hostid }] })],
      chain: [
        1,
        async ({ hostid }, visit) =>
          theirHost(visit, {
            templates: [{ templateid: await theirTemplate(visit, { templates: [{ templateid: hostid }] }) }],
          }),
      ],
    },
    { reshapes: true },
  ),
  ...on(
    "hosts",
    named("module|guest", "host"),
    {
      "small host": [0.4, ({ hostid }, visit) => theirHost(visit, { templates: [{ templateid: hostid }] })],
      "template action": [0.1, ({ hostid }, visit) => theirAction(visit, [{ conditiontype: 13, value: `${hostid}` }])],
      prototype: [
        0.2,
        async ({ hostid }, visit) => {
          const rule = {
            hostid: await theirTemplate(visit),
            key_: "their.rule",
            name: "Rule",
            type: itemTypes.trapper,
          };
          const [ruleid] = (await visit.zabbix.api("discoveryrule.create", rule)).itemids;
          const groupLinks = [{ groupid: stock.virtualMachines }];
          await visit.zabbix.api("hostprototype.create", {
            ruleid,
            host: `${visit.name} {#NAME}`,
            groupLinks,
            templates: [{ templateid: hostid }],
          });
        },
      ],
    },
    { reshapes: true },
  ),
  ...on("hosts", named("server|device", "host"), {
    "host map": [0.3, ({ hostid }, visit) => theirMap(visit, { elementtype: 0, elements: [{ hostid }] })],
    "host maintenance": [0.3, ({ hostid }, visit) => theirMaintenance(visit, { hosts: [{ hostid }] })],
    "host dashboard": [
      0.3,
      ({ hostid }, visit) => theirWidget(visit, "problems", { type: 3, name: "hostids", value: hostid }),
    ],
    "host action": [0.15, ({ hostid }, visit) => theirAction(visit, [{ conditiontype: 1, value: `${hostid}` }])],
  }),
  ...on("items", (item, at) => isMeasure(item) && isOnTheirHost(item, at), {
    trigger: [0.15, addTrigger],
    graph: [0.08, (item, visit) => isNumeric(item) && addGraph(item, visit)],
  }),
  ...on("items", (item, at) => /^(item|master)/.test(item.key_) && isOnTheirHost(item, at), {
    dependent: [
      0.15,
      ({ hostid, itemid }, { zabbix, name }) =>
        zabbix.api("item.create", {
          hostid,
          key_: name,
          name,
          type: itemTypes.dependent,
          master_itemid: itemid,
          value_type: 4,
        }),
    ],
  }),
  ...on("items", (item, at) => isMeasure(item) && isOnHost(item, at), {
    "item dashboard": [
      0.04,
      ({ itemid }, visit) => theirWidget(visit, "item", { type: 4, name: "itemid", value: itemid }),
    ],
    "shared trigger": [
      0.04,
      (item, { zabbix, name, at }) =>
        zabbix.api("trigger.create", { description: name, expression: `${theirTest} and ${testOf(item, at)}` }),
    ],
  }),
  ...on("triggers", (trigger, at) => !isTheirs(trigger.description) && isOnHost(trigger, at), {
    dependency: [
      0.08,
      ({ triggerid }, { zabbix, name }) =>
        zabbix.api("trigger.create", { description: name, expression: theirTest, dependencies: [{ triggerid }] }),
    ],
    "trigger map": [0.04, ({ triggerid }, visit) => theirMap(visit, { elementtype: 2, elements: [{ triggerid }] })],
    "trigger action": [
      0.03,
      ({ triggerid }, visit) => theirAction(visit, [{ conditiontype: 2, value: `${triggerid}` }]),
    ],
  }),
  ...on("graphs", isOnHost, {
    "graph dashboard": [
      0.1,
      ({ graphid }, visit) => theirWidget(visit, "graph", { type: 6, name: "graphid", value: graphid }),
    ],
  }),
  ...on("hstgrp", named("group"), {
    member: [
      0.3,
      ({ groupid }, visit) => theirHost(visit, { groups: [{ groupid }, { groupid: stock.virtualMachines }] }),
    ],
    "group action": [0.15, ({ groupid }, visit) => theirAction(visit, [{ conditiontype: 0, value: `${groupid}` }])],
    "group maintenance": [
      0.2,
      ({ groupid }, visit) => theirMaintenance(visit, { groups: [{ groupid }, { groupid: stock.virtualMachines }] }),
    ],
    rights: [
      0.4,
      ({ groupid }, { zabbix, name, dice }) =>
        zabbix.api("usergroup.create", {
          name,
          [zabbix.version === "6.0" ? "rights" : "hostgroup_rights"]: [{ id: groupid, permission: dice.pick([0, 2]) }],
        }),
    ],
  }),
  ...on("usrgrp", named("team"), {
    colleague: [
      0.7,
      ({ usrgrpid }, visit) => theirUser(visit, { usrgrps: [{ usrgrpid }, { usrgrpid: stock.guests }] }),
    ],
    "team action": [0.15, ({ usrgrpid }, visit) => theirAction(visit, [], message({ opmessage_grp: [{ usrgrpid }] }))],
    "team dashboard": [
      0.2,
      ({ usrgrpid }, visit) => theirWidget(visit, "problems", undefined, { userGroups: [{ usrgrpid, permission: 2 }] }),
    ],
  }),
  ...on("users", named("person", "username"), {
    "user action": [0.2, ({ userid }, visit) => theirAction(visit, [], message({ opmessage_usr: [{ userid }] }))],
    "user map": [
      0.3,
      ({ userid }, visit) => theirMap(visit, { elementtype: 4 }, { users: [{ userid, permission: 2 }] }),
    ],
  }),
  ...on("media_type", named("channel"), {
    recipient: [0.7, ({ mediatypeid }, visit) => theirUser(visit, { medias: [{ mediatypeid, sendto: "room" }] })],
    "media action": [
      0.15,
      ({ mediatypeid }, visit) =>
        theirAction(visit, [], message({ ...toAdmin, opmessage: { default_msg: 1, mediatypeid } })),
    ],
  }),
  ...on("role", named("role"), { holder: [0.3, ({ roleid }, visit) => theirUser(visit, { roleid })] }),
  ...on("scripts", named("script"), {
    "script action": [
      0.3,
      ({ scriptid }, visit) =>
        theirAction(visit, [], { operationtype: 1, opcommand: { scriptid }, opcommand_hst: [{ hostid: 0 }] }),
    ],
  }),
  ...on("services", named("service"), {
    child: [
      0.5,
      ({ serviceid }, { zabbix, name }) =>
        zabbix.api("service.create", { name, algorithm: 1, sortorder: 0, parents: [{ serviceid }] }),
    ],
  }),
  ...on("sysmaps", named("plan"), {
    submap: [0.5, ({ sysmapid }, visit) => theirMap(visit, { elementtype: 1, elements: [{ sysmapid }] })],
  }),
  ...on("userdirectory_media", () => true, {
    "provisioned user": [
      1,
      async ({ userdirectoryid, userdirectory_mediaid, mediatypeid }, visit) => {
        const [userid] = (await theirUser(visit, { medias: [{ mediatypeid, sendto: ["someone@example.com"] }] }))
          .userids;
        visit.statements.push(
          update("users", { userid }, { userdirectoryid }),
          update("media", { userid }, { userdirectory_mediaid }),
        );
      },
    ],
  }),
  ...["hostmacro", "globalmacro"].flatMap((table) =>
    on(table, ({ macro, type, value }) => /HIDDEN|GLOBAL/.test(macro) && type === 1 && value === "", {
      [`secret of ${table}`]: [
        1,
        ({ macro }, { statements }) => statements.push(update(table, { macro, type: 1 }, { value: "typed in" })),
      ],
    }),
  ),

  tuning(
    "items",
    (item) => ({
      description: "Tuned",
      ...(item.flags === flags.rule ? { lifetime: "12d" } : { history: "45d" }),
      ...(item.flags !== flags.rule && isNumeric(item) && { trends: "180d" }),
      ...(item.type === 0 && { delay: "7m" }),
      ...((isMeasure(item) || item.key_.startsWith("idle")) && { status: 1 }),
    }),
    ["item_tag", "itemtagid"],
  ),
  tuning("triggers", () => ({ priority: 5, comments: "Tuned", status: 1 }), ["trigger_tag", "triggertagid"]),
  tuning("httptest", () => ({ retries: 7, agent: "Tuned", http_proxy: "{$PROXY}" }), ["httptest_tag", "httptesttagid"]),
  ...on("httptest", (scenario, at) => scenario.templateid !== null && isTheirs(hostOf(scenario, at).host), {
    // Through the API, which passes it on to the scenario's items. Without the tags, Zabbix 6.0 would delete theirs.
    "scenario off": [
      0.4,
      ({ httptestid }, { zabbix, at }) => {
        const tags = at.where("httptest_tag", "httptestid", httptestid).map(({ tag, value }) => ({ tag, value }));
        return zabbix.api("httptest.update", { httptestid, status: 1, delay: "7m", tags });
      },
    ],
  }),
  ...on("hosts", (host) => host.flags === flags.prototype && host.templateid !== null, {
    "host prototype off": [
      0.3,
      ({ hostid }, { statements }) => statements.push(update("hosts", { hostid }, { status: 1 })),
    ],
  }),
  ...on("items", (item, at) => item.flags === flags.discovered && isOnTheirHost(item, at), {
    "discovered item off": [
      0.1,
      ({ itemid }, { statements }) => statements.push(update("items", { itemid }, { status: 1 })),
    ],
  }),

  ...on(
    "items",
    isOnHost,
    {
      history: [
        1,
        (item, { dice, statements }) => {
          const now = Math.floor(Date.now() / 1000);
          const { itemid } = item;
          for (const table of seriesTables[item.value_type]!) {
            const kept = retentionOf(item, table);
            // As the housekeeper would. Some items stay without values, or without old ones, to bring out false warnings.
            statements.push(`DELETE FROM ${table} WHERE itemid = ${itemid} AND clock <= ${now - kept}`);
            const ages = dice.pick([[], [3600], [3600, 10 * day, 40 * day], [3600, 10 * day, 40 * day]]);
            for (const age of ages.filter((it) => it < kept))
              statements.push(
                insert(table, { itemid, clock: now - age, ...(table.startsWith("history") && { value: 100 }) }),
              );
          }
        },
      ],
    },
    { again: (item) => `${item.value_type} ${item.history} ${item.trends}` },
  ),
  ...on(
    "triggers",
    (trigger, at) => isOnHost(trigger, at) && !at.problems.some((it) => it.triggerid === trigger.triggerid),
    {
      problem: [0.7, (trigger, { toRaise }) => toRaise.push(trigger)],
    },
  ),
  ...on("triggers", (trigger, at) => at.problems.some((it) => it.triggerid === trigger.triggerid), {
    acknowledgement: [
      0.5,
      ({ triggerid }, { statements }) =>
        statements.push(
          ...["events", "problem"].map((table) =>
            update(table, { source: 0, objectid: triggerid }, { acknowledged: 1 }),
          ),
        ),
    ],
  }),
]);

/** What someone does to the stack's own objects. It is drift, so the next `up` has to name it before it undoes it. */
export const meddling: Record<string, Habit> = Object.fromEntries([
  ...on("items", (item, at) => item.flags === flags.discovered && isNumeric(item) && isOnDeclaredHost(item, at), {
    "trigger and graph on a discovered item": [
      1,
      (item, visit) => Promise.all([addTrigger(item, visit), addGraph(item, visit)]),
    ],
  }),
  ...on("hosts", named("application|server", "host"), {
    "stray item": [
      1,
      ({ hostid }, { zabbix, name }) =>
        zabbix.api("item.create", { hostid, key_: name, name, type: itemTypes.trapper, value_type: 3 }),
    ],
  }),
  ...on(
    "triggers",
    (trigger, at) =>
      trigger.flags === flags.plain &&
      trigger.templateid === null &&
      trigger.description.startsWith("trigger") &&
      isDeclared(hostOf(trigger, at).host),
    {
      "operational data of a trigger": [
        1,
        ({ triggerid }, { zabbix, name }) => zabbix.api("trigger.update", { triggerid, opdata: name }),
      ],
    },
  ),
  ...on("items", (item, at) => item.templateid !== null && isMeasure(item) && isOnDeclaredHost(item, at), {
    "status of an inherited item": [
      1,
      ({ itemid, status }, { zabbix }) => zabbix.api("item.update", { itemid, status: 1 - status }),
    ],
  }),
]);
