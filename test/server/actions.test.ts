import { expect, test } from "vitest";
import { newZabbix, versions } from "../harness/index.ts";
import { lifecycleTest, type Row } from "../harness/lifecycle.ts";
import { built, startRun } from "../harness/provider.ts";
import type { Json } from "../harness/relay.ts";
import type { Zabbix } from "../harness/zabbix.ts";

const { condition, operation } = built("./sdk");
const { conditionTypes, operators, eventSources } = built("./sdk/model/action/conditions");
const { specOf } = built("./sdk/declare/declaration");
const { kindOf } = built("./provider/kinds");
const { diff } = built("./provider/diff/diff");

const everything = {
  selectFilter: "extend",
  selectOperations: "extend",
  selectRecoveryOperations: "extend",
  selectUpdateOperations: "extend",
};
const rawAction = async ({ api }: Zabbix, name: string): Promise<Json> =>
  (await api("action.get", { filter: { name }, ...everything }))[0];

const [admins, servers, linux] = ["Zabbix administrators", "Linux servers", "Linux by Zabbix agent"];
const toAdmins = operation.message({ groups: [admins] });

/** What the actions refer to beside the stock objects, and the id of each. */
async function furnish({ api, version }: Zabbix): Promise<Record<string, string>> {
  const proxy = version === "6.0" ? { host: "Edge", status: 5 } : { name: "Edge", operating_mode: 0 };
  const { hostids } = await api("host.create", { host: "db", groups: [{ groupid: "2" }] });
  await api("item.create", { hostid: hostids[0], name: "Load", key_: "load", type: 2, value_type: 0 });
  const { triggerids } = await api("trigger.create", [
    { description: "Down", expression: "last(/db/load)=0" },
    { description: "Busy", expression: "last(/db/load)>1", priority: 2 },
    { description: "Busy", expression: "last(/db/load)>9", priority: 4 },
  ]);
  const dchecks = [{ type: 4, ports: "80" }];
  const { druleids } = await api("drule.create", { name: "Office", iprange: "192.0.2.1-9", dchecks });
  return {
    host: hostids[0],
    down: triggerids[0],
    veryBusy: triggerids[2],
    rule: druleids[0],
    check: (await api("dcheck.get", { druleids }))[0].dcheckid,
    proxy: (await api("proxy.create", proxy)).proxyids[0],
    service: (await api("service.create", { name: "Shop", algorithm: 0, sortorder: 0 })).serviceids[0],
    script: (await api("script.create", { name: "Restart", type: 0, scope: 1, command: "true" })).scriptids[0],
  };
}

/** The provider's kinds on a real server, with no Pulumi between. */
async function connect(zabbix: Zabbix) {
  const run = await startRun(zabbix);
  const read = async (kind: string, name: string): Promise<Json> =>
    (await kindOf(kind).read({ names: [name] }, run))[0];
  const changeOf = async (kind: string, name: string, args: Json): Promise<Json> => {
    const spec = specOf(kindOf(kind).declaration, JSON.parse(JSON.stringify(args)), { name });
    return { spec, live: await read(kind, name), memo: {}, keySharers: [] };
  };
  const check = async (kind: string, name: string, args: Json): Promise<void> =>
    built("./provider/lifecycle/assess").validate(run, kindOf(kind), await changeOf(kind, name, args));
  /** Creates or updates an action, and confirms that it reads back as declared, also through its arguments. */
  async function apply(kind: string, name: string, args: Json): Promise<void> {
    const { declaration, write } = kindOf(kind);
    const change = await changeOf(kind, name, args);
    await check(kind, name, args);
    await write([change], run);
    const live = await read(kind, name);
    expect(diff(live.body, change.spec.body, declaration.shape), name).toEqual([]);
    const again = specOf(declaration, declaration.argumentsOf(live), { name });
    expect(diff(live.body, again.body, declaration.shape), name).toEqual([]);
  }
  return { run, read, check, apply };
}

