import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { splitExport } from "../../sdk/exportFormat/split.ts";
import { entryShape } from "../../sdk/exportFormat/shape.ts";
import { meaningOf } from "../fixtures/authoring.ts";
import { exported } from "../harness/bare.ts";
import { newStack, newZabbix, versions } from "../harness/index.ts";
import { checkout } from "../harness/machine.ts";

/** A template and a host of each name, at the stage that `objects` gives it. */
const program = (objects: Record<string, string>, modern: boolean) => `
  import { everything } from "./fixture.ts";
  /** Each entry that is not spared takes the fields of the next, and keeps its own name. */
  const rotated = (list, field, isSpared = () => false) => {
    const free = list.filter((entry) => !isSpared(entry));
    return list.map((entry) => (isSpared(entry) ? entry : { ...free[(free.indexOf(entry) + 1) % free.length], [field]: entry[field] }));
  };
  const isUsed = ({ key }) => ["agent", "calculated", "http", "browser", "rule.agent", "snmptrap.fallback"].includes(key);
  const bare = ({ key, name, valueType }) => ({ key, name, valueType: valueType === "BINARY" ? "TEXT" : valueType, type: "TRAP" });
  const stages = {
    empty: ({ groups }) => ({ groups }),
    full: (args) => args,
    rotated: (args) => ({
      ...args,
      items: rotated(args.items, "key", isUsed),
      discoveryRules: rotated(args.discoveryRules, "key", isUsed),
      graphs: rotated(args.graphs, "name"),
      macros: rotated(args.macros, "macro"),
      httptests: args.httptests.map((it) => ({ ...it, steps: rotated(it.steps, "name").toReversed() })),
      ...(args.interfaces && { interfaces: args.interfaces.map((it) => (it.details ? { ip: it.ip, type: "SNMP" } : it)) }),
    }),
    stripped: (args) => ({
      groups: args.groups,
      items: args.items.map(bare),
      discoveryRules: args.discoveryRules.map(({ key, name, itemPrototypes, hostPrototypes }) => ({
        key, name, type: "TRAP",
        itemPrototypes: itemPrototypes?.map(bare),
        hostPrototypes: hostPrototypes?.map(({ name, groupLinks }) => ({ name, groupLinks })),
      })),
      httptests: args.httptests.map(({ name, steps }) => ({ name, steps: [{ name: steps[0].name, url: steps[0].url }] })),
      triggers: [{ name: "Site is down", expression: "last(//agent)>0" }],
      graphs: args.graphs.map(({ name }) => ({ name, graphItems: ["agent"] })),
    }),
  };
  const { template, host } = everything(zabbix, ${modern});
  for (const [name, stage] of ${JSON.stringify(Object.entries(objects))}) {
    new zabbix.Template(name, { ...stages[stage](template), name: "T " + name, visibleName: undefined });
    new zabbix.Host(name, { ...stages[stage](host), name: "H " + name });
  }`;

test.each(versions)("on %s, an edited template or host ends as a new one would, and keeps its ids", async (version) => {
  const zabbix = await newZabbix(version);
  const stack = newStack(zabbix).write(
    "fixture.ts",
    readFileSync(join(checkout, "test/fixtures/authoring.ts"), "utf8"),
  );
  const meaning = async (section: string, name: string) => {
    const text = JSON.stringify(await exported(zabbix, [{ section, name }]), (field, value) =>
      field === "uuid" ? undefined : value,
    );
    const { body } = splitExport(JSON.parse(text.replaceAll(name, "X")))[0]!;
    return meaningOf(body, entryShape(body));
  };
  const itemIds = () =>
    zabbix.sql(
      `SELECT itemid FROM items JOIN hosts USING (hostid) WHERE host LIKE '_ edited' AND type <> 9 ORDER BY 1`,
    );

  const up = (objects: Record<string, string>) =>
    stack.program(program(objects, version === "7.0")).succeeds("up", "--yes", "--skip-preview");
  const stages = ["empty", "full", "rotated", "stripped"];
  await up(Object.fromEntries(stages.map((stage) => [`new-${stage}`, stage])));

  stack.stack = "edited";
  let ids = "";
  for (const stage of [...stages, "full", "empty"]) {
    const { writes } = await up({ edited: stage });
    expect(await meaning("templates", "T edited"), stage).toEqual(await meaning("templates", `T new-${stage}`));
    expect(await meaning("hosts", "H edited"), stage).toEqual(await meaning("hosts", `H new-${stage}`));
    if (ids) expect(writes.filter(({ params }) => params.source)).toEqual([]);
    if (stage === "empty") continue;
    ids ||= await itemIds();
    expect(await itemIds(), stage).toBe(ids);
  }
  await stack.expectClean();
});

