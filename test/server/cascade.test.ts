import { describe, expect, test } from "vitest";
import type * as Cascade from "../../provider/kinds/deletion/cascade.ts";
import type * as Copies from "../../provider/kinds/deletion/copies.ts";
import type * as Falling from "../../provider/kinds/deletion/fallout.ts";
import type * as History from "../../provider/kinds/deletion/history.ts";
import { linesOf, outsiders } from "../fixtures/outsiders.ts";
import { newZabbix, versions } from "../harness/index.ts";
import { built, startRun } from "../harness/provider.ts";
import type { Zabbix } from "../harness/zabbix.ts";

const { effectsOfDeleting }: typeof Cascade = built("./provider/kinds/deletion/cascade");
const { copiesOf }: typeof Copies = built("./provider/kinds/deletion/copies");
const { Fallout }: typeof Falling = built("./provider/kinds/deletion/fallout");
const { withHistory }: typeof History = built("./provider/kinds/deletion/history");

/** The host "theirs" links "Outer", which links "Base". The stack holds "Base" and the host "ours", which links it. */
async function livedIn(zabbix: Zabbix) {
  const make = outsiders(zabbix);
  const base = await make.template("Base");
  for (const key of ["master", "lone", "idle"]) await make.item("Base", key);
  await make.item("Base", "part", { master: "master" });
  const rule = await make.rule("Base", "disks", { master: "master" });
  const prototype = await make.item("Base", "disk[{#D}]", { master: "master", rule: "disks" });
  await make.trigger("Full {#D}", ["Base/disk[{#D}]"]);
  await make.graph("Disk {#D}", [prototype]);
  await make.create("hostprototype", {
    ruleid: rule,
    host: "{#VM}",
    groupLinks: [{ groupid: "2" }],
    groupPrototypes: [{ name: "VMs {#VM}" }],
  });
  const down = await make.trigger("Down", ["Base/lone"]);
  await make.trigger("Slow", ["Base/part"], [down]);
  await make.graph("Part", [await make.itemId("Base", "part")]);
  const steps = ["Home", "Log, in"].map((name, no) => ({ name, no: no + 1, url: "http://127.0.0.1/" }));
  const scenario = await make.create("httptest", { hostid: base, name: 'The "shop", too', steps });
  const outer = await make.template("Outer", { templates: [{ templateid: base }] });
  const ours = await make.host("ours", { templates: [{ templateid: base }] });
  await make.host("theirs", { templates: [{ templateid: outer }] });

  const disk = await make.item("theirs", "disk[a]", { master: "master" });
  await make.discovered("item", disk, await make.itemId("theirs", "disk[{#D}]"));
  const full = await make.trigger("Full a", ["theirs/disk[a]"]);
  await make.discovered("trigger", full, await make.triggerId("theirs", "Full {#D}"));
  const maker = await make.one(
    `SELECT hostid FROM host_discovery WHERE parent_itemid = ${await make.itemId("theirs", "disks")}`,
  );
  const group = await make.create("hostgroup", { name: "VMs vm" });
  const vm = await make.host("vm", { groups: [{ groupid: "2" }, { groupid: group }] });
  await make.value(await make.item("vm", "by.hand"));
  await make.discovered("host", vm, maker);
  const [column, key] = zabbix.version === "6.0" ? ["", ""] : ["groupdiscoveryid, ", "1, "];
  await zabbix.sql(`UPDATE hstgrp SET flags = 4 WHERE groupid = ${group};
    INSERT INTO group_discovery (${column}groupid, parent_group_prototypeid)
    SELECT ${key}${group}, group_prototypeid FROM group_prototype WHERE hostid = ${maker} AND name <> ''`);

  await make.item("theirs", "own.part", { master: "master" });
  await make.item("theirs", "own[{#D}]", { rule: "disks" });
  await make.item("ours", "our.part", { master: "master" });
  await make.trigger("By hand", ["theirs/disk[a]"]);
  const other = await make.item("theirs", "other");
  await make.trigger("Waits", ["theirs/other"], [await make.triggerId("ours", "Down")]);
  await make.graph("Mixed", [other, disk]);
  await make.graph("Scaled", [other], { ymax_type: 2, ymax_itemid: await make.itemId("theirs", "lone") });
  await make.dashboard("Board", 4, disk);
  const widgets = [
    {
      type: "item",
      width: 4,
      height: 2,
      fields: [{ type: 4, name: "itemid", value: await make.itemId("Outer", "lone") }],
    },
  ];
  await make.create("templatedashboard", { templateid: outer, name: "Outer board", pages: [{ widgets }] });
  await make.map("Site", 2, { triggerid: await make.triggerId("theirs", "Down") });
  await make.action("Page", 2, await make.triggerId("theirs", "Down"));
  await make.value(disk);
  await make.trend(await make.itemId("ours", "part"));
  await make.problem(full);
  await make.problem(await make.triggerId("ours", "Slow"), { isResolved: true });

  const run = await startRun(zabbix);
  run.isInStack = async (kind, id) => [`Template/${base}`, `Host/${ours}`].includes(`${kind}/${id}`);
  return { make, run, scenario, prototype };
}