test.each(versions)("every condition reaches Zabbix %s with every operator, and reads back", async (version) => {
  const zabbix = await newZabbix(version);
  const ids = await furnish(zabbix);
  const { apply } = await connect(zabbix);
  // The builder's parameters, then what Zabbix must hold: the type, the value and the second value.
  const samples: Record<string, [Json[], number, string?, string?]> = {
    hostGroup: [[servers], 0, "2"],
    host: [["db"], 1, ids.host],
    trigger: [["db", "Busy", "HIGH"], 2, ids.veryBusy],
    eventName: [['say "A and B"'], 3, 'say "A and B"'],
    severity: [["AVERAGE"], 4, "3"],
    timePeriod: [["1-5,09:00-18:00;{$WEEKEND}"], 6, "1-5,09:00-18:00;{$WEEKEND}"],
    hostIp: [["192.0.2.1-127,198.51.100.0/24"], 7, "192.0.2.1-127,198.51.100.0/24"],
    serviceType: [["SSH"], 8, "0"],
    servicePort: [["22,8000-8080"], 9, "22,8000-8080"],
    discoveryStatus: [["LOST"], 10, "3"],
    uptime: [[600], 11, "600"],
    receivedValue: [[0], 12, "0"],
    template: [[linux], 13, "10001"],
    suppressed: [[], 16, ""],
    discoveryRule: [["Office"], 18, ids.rule],
    discoveryCheck: [["Office", "HTTP 80"], 19, ids.check],
    proxy: [["Edge"], 20, ids.proxy],
    discoveryObject: [["SERVICE"], 21, "2"],
    hostName: [["^web"], 22, "^web"],
    eventType: [["TRIGGER_UNKNOWN"], 23, "4"],
    hostMetadata: [["Linux"], 24, "Linux"],
    tag: [["env"], 25, "env"],
    tagValue: [["env", "prod"], 26, "prod", "env"],
    service: [["Shop"], 27, ids.service],
    serviceName: [["Sho"], 28, "Sho"],
  };
  expect([...Object.keys(samples), "proxyGroup"]).toEqual(Object.keys(condition));
  const methods = ["is", "isNot", "contains", "doesNotContain", "in", "atLeast", "atMost", "notIn", "matches"];
  methods.push("doesNotMatch", "yes", "no");

  for (const kind of Object.keys(eventSources)) {
    const made = Object.entries(samples).flatMap(([name, [values, type, value, value2 = ""]]) =>
      Object.keys(condition[name]).map((method) => ({
        built: condition[name][method](...values),
        stored: [type, methods.indexOf(method), value, value2].join("|"),
      })),
    );
    const own = made.filter((it) => conditionTypes[it.built.type].kinds.includes(kind));
    const [first, ...others] = own.map((it) => it.built);
    const forms = [
      [{ conditions: [first, ...others], evaltype: "OR" }, "2"],
      [{ condition: first.not().and(others[0].or(...others.slice(1)).not()) }, "3"],
      [{ conditions: [...others, first] }, "0"],
    ];
    for (const [filter, evaltype] of forms) {
      await apply(kind, kind, { ...(filter as Json), operations: [toAdmins] });
      const stored = (await rawAction(zabbix, kind)).filter;
      const rows = stored.conditions.map((it: Json) => [it.conditiontype, it.operator, it.value, it.value2].join("|"));
      expect([stored.evaltype, rows.sort()]).toEqual([evaltype, own.map((it) => it.stored).sort()]);
    }
  }
});

test("the table has just the types and operators that Zabbix 7.0 allows", async () => {
  const { api } = await newZabbix();
  // Zabbix lists what it allows when it refuses something.
  const allowed = async (eventsource: unknown, tried: Json): Promise<number[]> => {
    const filter = { evaltype: 0, conditions: [{ operator: 99, ...tried }] };
    const refusal = await api("action.create", { name: "x", eventsource, filter }).catch(String);
    return /must be (?:one of )?(.*)\./.exec(refusal)![1]!.split(", ").map(Number);
  };
  for (const [kind, source] of Object.entries(eventSources)) {
    const rows = Object.values<Json>(conditionTypes).filter((row) => row.kinds.includes(kind) && !row.since);
    expect(new Set(rows.map((row) => row.code)), kind).toEqual(new Set(await allowed(source, { conditiontype: 99 })));
    for (const row of rows) {
      const ours = row.operators.map((word: string) => operators[word][0]);
      expect(new Set(ours), `${kind} ${row.code}`).toEqual(new Set(await allowed(source, { conditiontype: row.code })));
    }
  }
});