test("a file with what Zabbix drops or respells is applied, adopted and edited without a fault", async () => {
  const zabbix = await newZabbix();
  const stack = newStack(zabbix).program('new zabbix.ExportFile("file", { path: "host.json", adopt: true });');
  const quirky = (key: string) => ({
    name: "Quirky",
    key,
    type: "TRAP",
    value_type: "TEXT",
    units: "B",
    snmp_oid: "1.3.6",
    preprocessing: [{ type: "REGEX", parameters: ["a\nb"] }],
    triggers: [],
  });
  const conditions = ["B", "A"].map((formulaid) => ({ macro: `{#${formulaid}}`, value: "x", formulaid }));
  const rule = {
    name: "Rule",
    key: "rule",
    type: "TRAP",
    filter: { evaltype: "FORMULA", formula: "B or A", conditions },
  };
  const apply = (keys: string[], discovery_rules: object[] = []) => {
    const host = {
      host: "quirks",
      name: "quirks",
      groups: [{ name: "Linux servers" }],
      items: keys.map(quirky),
      discovery_rules,
    };
    return stack.write("host.json", JSON.stringify({ zabbix_export: { version: "7.0", hosts: [host] } })).up();
  };

  const created = await apply(["one"], [rule]);
  expect(created.output).toContain('discovery rule rule filter formula is "A or B" and not "B or A"');
  expect(created.output).not.toContain("item one");
  await stack.expectClean();
  await apply(["one", "two"]);
  expect(await zabbix.sql("SELECT key_, units, snmp_oid FROM items WHERE name = 'Quirky' ORDER BY 1")).toBe(
    "one||\ntwo||",
  );
  stack.stack = "adopter";
  expect((await apply(["one", "two"])).writes).toEqual([]);
});

test.each(versions)("on %s, a swap of templates names the tuning that the new link replaces", async (version) => {
  const zabbix = await newZabbix(version);
  const linking = (name: string) => `
    const items = ["tuned", "plain"].map((key) => zabbix.item.trapper({ key, name: key }));
    const triggers = items.map((it) => ({ name: "On " + it.key, expression: it.last().gt(0) }));
    const each = zabbix.item.trapper({ key: "each[{#NAME}]", name: "Each {#NAME}" });
    const discoveryRules = [zabbix.discovery.trapper({ key: "rule", name: "Rule", itemPrototypes: [each] })];
    for (const name of ["First", "Second"]) {
      new zabbix.Template(name, { groups: ["Templates"], items, triggers, discoveryRules });
    }
    new zabbix.Host("swapped", { groups: ["Linux servers"], templates: ["${name}"] });`;
  const stack = newStack(zabbix);
  await stack.program(linking("First")).up("--skip-preview");
  const onHost = "templateid IS NOT NULL";
  await zabbix.sql(`UPDATE items SET history = '90d' WHERE key_ IN ('tuned', 'each[{#NAME}]') AND ${onHost};
    UPDATE triggers SET priority = 5 WHERE description = 'On tuned' AND ${onHost}`);

  const { report } = await stack.program(linking("Second")).up("--skip-preview");
  expect(report.filter(({ effect }) => effect).map(({ effect, objects }) => [effect, objects])).toEqual([
    ["TUNING_REPLACED", [{ type: "item", name: "tuned", host: "swapped" }]],
    ["TUNING_REPLACED", [{ type: "trigger", name: "On tuned", host: "swapped" }]],
    ["TUNING_REPLACED", [{ type: "item prototype", name: "each[{#NAME}]", host: "swapped" }]],
  ]);
  const tuning = `SELECT history FROM items WHERE key_ = 'tuned' AND ${onHost}
    UNION ALL SELECT priority::text FROM triggers WHERE description = 'On tuned' AND ${onHost}`;
  expect(await zabbix.sql(tuning)).toBe("31d\n0");
});
