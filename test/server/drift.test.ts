import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newStack, newZabbix, vendorFolder, versions } from "../harness/index.ts";

const program = `
import { discovery, item, macro, valueMap, widget } from "pulumi-zabbix";
const config = new pulumi.Config();
const cpuMax = macro("CPU.MAX", config.getNumber("cpuMax") ?? 90);
const states = valueMap("States", { 0: "Down", 1: "Up" });
const cpu = item.agent({ key: "system.cpu.util", name: "CPU utilization", valueType: "FLOAT", units: "%" });
const up = item.agent({ key: "web.up", name: "Up", valuemap: states, tags: [{ tag: "part", value: "front" }] });
const spare = item.trapper({ key: "spare", name: "Spare" });
const size = item.agent({ key: "size[{#NAME}]", name: "Size of {#NAME}" });

new zabbix.Host("web-1", {
  groups: ["Web servers"], templates: ["Web server"], interfaces: [{ ip: "192.0.2.10" }],
  items: [item.dependent({ key: "cpu.copy", name: "Copy", masterItem: "system.cpu.util" })].slice(DEPENDENTS),
});
new zabbix.Host("linux-1", { groups: ["Web servers"], templates: ["Our Linux"], interfaces: [{ ip: "192.0.2.11" }] });
new zabbix.Host("doomed", { groups: ["Web servers"] });
new zabbix.HostGroup("servers", { name: "Web servers" });
new zabbix.Template("Base", { groups: ["Templates/Applications"] });
new zabbix.Template("web", {
  name: "Web server",
  groups: ["Templates/Applications"],
  templates: ["Base"],
  tags: [{ tag: "class", value: "web" }],
  macros: [cpuMax, macro("SPARE", "")],
  items: [cpu, up, spare],
  valuemaps: [states],
  triggers: [
    { name: "CPU is busy", expression: cpu.min("5m").gt(cpuMax), priority: "HIGH" },
    { name: "Busy and down", expression: cpu.last().gt(99).and(up.last().eq(0)) },
  ],
  graphs: [{ name: "CPU", graphItems: [cpu] }],
  discoveryRules: [discovery.agent({
    key: "things", name: "Things", itemPrototypes: [size],
    triggerPrototypes: [{ name: "{#NAME} is large", expression: size.last().gt(10) }],
  })],
  httptests: [{ name: "Home", steps: [{ name: "Front page", url: "http://localhost/" }] }],
  dashboards: [{ name: "Overview", pages: [{ widgets: [widget.graph({ graph: "CPU" })] }] }],
});
new zabbix.ExportFile("vendor", { path: "linux.yaml" });
`;

function copyOfLinuxTemplate(version) {
  const text = readFileSync(join(vendorFolder(version), "os/linux/template_os_linux.yaml"), "utf8");
  const [groups, rest] = text.split(/^(?=  templates:)/m);
  const renamed = rest.replaceAll("Linux by Zabbix agent", "Our Linux");
  return groups + renamed.replace(/uuid: \w+/g, () => `uuid: ${randomUUID().replaceAll("-", "")}`);
}