test.each(versions)("every operation reaches Zabbix %s, reads back, and is emptied again", async (version) => {
  const zabbix = await newZabbix(version);
  const ids = await furnish(zabbix);
  const { apply } = await connect(zabbix);
  const text = { subject: "Down", message: "One\nTwo" };
  const steps = { escStepFrom: 2, escStepTo: 0, escPeriod: "5m" };
  const message = { users: ["Admin"], mediaType: "Email", ...text };
  const targets = { script: "Restart", currentHost: true, hosts: ["db"], hostGroups: [servers] };
  const sent = { default_msg: "0", mediatypeid: "1", ...text };
  const stepped = { esc_step_from: "2", esc_step_to: "0", esc_period: "5m" };
  const commanded = { opcommand: { scriptid: ids.script } };
  const holds = async (name: string, list: string, expected: Json[]): Promise<void> => {
    const stored = (await rawAction(zabbix, name))[list];
    expect(stored.sort((a: Json, b: Json) => a.operationtype - b.operationtype)).toMatchObject(expected);
  };

  for (const [kind, script, extra] of [
    ["TriggerAction", targets, { acknowledged: false }],
    ["ServiceAction", { script: "Restart" }, {}],
  ] as const) {
    const later = [operation.message(message), operation.script(script)];
    await apply(kind, kind, {
      escPeriod: "{$STEP}",
      operations: [operation.message({ ...message, ...steps, ...extra }), operation.script({ ...script, ...steps })],
      recoveryOperations: [...later, operation.notifyAllInvolved(text)],
      updateOperations: [...later, operation.notifyAllInvolved({ mediaType: "Email", ...text })],
    });
    const usual = [{ opmessage: sent, opmessage_usr: [{ userid: "1" }] }, commanded];
    await holds(kind, "operations", [
      { ...usual[0], ...stepped },
      { ...commanded, ...stepped },
    ]);
    await holds(kind, "recovery_operations", [...usual, { operationtype: "11", opmessage: text }]);
    await holds(kind, "update_operations", [...usual, { operationtype: "12", opmessage: sent }]);
  }
  const [onHosts, onGroups] = [[{ hostid: "0" }, { hostid: ids.host }], [{ groupid: "2" }]];
  await holds("TriggerAction", "operations", [
    { opconditions: [{ conditiontype: "14", value: "0" }] },
    { opcommand_hst: onHosts, opcommand_grp: onGroups },
  ]);
  await apply("TriggerAction", "TriggerAction", {
    operations: [toAdmins, operation.script({ script: "Restart" })],
    updateOperations: [operation.notifyAllInvolved()],
  });
  const plain = { default_msg: "1", mediatypeid: "0" };
  await holds("TriggerAction", "operations", [
    { opmessage: plain, opmessage_usr: [], opconditions: [], esc_step_from: "1", esc_step_to: "1", esc_period: "0" },
    { opcommand_hst: [{ hostid: "0" }], opcommand_grp: [] },
  ]);
  await holds("TriggerAction", "recovery_operations", []);
  await holds("TriggerAction", "update_operations", [{ opmessage: plain }]);

  await apply("InternalAction", "Internal", {
    operations: [operation.message({ ...message, ...steps })],
    recoveryOperations: [toAdmins, operation.notifyAllInvolved()],
  });
  await holds("Internal", "recovery_operations", [{ opmessage_grp: [{ usrgrpid: "7" }] }, { operationtype: "11" }]);

  const ofHosts: [Json, Json][] = [
    [operation.message(message), { opmessage: sent }],
    [operation.script(targets), { opcommand_hst: onHosts }],
    [operation.addHost(), { operationtype: "2" }],
    [operation.removeHost(), { operationtype: "3" }],
    [operation.addToGroups([servers, servers]), { operationtype: "4", opgroup: onGroups }],
    [operation.removeFromGroups([servers]), { operationtype: "5", opgroup: onGroups }],
    [operation.linkTemplates([linux]), { operationtype: "6", optemplate: [{ templateid: "10001" }] }],
    [operation.unlinkTemplates([linux]), { operationtype: "7", optemplate: [{ templateid: "10001" }] }],
    [operation.enableHost(), { operationtype: "8" }],
    [operation.disableHost(), { operationtype: "9" }],
    [operation.setInventoryMode("AUTOMATIC"), { operationtype: "10", opinventory: { inventory_mode: "1" } }],
    [operation.addTags([{ tag: "a", value: 1 }]), { operationtype: "13", optag: [{ tag: "a", value: "1" }] }],
    [operation.removeTags([{ tag: "b" }]), { operationtype: "14", optag: [{ tag: "b", value: "" }] }],
  ];
  const had = version === "6.0" ? ofHosts.slice(0, -2) : ofHosts;
  for (const kind of ["DiscoveryAction", "AutoregistrationAction"]) {
    await apply(kind, kind, { operations: had.map(([made]) => made) });
    await holds(
      kind,
      "operations",
      had.map(([, stored]) => stored),
    );
  }
  if (version !== "6.0") return;
  const tooNew = apply("DiscoveryAction", "New", { operations: ofHosts.map(([made]) => made) });
  await expect(tooNew).rejects.toThrow('"ADD_TAGS" needs Zabbix 7.0');
});

