import { join } from "node:path";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { problemsOf } from "../../sdk/core/refusal.ts";
import { specOf, type Declaration } from "../../sdk/declare/declaration.ts";
import { readExport } from "../../sdk/exportFormat/read.ts";
import { entryShape } from "../../sdk/exportFormat/shape.ts";
import { splitExport } from "../../sdk/exportFormat/split.ts";
import { uuidOf } from "../../sdk/exportFormat/uuid.ts";
import * as sdk from "../../sdk/index.ts";
import { host, template } from "../../sdk/model/index.ts";
import { everything, meaningOf, type HostArgs, type TemplateArgs } from "../fixtures/authoring.ts";
import { expectRoundTrip } from "../fixtures/roundTrips.ts";
import { sharedFolder } from "../harness/index.ts";

const { discovery, expr, graph, item, macro, preprocess, trigger, valueMap, webScenario, widget } = sdk;

const compile = (declaration: Declaration, args: object, context = {}): any =>
  specOf(declaration, { groups: ["Group"], ...args }, { name: "Web", ...context });
const templateOf = (args: Partial<TemplateArgs>): any => compile(template, args).body;
const hostOf = (args: Partial<HostArgs>): any => compile(host, args).body;

function problems(args: object, declaration: Declaration = template): string[] {
  try {
    compile(declaration, args);
    return [];
  } catch (error) {
    return problemsOf(error).map((problem) => problem.replace(/^(template|host) "Web": /, ""));
  }
}

const cpu = item.agent({ key: "system.cpu.util", name: "CPU", valueType: "FLOAT" });
const load = item.agent({ key: "load", name: "Load" });
const version = item.agent({ key: "agent.version", name: "Version", valueType: "CHAR" });
const size = item.agent({ key: "size[{#FS}]", name: "Size" });
const rule = (args: object): object => ({
  discoveryRules: [{ key: "fs", name: "FS", itemPrototypes: [size], ...args }],
});
const one = (args: object): object => ({ items: [{ key: "a", name: "A", ...args }] });
const withStep = (...preprocessing: unknown[]): object => one({ preprocessing });