test.each(versions)("templates and hosts on %s: every edit on the server is named and undone", async (version) => {
  const zabbix = await newZabbix(version);
  const { api } = zabbix;
  // Zabbix 6.0.14 cannot import an item that depends on an inherited one.
  const project = newStack(zabbix).program(program.replace("DEPENDENTS", version === "6.0" ? "1" : "0"));
  project.write("linux.yaml", copyOfLinuxTemplate(version));
  await project.up();
  await project.expectClean();
  expect((await project.up()).writes).toEqual([]);

  const one = async (object, params) => (await api(`${object}.get`, params))[0];
  const [web, linux] = await Promise.all(
    ["Web server", "Our Linux"].map((host) => one("template", { filter: { host } })),
  );
  const [web1, linux1, doomed] = await Promise.all(
    ["web-1", "linux-1", "doomed"].map((host) => one("host", { filter: { host } })),
  );
  const exported = async () => {
    const hosts = (await api("host.get", { filter: { host: ["web-1", "linux-1", "doomed"] } })).map(
      ({ hostid }) => hostid,
    );
    return api("configuration.export", {
      format: "yaml",
      options: { templates: [web.templateid, linux.templateid], hosts },
    });
  };
  const [before, idsBefore] = [
    await exported(),
    await zabbix.sql("SELECT itemid FROM items WHERE key_ = 'system.cpu.util' ORDER BY 1"),
  ];

  const { templateid } = web;
  const change = async (object, id, filter, fields, owner = templateid) => {
    const found = await one(object, { hostids: owner, filter });
    return api(`${object}.update`, { [id]: found[id], ...fields });
  };
  const remove = async (object, id, filter, owner = templateid) =>
    api(`${object}.delete`, [(await one(object, { hostids: owner, filter }))[id]]);
  const edits = {
    '~ trigger "CPU is busy" priority: DISASTER on the server, HIGH in code': () =>
      change("trigger", "triggerid", { description: "CPU is busy" }, { priority: 5 }),
    '- trigger "Busy and down": missing on the server': () =>
      remove("trigger", "triggerid", { description: "Busy and down" }),
    "+ trigger Stray: only on the server": () =>
      api("trigger.create", { description: "Stray", expression: "last(/Web server/web.up)=7" }),
    "~ item system.cpu.util delay: 5s on the server, 1m in code": () =>
      change("item", "itemid", { key_: "system.cpu.util" }, { delay: "5s" }),
    "~ item web.up tag part value: back on the server, front in code": () =>
      change("item", "itemid", { key_: "web.up" }, { tags: [{ tag: "part", value: "back" }] }),
    "+ item debug.ping: only on the server; up deletes it": () =>
      api("item.create", { hostid: templateid, key_: "debug.ping", name: "Debug", type: 2, value_type: 3 }),
    "- item spare: missing on the server": () => remove("item", "itemid", { key_: "spare" }),
    "~ macro {$CPU.MAX} value: 10 on the server, 90 in code": () =>
      change("usermacro", "hostmacroid", { macro: "{$CPU.MAX}" }, { value: "10" }),
    "- macro {$SPARE}: missing on the server": () => remove("usermacro", "hostmacroid", { macro: "{$SPARE}" }),
    "+ macro {$STRAY} (1): only on the server": () =>
      api("usermacro.create", { hostid: templateid, macro: "{$STRAY}", value: "1" }),
    "~ graph CPU height: 300 on the server, 200 in code": () =>
      change("graph", "graphid", { name: "CPU" }, { height: 300 }),
    "~ discovery rule things name: Stuff on the server, Things in code": () =>
      change("discoveryrule", "itemid", { key_: "things" }, { name: "Stuff" }),
    "item prototype size[{#NAME}] units: B on the server, (empty) in code": () =>
      change("itemprototype", "itemid", {}, { units: "B" }),
    '- discovery rule things trigger prototype "{#NAME} is large": missing': () =>
      remove("triggerprototype", "triggerid", {}),
    "~ web scenario Home attempts: 3 on the server, 1 in code": () =>
      change("httptest", "httptestid", {}, { retries: 3 }),
    "~ value map States mapping 2 newvalue: Fine on the server, Up in code": () =>
      change(
        "valuemap",
        "valuemapid",
        {},
        {
          mappings: [
            { value: "0", newvalue: "Down" },
            { value: "1", newvalue: "Fine" },
          ],
        },
      ),
    "~ dashboard Overview display_period: 60 on the server, 30 in code": async () =>
      api("templatedashboard.update", {
        dashboardid: (await one("templatedashboard", { templateids: templateid })).dashboardid,
        display_period: 60,
      }),
    "- tag class (web): missing on the server": () => api("template.update", { templateid, tags: [] }),
    "- linked template Base: missing on the server": () => api("template.update", { templateid, templates: [] }),
    "~ description: Edited on the server, (empty) in code": () =>
      api("template.update", { templateid, description: "Edited" }),
    "~ item agent.ping history: 2d on the server": () =>
      change("item", "itemid", { key_: "agent.ping" }, { history: "2d" }, linux.templateid),
    "~ discovery rule net.if.discovery delay: 2h on the server, 1h in code": () =>
      change("discoveryrule", "itemid", { key_: "net.if.discovery" }, { delay: "2h" }, linux.templateid),
    "~ interface ZABBIX ip: 192.0.2.99 on the server, 192.0.2.10 in code": () =>
      change("hostinterface", "interfaceid", {}, { ip: "192.0.2.99" }, web1.hostid),
    "~ status: DISABLED on the server, ENABLED in code": () => api("host.update", { hostid: web1.hostid, status: 1 }),
    "inherited item web.up (DISABLED): only on the server": () =>
      change("item", "itemid", { key_: "web.up" }, { status: 1 }, web1.hostid),
    'inherited trigger "CPU is busy" (DISABLED): only on the server': () =>
      change("trigger", "triggerid", { description: "CPU is busy" }, { status: 1 }, web1.hostid),
    '- linked template "Our Linux": missing on the server': () =>
      api("host.update", { hostid: linux1.hostid, templates: [] }),
    "~ host: linux-one on the server, linux-1 in code": () =>
      api("host.update", { hostid: linux1.hostid, host: "linux-one", name: "linux-1" }),
    '+ group "Linux servers": only on the server': () =>
      api("hostgroup.massadd", { groups: [{ groupid: "2" }], hosts: [{ hostid: linux1.hostid }] }),
    'MISS host "doomed": deleted on the server by "Admin" at 20': () => api("host.delete", [doomed.hostid]),
    ...(version === "7.0" && {
      "~ item cpu.copy units: s on the server": () =>
        change("item", "itemid", { key_: "cpu.copy" }, { units: "s" }, web1.hostid),
    }),
  };
  for (const edit of Object.values(edits)) await edit();

  const differencesIn = ({ report }) => report.filter(({ status }) => status !== "EFFECT");
  const preview = await project.fails("preview", "--expect-no-changes");
  for (const line of Object.keys(edits)) expect(preview.output).toContain(line);
  expect(preview.output).toMatch(
    /DIFF template "Web server": changed on the server by "Admin" at 20\S+Z; up will restore it/,
  );
  expect(preview.writes).toEqual([]);
  expect(differencesIn(preview)).toHaveLength(Object.keys(edits).length);
  expect(preview.report).toContainEqual(
    expect.objectContaining({
      status: "DIFF",
      path: 'Template["Web server"].triggers["CPU is busy"].priority',
      local: "HIGH",
      remote: "DISASTER",
      changedBy: "Admin",
    }),
  );

  await project.succeeds("refresh", "--yes", "--skip-preview");
  expect(differencesIn(await project.up())).toHaveLength(Object.keys(edits).length);
  await project.expectClean();
  const timeless = (text) => text.replace(/date: .*/, "");
  expect(timeless(await exported())).toBe(timeless(before));
  expect(await zabbix.sql("SELECT itemid FROM items WHERE key_ = 'system.cpu.util' ORDER BY 1")).toBe(idsBefore);
  expect(await api("item.get", { hostids: web1.hostid, filter: { status: 1 } })).toEqual([]);
  expect(await api("trigger.get", { hostids: web1.hostid, filter: { status: 1 } })).toEqual([]);

  await project.destroy();
  expect(
    await zabbix.sql(
      "SELECT count(*) FROM hosts WHERE host IN ('Web server', 'Our Linux', 'web-1', 'linux-1', 'doomed')",
    ),
  ).toBe("0");
  expect(await api("template.get", { countOutput: true, filter: { host: "Linux by Zabbix agent" } })).toBe("1");
});

test("two stacks of one program manage two servers with their own settings", async () => {
  const [dev, prod] = [await newZabbix("6.0"), await newZabbix("7.0")];
  const project = newStack(dev).program(`
    new zabbix.Template("Web", { groups: ["Templates"], macros: [zabbix.macro("MAX", new pulumi.Config().require("max"))] });`);
  project.env.ZABBIX_URL = "http://127.0.0.1:1";
  await project.up(
    "-c",
    "max=1",
    "-c",
    `zabbix:url=${dev.url}`,
    "-c",
    "zabbix:user=Admin",
    "-c",
    "zabbix:password=zabbix",
  );
  project.stack = "prod";
  await project.up("-c", "max=2", "-c", `zabbix:url=${prod.url}/`, "-c", `zabbix:token=${prod.token}`);
  const query = "SELECT value FROM hostmacro WHERE macro = '{$MAX}'";
  expect([await dev.sql(query), await prod.sql(query)]).toEqual(["1", "2"]);
});
