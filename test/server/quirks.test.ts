import { describe, expect, test } from "vitest";
import { outsiders } from "../fixtures/outsiders.ts";
import { newStack, newZabbix, versions } from "../harness/index.ts";
import { isWrite } from "../harness/relay.ts";

const programWith =
  (master: string) =>
  ({ name = "App", agent = "Zabbix", priority = "INFO" } = {}): string => `
  const { discovery, item, widget } = zabbix;
  new zabbix.Template("Base", { groups: ["Templates"], items: [item.trapper({ key: "status", name: "Status" })] });
  new zabbix.Template("app", {
    name: "${name}", groups: ["Templates"], templates: ["Base"],
    valuemaps: [zabbix.valueMap("State", { 0: "Down" })],
    items: [item.trapper({ key: "load", name: "Load" })],
    triggers: [{ name: "Busy", expression: "last(//load)>1", priority: "${priority}" }],
    discoveryRules: [discovery.dependent({ key: "parts", name: "Parts", masterItem: "${master}" })],
    httptests: [{ name: "Site", agent: "${agent}", tags: [{ tag: "web" }], steps: [{ name: "Home", url: "http://127.0.0.1" }] }],
    dashboards: [{ name: "Overview", widgets: [widget.itemValue({ item: "load" })] }],
  });`;

describe.each(versions)("on Zabbix %s", (version) => {
  test("narrow writes avoid what Zabbix would blank or rebuild with them", async () => {
    const zabbix = await newZabbix(version);
    const { api, sql } = zabbix;
    const stack = newStack(zabbix);
    const master = version === "6.0" ? "load" : "status";
    const program = programWith(master);
    if (version === "6.0") {
      const { output } = await stack.program(programWith("status")()).fails("preview");
      expect(output).toContain('discovery rule "parts" depends on an inherited item');
    }
    await stack.program(program()).up("--skip-preview");
    const hostid = await sql("SELECT hostid FROM hosts WHERE host = 'App'");
    expect(
      await sql(`SELECT m.key_ FROM items r JOIN items m ON m.itemid = r.master_itemid WHERE r.hostid = ${hostid}`),
    ).toBe(master);

    const parts = () =>
      sql(`SELECT (SELECT name FROM valuemap WHERE hostid = ${hostid}),
        (SELECT count(*) FROM item_tag JOIN items USING (itemid) WHERE hostid = ${hostid}),
        (SELECT widgetid FROM widget JOIN dashboard_page USING (dashboard_pageid) JOIN dashboard USING (dashboardid)
          WHERE templateid = ${hostid})`);
    const before = await parts();
    expect(before).toMatch(/^State\|6\|\d+$/);
    await stack.program(program({ name: "Renamed", agent: "Ours" })).up("--skip-preview");
    expect(await parts()).toBe(before);

    // A renaming that is killed after its first write can be taken back.
    const killer = new AbortController();
    zabbix.relay.intercept = async (call, forward) => {
      const reply = await forward();
      return isWrite(call) ? killer.abort() : reply;
    };
    await stack.program(program({ name: "Third" })).pulumi(["up", "--yes", "--skip-preview"], killer.signal);
    zabbix.relay.intercept = undefined;
    await stack.program(program({ name: "Renamed" })).up("--skip-preview");
    expect(await sql("SELECT hostid FROM hosts WHERE host IN ('Renamed', 'Third')")).toBe(hostid);

    // A host has set back the severity that a template in between had raised.
    const linking = (templateid: string, groupid: number) => ({ groups: [{ groupid }], templates: [{ templateid }] });
    const [between] = (await api("template.create", { host: "Between", ...linking(hostid, 1) })).templateids;
    await api("host.create", { host: "theirs", ...linking(between, 2) });
    for (const [host, priority] of [
      ["Between", 5],
      ["theirs", 1],
    ]) {
      const [{ triggerid }] = await api("trigger.get", { host });
      await api("trigger.update", { triggerid, priority });
    }
    const { report } = await stack.program(program({ name: "Renamed", priority: "HIGH" })).preview();
    const { objects } = report.find(({ effect }) => effect === "TUNING_REPLACED");
    expect(objects.map(({ host }: { host: string }) => host).sort()).toEqual(["Between", "theirs"]);
  });
});

test("on 7.0, a template in between shields its hosts, and force does not start what Zabbix will refuse", async () => {
  const zabbix = await newZabbix("7.0");
  const make = outsiders(zabbix);
  const program = ({ history = "31d", link = "Base", hasTrigger = true }) => `
    const fields = (history) => ({
      groups: ["Templates"], items: [zabbix.item.trapper({ key: "load", name: "Load", history })],
    });
    new zabbix.Template("Base", fields("${history}"));
    new zabbix.Template("Twin", fields("90d"));
    new zabbix.Template("Between", {
      groups: ["Templates"], templates: ["${link}"], description: "${hasTrigger}",
      triggers: ${hasTrigger} ? [{ name: "Busy", expression: "last(//load)>1" }] : [],
    });`;
  const stack = newStack(zabbix).program(program({}));
  await stack.up("--skip-preview");
  const templateid = await zabbix.sql("SELECT hostid FROM hosts WHERE host = 'Between'");
  await make.host("theirs", { templates: [{ templateid }] });
  await zabbix.api("item.update", { itemid: await make.itemId("Between", "load"), history: "90d" });
  const itemid = await make.itemId("theirs", "load");
  await zabbix.api("item.update", { itemid, history: "180d" });
  await make.value(itemid, 120 * 86_400);

  for (const edit of [{ history: "90d" }, { history: "90d", link: "Twin" }]) {
    const { report } = await stack.program(program(edit)).up("--skip-preview");
    expect(report.flatMap(({ effect }) => effect ?? [])).toEqual(["HOSTS_REACHED"]);
    expect(await zabbix.sql(`SELECT history FROM items WHERE itemid = ${itemid}`)).toBe("180d");
  }

  await make.action("Page", 2, await make.triggerId("theirs", "Busy"));
  stack.env.ZABBIX_FORCE = "true";
  stack.program(program({ history: "90d", link: "Twin", hasTrigger: false }));
  const { output, writes } = await stack.fails("up", "--yes", "--skip-preview");
  expect(output).toMatch(/action "Page".*Zabbix refuses this even when it is forced/);
  expect(writes).toEqual([]);
});