describe("compiling", () => {
  test("a template is its entry in the export format", () => {
    const cpuMax = macro("CPU.MAX", 90);
    const spec = compile(template, {
      macros: [cpuMax, macro.secret("KEPT")],
      items: [
        item.agent({ key: "system.cpu.util", name: "CPU", valueType: "FLOAT", renamedFrom: "cpu", raw: { later: 1 } }),
      ],
      triggers: [{ name: "Busy", expression: cpu.min("5m").gt(cpuMax), priority: "HIGH" }],
      forceDelete: true,
    });
    const uuid = expect.stringMatching(/^[\da-f]{32}$/);
    expect(spec).toEqual({
      name: "Web",
      options: { forceDelete: true },
      body: {
        format: "7.4",
        uuid,
        template: "Web",
        name: "Web",
        groups: [{ name: "Group" }],
        macros: [
          { macro: "{$CPU.MAX}", value: "90" },
          { macro: "{$KEPT}", type: "SECRET_TEXT" },
        ],
        items: [
          {
            uuid,
            type: "ZABBIX_PASSIVE",
            key: "system.cpu.util",
            name: "CPU",
            value_type: "FLOAT",
            history: "31d",
            renamed_from: "cpu",
            later: "1",
          },
        ],
        triggers: [{ uuid, name: "Busy", expression: "min(/Web/system.cpu.util,5m)>{$CPU.MAX}", priority: "HIGH" }],
      },
    });
  });

  test("builders' values and their JSON compile the same, and compiling changes neither", () => {
    for (const [declaration, args] of [
      [template, everything(sdk, true).template],
      [host, everything(sdk, true).host],
    ] as const) {
      const json = JSON.stringify(args);
      expect(compile(declaration, args)).toEqual(compile(declaration, JSON.parse(json)));
      expect(JSON.stringify(args)).toBe(json);
    }
  });

  test("one value serves a template and a host", () => {
    const items = [
      item.agent({ key: "a", name: "A", interfaceRef: "b", uuid: "0".repeat(12) + "40008" + "0".repeat(15) }),
    ];
    expect(templateOf({ items }).items[0]).toMatchObject({ uuid: "00000000000040008000000000000000" });
    expect(templateOf({ items }).items[0]).not.toHaveProperty("interface_ref");
    const body = hostOf({ items, interfaces: [{ ip: "192.0.2.1" }, { ip: "192.0.2.2", interfaceRef: "b" }] });
    expect(body.items[0]).not.toHaveProperty("uuid");
    expect(body.items[0].interface_ref).toBe(body.interfaces[1].interface_ref);
  });

  test("a macro stands in text, and quotes its context", () => {
    expect(`${macro("A").context('say "hi"')}`).toBe('{$A:"say \\"hi\\""}');
    expect(`${macro("{$A:x}").contextRegex("^b", 1)}`).toBe('{$A:regex:"^b"}');
    expect(macro.secret("A", "s").context("x", "t")).toMatchObject({ type: "SECRET_TEXT", value: "t" });
  });

  test("a host says who monitors it, and what it overrides", () => {
    const overrides = {
      disabledItems: [cpu, "b"],
      enabledTriggers: ["Up", { name: "Busy", expression: cpu.last().gt(1) }],
    };
    expect(hostOf({ proxyGroup: "Edge", templates: ["Linux"], overrides })).toMatchObject({
      monitored_by: "PROXY_GROUP",
      proxy_group: { name: "Edge" },
      inventory_mode: "DISABLED",
      overrides: {
        items: [
          { key: "system.cpu.util", status: "DISABLED" },
          { key: "b", status: "DISABLED" },
        ],
        triggers: [
          { name: "Up", status: "ENABLED" },
          { name: "Busy", expression: "last(/Web/system.cpu.util)>1", status: "ENABLED" },
        ],
      },
    });
  });

  test("what Zabbix 7.4 and 8.0 add has the names of their formats", () => {
    const parent = discovery.agent({ key: "dbs", name: "Databases", itemPrototypes: [size] });
    const nested = discovery.nested({
      key: "tables[{#FS}]",
      name: "Tables",
      parentDiscoveryRule: parent,
      itemPrototypes: [item.dependent({ key: "rows[{#FS},{#TABLE}]", name: "Rows", masterItem: size })],
    });
    const macros = [
      macro("A", 1, {
        config: { type: "CHECKBOX", label: "A", sectionName: "S", options: [{ checked: 1, unchecked: 0 }] },
      }),
    ];
    expect(templateOf({ discoveryRules: [parent, nested], macros, wizardReady: true })).toMatchObject({
      format: "7.4",
      wizard_ready: "YES",
      macros: [{ config: { section_name: "S", options: [{ checked: "1", unchecked: "0" }] } }],
      discovery_rules: [{ key: "dbs" }, { type: "NESTED", parent_discovery_rule: { key: "dbs" } }],
    });
    expect(templateOf({ items: [item.trapper({ key: "a", name: "A", valueType: "JSON" })] }).format).toBe("8.0");
  });
});

describe("UUIDs", () => {
  const namesakes = [
    trigger({ name: "High", expression: cpu.last().gt(90), priority: "HIGH" }),
    trigger({ name: "High", expression: cpu.last().gt(80), priority: "WARNING" }),
    trigger({ name: "High", expression: cpu.last().gt(70), priority: "WARNING" }),
    trigger({ name: "High", expression: load.last().gt(5) }),
  ];
  const uuids = (triggers: typeof namesakes): string[] =>
    templateOf({ items: [cpu, load], triggers }).triggers.map(({ uuid }: any) => uuid);

  test("triggers of one name each have their own, in any order", async () => {
    const expected = uuids(namesakes);
    expect(new Set(expected).size).toBe(4);
    const orders = fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 });
    const holds = fc.property(orders, (order) => {
      expect(uuids(order.map((index) => namesakes[index]!))).toEqual(order.map((index) => expected[index]));
    });
    await fc.assert(holds, { seed: 1, numRuns: 20 });
  });

  test("a new threshold keeps the UUID of a trigger that shares its name", () => {
    expect(uuids(namesakes.with(0, { ...namesakes[0]!, expression: cpu.last().gt(95) }))).toEqual(uuids(namesakes));
  });

  test("they are those that zbxtemplar 0.14.0 prints, in any namespace", () => {
    const body = templateOf({
      items: [load],
      triggers: [{ name: "Büsy", expression: load.last().gt(0) }],
      graphs: [{ name: "Use", graphItems: [load] }],
      valuemaps: [valueMap("State", { 1: "Up" })],
      dashboards: [{ name: "Main" }],
    });
    expect(body).toMatchObject({
      uuid: "7bdbee386bda4d959ad4159522e4a3ff",
      items: [{ uuid: "afe2e41fb10a430d91744a911f2de5c1" }],
      triggers: [{ uuid: "7f0c2a0a156d46a38d57a1f4caa64d85" }],
      graphs: [{ uuid: "4859d2bfdd0e4fd3a78df37308bca214" }],
      valuemaps: [{ uuid: "b74f8fda871d490b95d7fed95be74971" }],
      dashboards: [{ uuid: "205dc7de131048f4862723620275204c" }],
    });
    expect(compile(template, {}, { uuidNamespace: "Acme" }).body.uuid).toBe("7cae72483ffa47e4b4e6ac7e4c820a22");
  });
});