test.each(versions)("the stock actions of %s can be written as arguments", async (version) => {
  const zabbix = await newZabbix(version);
  const { read, apply } = await connect(zabbix);
  const stock = await zabbix.api("action.get", { output: ["name", "eventsource"] });
  const tables = ["actions", "conditions", "operations", "opmessage", "opmessage_grp", "opgroup", "optemplate"];
  const stored = () => zabbix.sql(`${tables.map((it) => `SELECT r::text FROM ${it} r`).join(" UNION ")} ORDER BY 1`);
  const before = await stored();
  expect(stock).toHaveLength(5);
  for (const { name, eventsource } of stock) {
    const kind = Object.keys(eventSources)[eventsource]!;
    await apply(kind, name, kindOf(kind).declaration.argumentsOf(await read(kind, name)));
  }
  expect(await stored()).toBe(before);
});

test("what an action names wrongly is refused before a write, all at once", async () => {
  const zabbix = await newZabbix();
  await furnish(zabbix);
  const { run, check } = await connect(zabbix);
  await zabbix.api("script.create", { name: "By hand", type: 0, scope: 2, command: "true" });
  const body = { items: [{ triggers: [{ name: "Slow" }] }], templates: [{ name: linux }] };
  run.declared("Host").set("new", { name: "new", body });
  const [inherited] = await zabbix.api("trigger.get", { templateids: ["10001"] });
  const triggers = [
    ["db", "Dwon"],
    ["db", "Busy"],
    ["db", "Busy", "INFO"],
    ["dc", "Down"],
    ["new", "Slwo"],
  ];
  triggers.push(["new", "Slow"], ["new", inherited.description], [linux, inherited.description]);
  const refusal = await check("TriggerAction", "Report unknown triggers", {
    conditions: [...triggers.map((it) => condition.trigger(...it)), condition.hostGroup("Linux server")],
    operations: [operation.script({ script: "By hand" })],
  }).catch((error) => error.problems);
  expect(refusal).toEqual([
    'conditions.value: there is no host group "Linux server", in the program or on the server. Did you mean "Linux servers"?',
    "the internal action of this name is in the way, as all actions share their names. Rename one.",
    'the script "By hand" is not for actions. Give it the scope ACTION, or use another.',
    'conditions: "db" has no trigger "Busy" of priority INFO.',
    'conditions: "db" has several triggers "Busy". Give the priority of one, or rename it.',
    'conditions: there is no host "dc", in the program or on the server. Did you mean "db"?',
    'conditions: "db" has no trigger "Dwon". Did you mean "Down"?',
    'conditions: "new" has no trigger "Slwo". Did you mean "Slow"?',
  ]);
  const noCheck = { condition: condition.discoveryCheck("Office", "HTTP 81"), operations: [toAdmins] };
  await expect(check("DiscoveryAction", "x", noCheck)).rejects.toThrow('no check "HTTP 81". Did you mean "HTTP 80"?');
});

test("a formula that names a deleted condition is still read, on 6.0, which lets that happen", async () => {
  const zabbix = await newZabbix("6.0");
  const ids = await furnish(zabbix);
  const { apply, read } = await connect(zabbix);
  await apply("TriggerAction", "x", {
    condition: condition.trigger("db", "Down").or(condition.tag("a")),
    operations: [toAdmins],
  });
  await zabbix.api("trigger.delete", [ids.down]);
  expect((await read("TriggerAction", "x")).body).toMatchObject({ formula: "A or B", conditions: [{ type: "TAG" }] });
});

