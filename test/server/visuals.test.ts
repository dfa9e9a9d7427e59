import { expect, test } from "vitest";
import { specOf, type Declaration } from "../../sdk/declare/declaration.ts";
import { dashboard, image, map } from "../../sdk/model/index.ts";
import { newStack, newZabbix, versions } from "../harness/index.ts";
import { lifecycleTest, type Row } from "../harness/lifecycle.ts";
import { built, startRun } from "../harness/provider.ts";
import type { Json } from "../harness/relay.ts";
import type { Zabbix } from "../harness/zabbix.ts";

/** A GIF of one pixel in this colour, in Base64. */
const pixel = (color: string): string =>
  Buffer.from(
    `474946383961 01000100800000 ${color}000000 2c000000000100010000 02024401003b`.replaceAll(" ", ""),
    "hex",
  ).toString("base64");

/** The host "web", with an item, a graph, the trigger "Down" and two triggers "Busy". */
async function addHost({ api }: Zabbix): Promise<Json> {
  const macros = [{ macro: "{$HIGH}", value: "9" }];
  const [hostid] = (await api("host.create", { host: "web", groups: [{ groupid: "2" }], macros })).hostids;
  const [itemid] = (await api("item.create", { hostid, name: "Load", key_: "load", type: 2, value_type: 0 })).itemids;
  const graph = { name: "Traffic", width: 900, height: 200, gitems: [{ itemid, color: "00AA00" }] };
  const [graphid] = (await api("graph.create", graph)).graphids;
  const { triggerids } = await api("trigger.create", [
    { description: "Down", expression: "last(/web/load)=0" },
    { description: "Busy", expression: "last(/web/load)>5" },
    { description: "Busy", expression: "min(/web/load,5m)>{$HIGH}" },
  ]);
  return { hostid, itemid, graphid, down: triggerids[0], veryBusy: triggerids[2] };
}

const mapParts = Object.fromEntries(
  ["Selements", "Links", "Shapes", "Lines", "Urls", "Users", "UserGroups"].map((part) => [`select${part}`, "extend"]),
);
const withFields = (type: string, box: Json, fields: Json): Json =>
  expect.objectContaining({
    type,
    ...box,
    fields: expect.arrayContaining(
      Object.entries(fields).map(([name, value]) => expect.objectContaining({ name, value })),
    ),
  });
const including = (...parts: Json[]): Json =>
  expect.arrayContaining(parts.map((part) => expect.objectContaining(part)));