const tables = { item: "items", trigger: "triggers", graph: "graphs", host: "hosts", httptest: "httptest" };

describe.each(versions)("on %s", (version) => {
  test("the cascade is what Zabbix deletes, and costs only what is lost", async () => {
    const zabbix = await newZabbix(version);
    const { make, run, scenario, prototype } = await livedIn(zabbix);
    const costs = async (object: Falling.Target["object"], id: string, ...rewritten: string[]) => {
      const effects = await effectsOfDeleting([{ object, id, path: [] }], new Set(rewritten), run);
      return effects.flatMap(({ type, objects }) => linesOf(type, objects)).sort();
    };
    const master = await make.itemId("Base", "master");

    const copies = await copiesOf(run.api, "itemprototype", [prototype], ["history"]);
    expect(copies.map((it) => [it.host.name, it.host.isTemplate, it.name, it.originalId]).sort()).toEqual([
      ["Base", true, "disk[{#D}]", prototype],
      ["Outer", true, "disk[{#D}]", prototype],
      ["ours", false, "disk[{#D}]", prototype],
      ["theirs", false, "disk[a]", prototype],
      ["theirs", false, "disk[{#D}]", prototype],
    ]);
    expect(copies.every(({ row }) => row.history)).toBe(true);

    expect(await costs("item", await make.itemId("Base", "idle"))).toEqual([]);
    expect(await costs("httptest", scenario)).toEqual([]);
    expect(await costs("item", await make.itemId("Base", "lone"))).toEqual([
      "ACTION_CHANGED action Page",
      "OTHERS_CHANGED dashboard Outer board on Outer",
      "OTHERS_CHANGED graph Scaled on theirs",
      "OTHERS_CHANGED map Site",
      "OTHERS_CHANGED trigger Down on Base",
      "OTHERS_DELETED trigger Waits on theirs",
    ]);
    const ofDiscovered = [
      "HISTORY_DELETED item disk[a] on theirs",
      "OTHERS_CHANGED dashboard Board",
      "OTHERS_CHANGED graph Mixed on theirs",
      "OTHERS_DELETED trigger By hand on theirs",
      "PROBLEMS_DROPPED trigger Full a on theirs",
    ];
    const ofDependents = ["OTHERS_CHANGED item our.part on ours", "OTHERS_DELETED item own.part on theirs"];
    expect(await costs("item", master)).toEqual(
      [
        ...ofDiscovered,
        ...ofDependents,
        "HISTORY_DELETED item by.hand on vm",
        "HISTORY_DELETED item part on ours",
        "OTHERS_CHANGED discovery rule disks on Base",
        "OTHERS_CHANGED graph Part on Base",
        "OTHERS_CHANGED host group VMs vm",
        "OTHERS_CHANGED host vm",
        "OTHERS_CHANGED item part on Base",
        "OTHERS_CHANGED trigger Slow on Base",
        "OTHERS_DELETED item by.hand on vm",
        "OTHERS_DELETED item prototype own[{#D}] on theirs",
      ].sort(),
    );
    const repointed = [
      `item/${await make.itemId("Base", "part")}`,
      `discoveryrule/${await make.itemId("Base", "disks")}`,
      `itemprototype/${prototype}`,
    ];
    expect(await costs("item", master, ...repointed)).toEqual(
      [
        ...ofDiscovered,
        ...ofDependents,
        "OTHERS_CHANGED item disk[a] on theirs",
        "OTHERS_CHANGED trigger Full a on theirs",
      ].sort(),
    );

    const stepItem = (step: string) =>
      make.one(`SELECT itemid FROM httpstepitem JOIN httpstep s USING (httpstepid) JOIN items i USING (itemid)
        WHERE s.name = '${step}' AND key_ LIKE '%rspcode%' AND hostid = (SELECT hostid FROM hosts WHERE host = 'theirs')`);
    const stepId = (step: string) =>
      make.one(`SELECT httpstepid FROM httpstep WHERE httptestid = ${scenario} AND name = '${step}'`);
    await make.value(await stepItem("Log, in"));
    const ofStep = [String.raw`HISTORY_DELETED item web.test.rspcode["The \"shop\", too","Log, in"] on theirs`];
    expect(await costs("httpstep", await stepId("Home"))).toEqual([]);
    expect(await costs("httpstep", await stepId("Log, in"))).toEqual(ofStep);
    expect(await costs("httptest", scenario)).toEqual(ofStep);

    const rows = async () => {
      const selects = Object.entries(tables).map(([sort, table]) => `SELECT '${sort}/' || ${sort}id FROM ${table}`);
      return (await zabbix.sql(selects.join(" UNION ALL "))).split("\n");
    };
    const expectPredicted = async (
      object: Falling.Target["object"],
      id: string,
      rewritten: string[] = [],
      first = async () => {},
    ) => {
      const { deleted } = await Fallout.of(run.api, [[{ object, id }]], new Set(rewritten));
      const predicted = [...deleted.keys()].map((key) => key.replace("prototype", "").replace("discoveryrule", "item"));
      await first();
      const before = await rows();
      await zabbix.api(`${object}.delete`, [id]);
      const after = new Set(await rows());
      expect(predicted.sort()).toEqual(before.filter((key) => !after.has(key)).sort());
    };
    await expectPredicted("httptest", scenario);
    await expectPredicted("item", master, repointed, async () => {
      const master_itemid = await make.itemId("Base", "idle");
      for (const [object, itemid] of repointed.map((key) => key.split("/"))) {
        await zabbix.api(`${object}.update`, { itemid, master_itemid });
      }
    });
    await expectPredicted("host", await make.hostId("ours"));
    await expectPredicted("item", await make.itemId("Base", "idle"));
  });

  test("history is found in a few calls, however much of it there is", async () => {
    const zabbix = await newZabbix(version);
    const hostid = await outsiders(zabbix).host("busy");
    const fields = Array.from({ length: 60 }, (_, at) => ({
      hostid,
      name: "i",
      key_: `i${at}`,
      type: 2,
      value_type: at < 50 ? 3 : 4,
    }));
    const { itemids } = await zabbix.api("item.create", fields);
    const now = Math.floor(Date.now() / 1000);
    await zabbix.sql(`
      INSERT INTO history_uint (itemid, clock) SELECT itemid, ${now} - 60 * minute
        FROM generate_series(${itemids[0]}, ${itemids[19]}) itemid, generate_series(1, 6000) minute ORDER BY 1;
      INSERT INTO history_uint (itemid, clock) VALUES (${itemids[20]}, 1000);
      INSERT INTO trends_uint (itemid, clock) VALUES (${itemids[21]}, 1000);
      INSERT INTO history_text (itemid, clock) VALUES (${itemids[50]}, ${now})`);
    const { api } = await startRun({ ...zabbix, url: zabbix.relay.url });
    const items = fields.map(({ value_type }, at) => ({ itemid: itemids[at], value_type, at }));
    const found = async (options = {}) => (await withHistory(api, items, options)).map(({ at }) => at);
    const busy = [...Array(20).keys()];

    expect(await found()).toEqual([...busy, 20, 21, 50]);
    expect(zabbix.relay.calls.filter(({ method }) => /^(history|trend)\./.test(method)).length).toBeLessThan(8);
    expect(await found({ only: "trends" })).toEqual([21]);
    expect(await found({ only: "history", olderThan: 3600 })).toEqual([...busy, 20]);
    expect(await found({ olderThan: 30 * 86_400 })).toEqual([20, 21]);
  });
});

test("many hosts are asked about together", async () => {
  const zabbix = await newZabbix();
  const names = Array.from({ length: 100 }, (_, at) => `h${at}`);
  const { hostids } = await zabbix.api(
    "host.create",
    names.map((host) => ({ host, groups: [{ groupid: "2" }] })),
  );
  await zabbix.api(
    "item.create",
    hostids.map((hostid: string) => ({ hostid, name: "K", key_: "k", type: 2, value_type: 3 })),
  );
  await zabbix.sql("INSERT INTO history_uint (itemid, clock) SELECT itemid, 1000 FROM items WHERE key_ = 'k'");
  const run = await startRun({ ...zabbix, url: zabbix.relay.url });
  const deletions = hostids.map((id: string) => ({ object: "host", id, path: [] }));

  const [effect] = await effectsOfDeleting(deletions, new Set(), run);
  expect(effect!.objects).toHaveLength(100);
  expect(zabbix.relay.calls.length).toBeLessThan(20);
});