lifecycleTest("actions", async (zabbix) => {
  const ids = await furnish(zabbix);
  const scope = (args: string) => `(({ condition: c, operation: o }) => (${args}))(zabbix)`;
  const row = (kind: string, own: Pick<Row, "args" | "holds" | "reported"> & { change: Json }, name = kind): Row => ({
    ...own,
    kind,
    name,
    args: [scope(own.args[0]), scope(own.args[1])],
    get: () => rawAction(zabbix, name),
    drift: ({ actionid }) => zabbix.api("action.update", { actionid, ...own.change }),
    remove: ({ actionid }) => zabbix.api("action.delete", [actionid]),
  });
  const notify = `operations: [o.message({ groups: ["${admins}"] })]`;
  const message = { operationtype: 0, opmessage: { default_msg: 1 }, opmessage_grp: [{ usrgrpid: "7" }] };
  const labelled = `conditions: [
    { type: "TAG", value: "b", formulaid: "Z" },
    { type: "TRIGGER", host: "db", value: "Down", formulaid: "C" },
  ]`;
  return [
    row("TriggerAction", {
      args: [
        `{ conditions: [c.severity("HIGH"), c.hostGroup("${servers}"), c.severity("DISASTER")], ${notify},
           recoveryOperations: [o.notifyAllInvolved()], pauseSuppressed: false }`,
        `{ condition: c.severity.atLeast(pulumi.output("HIGH")), ${notify} }`,
      ],
      holds: [
        { filter: { evaltype: "0", conditions: { length: 3 } }, recovery_operations: [{}], pause_suppressed: "0" },
        { filter: { conditions: [{ operator: "5", value: "4" }] }, recovery_operations: [], pause_suppressed: "1" },
      ],
      change: { filter: { evaltype: 0, conditions: [{ conditiontype: 4, operator: 5, value: 2 }] } },
      reported: '+ condition "severity at least WARNING": only on the server',
    }),
    row(
      "TriggerAction",
      {
        args: [`{ ${labelled}, formula: "Z or C", ${notify} }`, `{ ${labelled}, formula: "not Z and C", ${notify} }`],
        holds: [
          { filter: { formula: "A or B" } },
          {
            filter: {
              formula: "not A and B",
              conditions: expect.arrayContaining([expect.objectContaining({ value: "b", formulaid: "A" })]),
            },
          },
        ],
        change: {
          filter: {
            evaltype: 3,
            formula: "not A and B",
            conditions: [
              { conditiontype: 2, operator: 0, value: ids.down, formulaid: "A" },
              { conditiontype: 25, operator: 0, value: "b", formulaid: "B" },
            ],
          },
        },
        reported:
          'formula: "[tag is b] and not [trigger is Down of db]" on the server, ' +
          '"not [tag is b] and [trigger is Down of db]" in code',
      },
      "Formula",
    ),
    row("DiscoveryAction", {
      args: [
        `{ condition: c.discoveryCheck("Office", "HTTP 80"), operations: [o.addHost()] }`,
        `{ operations: [o.addToGroups(["${servers}"])] }`,
      ],
      holds: [
        { filter: { conditions: [{ value: ids.check }] } },
        { filter: { conditions: [] }, operations: [{ opgroup: [{ groupid: "2" }] }] },
      ],
      change: { operations: [{ operationtype: 3 }] },
      reported: '- operation "add to groups Linux servers": missing on the server',
    }),
    row("AutoregistrationAction", {
      args: [
        `{ status: "DISABLED", ${notify} }`,
        `{ condition: c.hostMetadata.matches(pulumi.secret("k3y")), ${notify} }`,
      ],
      holds: [{ status: "1" }, { status: "0", filter: { conditions: [{ value: "k3y" }] } }],
      change: { filter: { evaltype: 0, conditions: [] } },
      reported: '- condition "host metadata matches [secret]"',
    }),
    row("InternalAction", {
      args: [`{ ${notify} }`, `{ escPeriod: "2h", ${notify} }`],
      holds: [{ esc_period: "1h" }, { esc_period: "2h", operations: [{ opmessage: { default_msg: "1" } }] }],
      change: { operations: [{ ...message, opmessage: { default_msg: 0, subject: "Hi" } }] },
      reported: `~ operation "message to group ${admins}" subject: Hi on the server, (empty) in code`,
    }),
    row("ServiceAction", {
      args: [`{ ${notify} }`, `{ condition: c.service("Shop"), ${notify} }`],
      holds: [{ update_operations: [] }, { filter: { conditions: [{ value: ids.service }] }, update_operations: [] }],
      change: { update_operations: [message] },
      reported: `+ update operation "message to group ${admins}": only on the server; up removes it`,
    }),
  ];
});