lifecycleTest("dashboards, maps and images", async (zabbix, version) => {
  const { api } = zabbix;
  const { hostid, itemid, graphid, down, veryBusy } = await addHost(zabbix);
  const [iconmapid] = (
    await api("iconmap.create", {
      name: "By type",
      default_iconid: 1,
      mappings: [{ iconid: 1, inventory_link: 1, expression: "x" }],
    })
  ).iconmapids;
  const named = async (object: string, name: string, params: Json): Promise<Json> =>
    (await api(`${object}.get`, { filter: { name }, ...params }))[0];
  const old = version === "6.0";

  const imageRow: Row = {
    kind: "Image",
    name: "Dot",
    args: [`{ content: "${pixel("ff0000")}" }`, `{ content: "${pixel("00ff00")}" }`],
    get: () => named("image", "Dot", { select_image: true }),
    holds: [{ imagetype: "1", image: pixel("ff0000") }, { image: pixel("00ff00") }],
    drift: ({ imageid }) => api("image.update", { imageid, image: pixel("0000ff") }),
    reported: /content: .*35 bytes, SHA-256 \w+.* on the server/,
    remove: ({ imageid }) => api("image.delete", [imageid]),
  };

  const mapRow: Row = {
    kind: "Map",
    name: "Site",
    args: [
      `{ iconMap: "By type", owner: "guest", users: [{ user: "Admin", permission: "READ_WRITE" }],
         urls: [{ name: "Wiki", url: "https://example.com/{HOST.NAME}" }],
         elements: [
           { name: "a", x: 10, y: 10, icon: "Dot", problemIcon: "Cloud_(24)", urls: [{ name: "Home", url: "https://example.com" }] },
           { name: "b", x: 90, y: 10, icon: "Dot" },
         ],
         links: [{ from: "a", to: "b", drawtype: "DASHED_LINE", label: "one\\ntwo" }],
         lines: [{ x1: 0, y1: 50, x2: 100, y2: 50 }] }`,
      `{ width: 900, owner: "Admin", severityMin: "HIGH", userGroups: [{ group: "Zabbix administrators" }],
         elements: [
           { host: "web", x: 10, y: 10, icon: "Dot", tags: [{ tag: "scope", operator: "EXISTS" }] },
           { hostGroup: "Linux servers", show: "HOSTS", area: "CUSTOM", x: 200, y: 10 },
           { map: "Local network", x: 500, y: 10 },
           { triggers: [{ host: "web", name: "Busy", expression: "min(/web/load,5m)>{$HIGH}" }], x: 10, y: 300 },
         ],
         links: [{ from: "web", to: "Local network", triggers: [{ host: "web", name: "Down", color: "#DD0000" }] }],
         shapes: [{ type: "ELLIPSE", x: 0, y: 0, text: "{MAP.NAME}", font: "COURIER" }] }`,
    ],
    get: () => named("map", "Site", mapParts),
    holds: [
      {
        iconmapid,
        userid: "2",
        users: [{ userid: "1", permission: "3" }],
        urls: [{ name: "Wiki", elementtype: "0" }],
        selements: including({ elementtype: "4", x: "10", urls: including({ name: "Home" }) }, { x: "90" }),
        links: [{ drawtype: "4" }],
        lines: [{ x2: "100", line_type: "1" }],
      },
      {
        width: "900",
        severity_min: "4",
        iconmapid: "0",
        userid: "1",
        users: [],
        userGroups: [{ usrgrpid: "7", permission: "2" }],
        urls: [],
        lines: [],
        shapes: [{ type: "1", font: "11" }],
        selements: including(
          {
            elements: [{ hostid }],
            x: "10",
            iconid_on: "0",
            urls: [],
            tags: including({ tag: "scope", operator: "4" }),
          },
          { elements: [{ groupid: "2" }], elementsubtype: "1", areatype: "1" },
          { elements: [{ sysmapid: "1" }] },
          { elements: including({ triggerid: veryBusy }) },
        ),
        links: [{ linktriggers: [{ triggerid: down, color: "DD0000" }] }],
      },
    ],
    drift: ({ sysmapid, selements }) =>
      api("map.update", {
        sysmapid,
        selements: selements.map((it: Json) => (it.elementtype === "0" ? { ...it, x: 77 } : it)),
        shapes: [],
      }),
    reported: /element "?web"? x: 77 on the server, 10 in code/,
    remove: ({ sysmapid }) => api("map.delete", [sysmapid]),
  };

  const dashboardRow: Row = {
    kind: "Dashboard",
    name: "Ops",
    args: [
      `{ private: false, users: [{ user: "guest", permission: "READ_WRITE" }], widgets: [
           zabbix.widget.graph({ graph: { host: "web", name: "Traffic" }, hideHeader: true }),
           zabbix.widget.itemHistory({ columns: [{ host: "web", key: "load" }] }),
         ] }`,
      `{ displayPeriod: 60, autoStart: false, userGroups: [{ group: "Guests" }], pages: [
           { name: "Now", widgets: [
             zabbix.widget.itemValue({ name: "Load", item: { host: "web", key: "load" } }),
             zabbix.widget.problems({ groups: ["Linux servers", "Hypervisors"], acknowledgement: "UNACKNOWLEDGED", tags: [{ tag: "scope" }] }),
             zabbix.widget.svgGraph({ dataSets: [{ hosts: ["w*"], patterns: ["Load"] }], timePeriod: { from: "now-1d" } }),
           ] },
           { displayPeriod: 10, widgets: [zabbix.widget.generic({ id: "map", fields: { "sysmapid.0": { map: "Local network" } } })] },
         ] }`,
    ],
    get: () => named("dashboard", "Ops", { selectPages: "extend", selectUsers: "extend", selectUserGroups: "extend" }),
    holds: [
      {
        private: "0",
        users: [{ userid: "2", permission: "3" }],
        pages: [
          {
            widgets: expect.arrayContaining([
              withFields(
                "graph",
                { view_mode: "1", width: old ? "12" : "36" },
                { [old ? "graphid" : "graphid.0"]: graphid },
              ),
              old
                ? withFields("plaintext", { x: "12" }, { itemids: itemid })
                : withFields("itemhistory", { x: "36" }, { "columns.0.itemid": itemid }),
            ]),
          },
        ],
      },
      {
        private: "1",
        display_period: "60",
        auto_start: "0",
        users: [],
        userGroups: [{ usrgrpid: "8", permission: "2" }],
        pages: [
          {
            name: "Now",
            widgets: expect.arrayContaining([
              withFields("item", { name: "Load", height: "3" }, { [old ? "itemid" : "itemid.0"]: itemid }),
              old
                ? withFields("problems", {}, { groupids: "2", unacknowledged: "1", "tags.tag.0": "scope" })
                : withFields("problems", {}, { "groupids.0": "2", acknowledgement_status: "1", "tags.0.tag": "scope" }),
              old
                ? withFields("svggraph", {}, { "ds.hosts.0.0": "w*", graph_time: "1", time_from: "now-1d" })
                : withFields("svggraph", {}, { "ds.0.hosts.0": "w*", "time_period.from": "now-1d" }),
            ]),
          },
          { display_period: "10", widgets: [withFields("map", {}, { [old ? "sysmapid" : "sysmapid.0"]: "1" })] },
        ],
      },
    ],
    drift: ({ dashboardid }) =>
      zabbix.sql(`UPDATE widget SET height = 2 WHERE name = 'Load' AND dashboard_pageid IN
        (SELECT dashboard_pageid FROM dashboard_page WHERE dashboardid = ${dashboardid})`),
    reported: /widget "?Load"? height: 2 on the server, 3 in code/,
    remove: ({ dashboardid }) => api("dashboard.delete", [dashboardid]),
  };
  return [imageRow, mapRow, dashboardRow];
});

