import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bareImport, exported } from "../harness/bare.ts";
import { newStack, newZabbix } from "../harness/index.ts";
import { checkout } from "../harness/machine.ts";

const legacy = (version: string): string => readFileSync(join(checkout, `test/fixtures/legacy/${version}.xml`), "utf8");

test("an old file is adopted, drifts and is edited like any other, and keeps its items", async () => {
  const zabbix = await newZabbix();
  const project = newStack(zabbix).program('new zabbix.ExportFile("old", { path: "files", adopt: true });');
  const objects = [
    { section: "templates", name: "Legacy 3.4" },
    { section: "hosts", name: "legacy-18" },
    { section: "hosts", name: "legacy-44" },
  ];
  for (const version of ["1.8", "3.4", "4.4"]) {
    project.write(`files/${version}.xml`, legacy(version));
    await bareImport(zabbix, "xml", legacy(version));
  }
  const itemIds = () =>
    zabbix.sql("SELECT itemid FROM items JOIN hosts USING (hostid) WHERE host ILIKE '%legacy%' ORDER BY 1");
  const [imported, ids] = [await exported(zabbix, objects), await itemIds()];
  const retime = async () => {
    const [{ itemid }] = await zabbix.api("item.get", { host: "Legacy 3.4" });
    await zabbix.api("item.update", { itemid, delay: "9m" });
  };

  await retime();
  const adoption = await project.up();
  expect(adoption.output).toContain("whatever Zabbix makes of the 3.4 format");
  expect(adoption.output).not.toContain("up deletes");
  expect(await exported(zabbix, objects)).toEqual(imported);

  await retime();
  project.write("files/1.8.xml", legacy("1.8").replace("192.0.2.18", "192.0.2.19"));
  const repair = await project.up();
  expect(repair.output).toContain("delay: 9m on the server, 1m in code");
  const edited = JSON.parse(JSON.stringify(imported).replace("192.0.2.18", "192.0.2.19"));
  expect(await exported(zabbix, objects)).toEqual(edited);
  expect(await itemIds()).toBe(ids);
  await project.expectClean();
});

test("what Zabbix's own import passes over is passed over, and harms no other file", async () => {
  const zabbix = await newZabbix();
  const file = (id: number, expression: string): string => {
    const uuid = (last: number): string => `00000000000040008000000000000${id}0${last}`;
    const items = [
      { uuid: uuid(1), key: "k", name: "First" },
      { uuid: uuid(2), key: "k", name: "Last", parameters: [{ name: "unused" }] },
    ];
    const templates = [{ uuid: uuid(0), template: `T${id}`, name: `T${id}`, groups: [{ name: "Unlisted" }], items }];
    return JSON.stringify({
      zabbix_export: { version: "7.0", templates, triggers: [{ uuid: uuid(3), name: "N", expression }] },
    });
  };
  const project = newStack(zabbix)
    .write("files/1.json", file(1, "last(/T1/k)>0"))
    .write("files/2.json", file(2, "last(/T2 renamed/k)>0"))
    .write("files/3.json", file(3, "last(/T3/k) >>> 0"))
    .program('new zabbix.ExportFile("sloppy", { path: "files" });');
  const { output } = await project.fails("up", "--yes", "--skip-preview", "--continue-on-error");
  expect(output).toContain('"files/2.json": trigger "N" is left out');
  expect(output.match(/(?<=error: template )"T\d"/g), output).toEqual(['"T3"']);
  const rows = await zabbix.sql(`SELECT host, items.name, count(triggerid) FROM hosts JOIN items USING (hostid)
    LEFT JOIN functions USING (itemid) WHERE host LIKE 'T_' GROUP BY 1, 2 ORDER BY 1`);
  expect(rows.split("\n")).toEqual(["T1|Last|1", "T2|Last|0", "T3|Last|0"]);
});