describe("checks", () => {
  test("all problems come at once, each with the nearest match", () => {
    const args = {
      items: [cpu, cpu, item.dependent({ key: "part", name: "Part", masterItem: "system.cpu.utl", valuemap: "Stat" })],
      valuemaps: [valueMap("State", { 1: "Up" })],
      triggers: [
        { name: "Unlisted", expression: load.last().gt(1), priority: "HIHG", manualclose: true },
        { name: "Broken", expression: "last(//part" },
      ],
      graphs: [graph({ name: "Use", graphItems: ["prt"] })],
      dashboards: [{ name: "Main", widgets: [widget.graph({ graph: "Usee" })] }],
    };
    expect(problems(args)).toEqual([
      expect.stringMatching(/^triggers\["Unlisted"\]\.priority must be one of .* Did you mean "HIGH"\?$/),
      'triggers["Unlisted"]: there is no field "manualclose". Did you mean "manualClose"?',
      expect.stringMatching(/^triggers\["Broken"\]\.expression: /),
      'items["system.cpu.util"] has the same key as another. Remove one, or change it.',
      'items["part"] uses the value map "Stat", which the template lacks. Add it. Did you mean "State"?',
      'items["part"] uses the item "system.cpu.utl", which the template lacks. Add it. Did you mean "system.cpu.util"?',
      'triggers["Unlisted"] uses the item "load", which the template lacks. Add it.',
      'graphs["Use"] uses the item "prt", which the template lacks. Add it. Did you mean "part"?',
      'dashboards["Main"] uses the graph "Usee", which the template lacks. Add it. Did you mean "Use"?',
    ]);
  });

  test("an item may come from a linked template, but a value map may not", () => {
    const triggers = [{ name: "Inherited", expression: item.ref("agent.ping").nodata("5m").eq(1) }];
    expect(problems({ templates: ["Linux"], triggers })).toEqual([]);
    expect(problems({ templates: ["Linux"], ...one({ valuemap: "State" }) })).toHaveLength(1);
  });

  const on = (args: object): object => ({ name: "T", expression: "last(//load)>0", ...args });
  const site = webScenario({ name: "Site", steps: [{ name: "Home", url: "http://a" }] });
  const refused: [string, object][] = [
    ['items["a"]: there is no field "unit". Did you mean "units"?', one({ unit: "B" })],
    ['items["a"]: there is no field "url"', one({ url: "http://a" })],
    ['Did you mean "SNMP_AGENT"?', one({ type: "SNMP_AGNT" })],
    ['items["a"].snmpOid is required.', one({ type: "SNMP_AGENT" })],
    ['items["a"].ipmiSensor is required.', one({ type: "IPMI" })],
    ["privatekey is required", one({ type: "SSH", username: "u", params: "ls", publickey: "id.pub" })],
    ["allowedHosts is only for allowTraps", one({ type: "HTTP_AGENT", url: "http://a", allowedHosts: "192.0.2.1" })],
    ["timeout is only for an snmpOid of the form", one({ type: "SNMP_AGENT", snmpOid: "1.3", timeout: "5s" })],
    ["key must be an item key", one({ key: "a b" })],
    ['items["a"].delay must be a time', one({ delay: "5 min" })],
    ["delay must not be zero", one({ delay: 0 })],
    ["history must be 0, or 1h or more", one({ history: 30 })],
    ["units is only for the valueType UNSIGNED or FLOAT", one({ valueType: "TEXT", units: "B" })],
    ["BINARY is only for a dependent item", one({ valueType: "BINARY" })],
    ["discover is only for a prototype", one({ discover: "NO_DISCOVER" })],
    ["takes its values from itself", one({ type: "DEPENDENT", masterItem: "a" })],
    ['items["a"].params: ', one({ type: "CALCULATED", params: "1 +" })],
    ["renamedFrom is the key of another item", { items: [load, { key: "a", name: "A", renamedFrom: "load" }] }],
    ['items["a"].tags has the tag "x" twice', one({ tags: [{ tag: "x" }, { tag: "x", value: "" }] })],
    ["REGEX needs its output", withStep({ type: "REGEX", parameters: ["a"] })],
    ["MULTIPLIER takes a number or a macro", withStep(preprocess.multiplier("ten"))],
    ["cannot have a line break in its search text", withStep(preprocess.strReplace("a\nb", "c"))],
    ['Did you mean "MAC_FROM_HEX"?', withStep({ type: "SNMP_GET_VALUE", parameters: ["MAC_FROMHEX"] })],
    ["TRIM takes no error handler", withStep({ type: "TRIM", parameters: [" "], errorHandler: "DISCARD_VALUE" })],
    ["only one change step", withStep(preprocess.simpleChange(), preprocess.changePerSecond())],
    ["must come first", withStep(preprocess.trim(" "), preprocess.checkNotSupported())],
    ["a discovery rule cannot have the step MULTIPLIER", rule({ preprocessing: [preprocess.multiplier(2)] })],
    ["key must hold an LLD macro", rule({ itemPrototypes: [load] })],
    ["has the same key as another", { items: [load], ...rule({ key: "load" }) }],
    ["must use an item prototype of its rule", { items: [load], ...rule({ triggerPrototypes: [on({})] }) }],
    [
      'Move it to the prototypes of discoveryRules["fs"]',
      { triggers: [on({ expression: size.last().gt(0) })], ...rule({}) },
    ],
    ["no condition has the label B", rule({ filter: { formula: "A or B", conditions: [{ macro: "{#FS}" }] } })],
    ["severity is only for", rule({ overrides: [{ name: "O", operations: [{ severity: "HIGH" }] }] })],
    ["lifetime is only for", rule({ lifetimeType: "DELETE_NEVER", lifetime: "1d" })],
    ["name must hold an LLD macro", rule({ hostPrototypes: [{ name: "vm", groupLinks: ["G"] }] })],
    [
      "is a prototype, and its widget shows",
      { ...rule({}), dashboards: [{ name: "D", widgets: [widget.gauge({ item: size })] }] },
    ],
    ["has the same name and expression", { items: [load], triggers: [on({}), on({ priority: "HIGH" })] }],
    [
      'avg() reads FLOAT or UNSIGNED, and the item "agent.version" is CHAR',
      { items: [version], triggers: [on({ expression: "avg(//agent.version,1h)>0" })] },
    ],
    [
      'must use an item of this template, not only of "Other"',
      { triggers: [on({ expression: load.on("Other").last().gt(0) })] },
    ],
    ['Did you mean "T"?', { items: [load], triggers: [on({}), on({ name: "Second", dependencies: ["TT"] })] }],
    [
      "depends on itself",
      { items: [load], triggers: [on({ dependencies: ["U"] }), on({ name: "U", dependencies: ["T"] })] },
    ],
    ["recoveryExpression is required", { items: [load], triggers: [on({ recoveryMode: "RECOVERY_EXPRESSION" })] }],
    [
      'Did you mean "web.test.time[Site,Home,resp]"?',
      { httptests: [site], triggers: [on({ expression: site.responseTime("Hom").last().gt(1) })] },
    ],
    ["can only draw numbers", { items: [version], graphs: [{ name: "G", graphItems: [version] }] }],
    ['macros has the macro "{$A:\\"x\\"}" twice', { macros: [macro("A:x"), macro("A").context("x")] }],
    ["must be capitals", { macros: [macro("cpu.max", 1)] }],
    ["visibleName takes any text", { name: "Web/1" }],
  ];
  test.each(refused)("a template: %s", (message, args) => {
    expect(problems(args).join("\n")).toContain(message);
  });

  const agent = { ip: "192.0.2.1" };
  const refusedOnHost: [string, object][] = [
    [
      'items["load"] needs an interface of the type ZABBIX',
      { items: [load], interfaces: [{ ...agent, type: "SNMP" }] },
    ],
    ['discoveryRules["fs"].itemPrototypes["size[{#FS}]"] needs an interface', rule({})],
    [
      'Did you mean "backup"?',
      { ...one({ interfaceRef: "bakup" }), interfaces: [{ ...agent, interfaceRef: "backup" }] },
    ],
    [
      "exactly one default of the type ZABBIX",
      {
        interfaces: [
          { ...agent, default: true },
          { ...agent, default: true },
        ],
      },
    ],
    ["interfaces[0].ip must be an IP address", { interfaces: [{ ip: "web.example" }] }],
    ["interfaces[0].ip is required", { interfaces: [{ port: 1 }] }],
    ["authpassphrase is only for the version SNMPV3", { interfaces: [{ ...agent, details: { authpassphrase: "s" } }] }],
    ['Did you mean "location"?', { inventory: { locaton: "x" } }],
    ["inventory is only for", { inventoryMode: "DISABLED", inventory: { os: "Linux" } }],
    ["proxyGroup is only for a host without a proxy", { proxy: "A", proxyGroup: "B" }],
    ['"a" is in disabledItems too', { templates: ["T"], overrides: { disabledItems: ["a"], enabledItems: ["a"] } }],
  ];
  test.each(refusedOnHost)("a host: %s", (message, args) => {
    expect(problems(args, host).join("\n")).toContain(message);
  });
});