const connect = async (zabbix: Zabbix, { kind }: Declaration): Promise<Json> => ({
  kind: built("./provider/kinds").kindOf(kind),
  run: await startRun(zabbix),
});

/** Source text that declares these objects as the server has them. */
async function declarationsOf(zabbix: Zabbix, declaration: Declaration, names: string[]): Promise<string[]> {
  const { kind, run } = await connect(zabbix, declaration);
  const found = await kind.read({ names }, run);
  expect(found).toHaveLength(names.length);
  return found.map(
    (live: Json) =>
      `new zabbix.${declaration.kind}(${JSON.stringify(live.name)}, ${JSON.stringify(declaration.argumentsOf(live))});`,
  );
}

test.each(versions)(
  "adopts the stock objects as arguments, and a map as an export, without a write on %s",
  async (version) => {
    const zabbix = await newZabbix(version);
    const { api } = zabbix;
    const { hostid, down, veryBusy } = await addHost(zabbix);
    const { sysmapids } = await api("map.create", {
      name: "Clicked",
      width: 500,
      height: 500,
      private: 0,
      selements: [
        { selementid: 1, elementtype: 0, elements: [{ hostid }], iconid_off: 4, label: "two\r\nlines" },
        { selementid: 2, elementtype: 2, elements: [{ triggerid: veryBusy }], iconid_off: 4, x: 100 },
        { selementid: 3, elementtype: 4, iconid_off: 3, x: 200 },
      ],
      links: [{ selementid1: 3, selementid2: 1, linktriggers: [{ triggerid: down, color: "FF0000", drawtype: 2 }] }],
    });
    const options = { maps: sysmapids };
    const project = newStack(zabbix).write("maps.xml", await api("configuration.export", { format: "xml", options }));

    const declarations = await declarationsOf(zabbix, dashboard, [
      "Global view",
      "Zabbix server health",
      ...(version === "7.0" ? ["Zabbix server"] : []),
    ]);
    if (version === "7.0") expect(declarations.join()).not.toContain('"raw":');
    declarations.push(
      ...(await declarationsOf(zabbix, image, ["Cloud_(24)"])),
      ...(await declarationsOf(zabbix, map, ["Local network"])),
    );

    project.env.ZABBIX_ADOPT = "true";
    project.program(`${declarations.join("\n")}\nnew zabbix.ExportFile("maps", { path: "maps.xml" });`);
    expect((await project.up()).writes).toEqual([]);

    // Neither a trigger's new expression nor sharing that the file is silent on is drift.
    await api("trigger.update", { triggerid: down, expression: "last(/web/load)<0" });
    await api("map.update", { sysmapid: sysmapids[0], private: 1 });
    await project.expectClean();
  },
);

test("warns at preview of what only the server can tell, and refuses to write it", async () => {
  const zabbix = await newZabbix("7.0");
  await addHost(zabbix);
  const onTrigger = (name: string): Json => ({ elements: [{ x: 0, y: 0, triggers: [{ host: "web", name }] }] });
  const cases: [Declaration, Json, string][] = [
    [
      dashboard,
      { widgets: [{ type: "GAUGE", item: { host: "web", key: "lode" } }] },
      'host "web" has no item "lode". Did you mean "load"?',
    ],
    [map, onTrigger("Dawn"), 'host "web" has no trigger "Dawn". Did you mean "Down"?'],
    [map, onTrigger("Busy"), 'host "web" has several triggers "Busy". Give the expression of one.'],
  ];
  for (const [declaration, args, problem] of cases) {
    const { kind, run } = await connect(zabbix, declaration);
    const change = { spec: specOf(declaration, args, { name: "X" }) };
    expect(await kind.check(change, run)).toEqual([problem]);
    await expect(kind.write([change], run)).rejects.toThrow(problem);
  }

  const { kind, run } = await connect(zabbix, image);
  const [live] = await kind.read({ names: ["Cloud_(24)"] }, run);
  const spec = specOf(image, { type: "BACKGROUND", content: pixel("ffffff") }, { name: live.name });
  await expect(kind.check({ spec, live }, run)).rejects.toThrow(
    "type is ICON on the server, and Zabbix cannot change it",
  );
});