describe("the mapping runs backwards", () => {
  test("for a template and a host with everything", () => {
    const all = everything(sdk, true);
    expectRoundTrip(template, "Everything", templateOf(all.template));
    expectRoundTrip(host, "everything-1", hostOf(all.host));
  });
});

const samples = sharedFolder("zbxtemplar");

test.runIf(samples)("a port of zbxtemplar's samples gives the same objects and UUIDs", () => {
  // The samples are older than zbxtemplar 0.14.0, and their seeds lack the template's name: such a port gives its UUIDs.
  const kept = (name: string) => ({ name, uuid: uuidOf(name) });
  const myMacro = macro("MY_MACRO", 1, { description: "Testing The Things" });
  const testMap = valueMap("Test Map", [
    { value: 1, newvalue: "UP" },
    { value: 0, newvalue: "DOWN" },
  ]);
  const sample = (id: string | number, tag?: string, name = `Item ${id}`) => ({
    key: `item.test[${id}]`,
    uuid: uuidOf(`item.test[${id}]`),
    name,
    history: "90d",
    tags: tag ? [{ tag: "Service", value: tag }] : [],
  });
  const item1 = item.agent(sample(1, "Testing 1"));
  const item2 = item.activeAgent({ ...sample(2, "Testing 2"), valuemap: testMap });
  const item3 = item.trapper(sample(3, "Testing 3"));
  const own = item.agent(sample("own", "Testing Host", "Item Own"));
  const superItem = item.agent(sample("super", undefined, "Super Host Item"));
  const hostMacro = macro("MY_HOST_MACRO", 1, { description: "Testing The Host Macro" });
  const testGraph = graph({
    ...kept("Test Graph"),
    yminType1: "CALCULATED",
    yaxismin: 1,
    ymaxItem1: item3,
    graphItems: [item1, { item: item2, color: "274482", yaxisside: "RIGHT" }],
  });
  const pages = [
    {
      displayPeriod: 120 as const,
      widgets: [
        widget.graph({ graph: testGraph }),
        widget.itemHistory({ width: 18, columns: [item2, item1], showTimestamp: true, columnHeader: "HORIZONTAL" }),
        widget.svgGraph({
          name: "Complex graph",
          x: 0,
          y: 5,
          width: 18,
          height: 8,
          dataSets: [
            { patterns: ["item"], label: "The Pattern", palette: 0, axis: "RIGHT" },
            {
              items: [
                { item: item3, color: "1A7C11" },
                { item: item2, color: "274482" },
              ],
              label: "Two Items",
            },
          ],
          legend: { show: true, statistics: true, aggregation: true, linesMode: "VARIABLE", lines: 4, columns: 1 },
          // zbxtemplar also writes the widget's frame among its fields.
          fields: { "ds.0.dataset_type": 1, name: "Complex graph", x: 0, y: 5, width: 18, height: 8 },
        }),
      ],
    },
    {
      name: "Individual graphs",
      widgets: [widget.simpleGraph({ name: "Graph for Item1", item: item1 }), widget.simpleGraph({ item: item2 })],
    },
  ];
  const onHost = { groups: ["Templar Hosts"], interfaces: [{ ip: "127.0.0.1" }] };
  const ported = [
    templateOf({
      name: "Test Template",
      groups: ["Templar Templates"],
      tags: [{ tag: "Service", value: "Testing" }],
      macros: [myMacro],
      valuemaps: [{ ...testMap, ...kept("Test Map") }],
      items: [item1, item2, item3],
      triggers: [
        {
          ...kept("Simple trigger"),
          expression: item1.min(10).gt(myMacro),
          priority: "HIGH",
          description: "A single item trigger",
        },
        {
          ...kept("Complex trigger"),
          expression: item1.last().gt(myMacro).and(item2.last().lt(myMacro)),
          priority: "WARNING",
          description: "Trigger using two items",
        },
      ],
      graphs: [testGraph],
      dashboards: [{ ...kept("Sample Dashboard"), displayPeriod: 60, autoStart: false, pages }],
    }),
    templateOf({
      name: "Super Template",
      groups: ["Templar Templates"],
      templates: ["Test Template"],
      macros: [macro("SUPER_TEMPLATE_MACRO", "SUPER TEMPLATE MACRO")],
    }),
    hostOf({
      ...onHost,
      name: "Templar Host",
      templates: ["Test Template"],
      inventory: { os: "Linux", name: "Templar Test" },
      macros: [hostMacro, macro.secret("MY_SECRET_MACRO", "some secret", { description: "Testing The Secrets" })],
      items: [own],
      triggers: [
        {
          name: "Host Simple trigger",
          expression: own.min(10).gt(hostMacro),
          priority: "HIGH",
          description: "A single host item trigger",
        },
        {
          name: "Host Complex trigger",
          expression: own.last().gt(hostMacro).and(own.last().lt(myMacro)),
          priority: "WARNING",
          description: "Host trigger using two items",
        },
      ],
      graphs: [{ name: "Host Graph", graphItems: [own] }],
    }),
    hostOf({
      ...onHost,
      name: "Templar Super Host",
      templates: ["Super Template"],
      items: [superItem],
      triggers: [
        { name: "Global Macro Test", expression: superItem.min(10).gt(expr.macro("{$TEMPLAR_GLOBAL_MACRO}")) },
        { name: "Global Macro Test 2", expression: superItem.min(10).gt(myMacro) },
      ],
    }),
  ];

  const theirs: any[] = ["sample_templates.yml", "sample_hosts.yml"]
    .flatMap((file) => splitExport(readExport(join(samples!, file))))
    .map(({ body }) => body);
  // zbxtemplar spaces and brackets expressions more, and gives a host's graph a UUID, which Zabbix has no use for.
  for (const it of theirs.flatMap((body) => body.triggers ?? [])) {
    it.expression = it.expression.replace(/ ([<>]) /g, "$1").replace(/^\((.*)\) and \((.*)\)$/, "$1 and $2");
  }
  delete theirs[2].graphs[0].uuid;
  const meanings = (bodies: any[]): unknown[] => bodies.map((body) => meaningOf(body, entryShape(body)));
  expect(meanings(ported)).toEqual(meanings(theirs));
  expect(JSON.stringify(meanings(ported)).match(/"uuid"/g)).toHaveLength(10);
});
