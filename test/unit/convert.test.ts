import { expect, test } from "vitest";
import { problemsOf } from "../../sdk/core/refusal.ts";
import type { Tree } from "../../sdk/core/tree.ts";
import { convertDown } from "../../sdk/model/convert.ts";
import type { Json } from "../harness/relay.ts";

const template = (version: string, fields: Tree): Tree => ({ version, templates: [{ template: "T", ...fields }] });
const dashboard = (...widgets: Tree[]): Tree => ({ dashboards: [{ name: "D", pages: [{ widgets }] }] });
const fields = (values: Record<string, string>): Tree[] =>
  Object.entries(values).map(([name, value]) => ({ type: "INTEGER", name, value }));
const widgetsOf = (document: Json): Json => document.templates[0].dashboards[0].pages[0].widgets;

function problems(document: Tree, to: string): string[] {
  try {
    convertDown(document, to);
    return [];
  } catch (error) {
    return problemsOf(error).map((problem) => problem.replace(/, and this is .*/, ""));
  }
}

test("what is not newer is left alone, and the original is never changed", () => {
  const document = template("7.0", { items: [{ key: "k" }] });
  expect(convertDown(document, "7.0")).toBe(document);
  expect(convertDown(document, "8.0")).toBe(document);
  convertDown(document, "6.0");
  expect(document).toEqual(template("7.0", { items: [{ key: "k" }] }));
  expect(() => convertDown({ version: "9.0" }, "7.0")).toThrow('The format "9.0" is newer than Zabbix 7.0');
});

test("defaults that differ are written out, and new fields that say nothing go", () => {
  const rule = { key: "r", lifetime_type: "DELETE_AFTER", discover: "DISCOVER", host_prototypes: [{ host: "{#H}" }] };
  const host = { host: "h", monitored_by: "PROXY", proxy: { name: "p" }, discovery_rules: [rule] };
  const own = { macros: [{ macro: "{$S}", type: "SECRET_TEXT", value: "s" }], overrides: { items: [{ key: "i" }] } };
  const document = {
    ...template("8.0", { wizard_ready: "NO", dashboards: [{ name: "D" }], items: [{ key: "k", renamed_from: "j" }] }),
    hosts: [{ ...host, ...own }],
  };
  const items = [{ key: "k", renamed_from: "j", history: "31d" }];
  const rules = [{ key: "r", lifetime: "7d", host_prototypes: [{ host: "{#H}", inventory_mode: "DISABLED" }] }];
  expect(convertDown(document, "6.0")).toEqual({
    ...template("6.0", { dashboards: [{ name: "D", auto_start: "NO" }], items }),
    hosts: [{ host: "h", proxy: { name: "p" }, inventory_mode: "DISABLED", discovery_rules: rules, ...own }],
  });
});

test("all that the target lacks is refused at once, by name, with the version that it needs", () => {
  const document = template("8.0", {
    readme: "Read me",
    vendor: { name: "V", version: "1" },
    items: [
      { key: "a", value_type: "JSON", timeout: "10s" },
      {
        key: "b",
        preprocessing: [{ type: "SNMP_WALK_VALUE" }, { type: "CHECK_NOT_SUPPORTED", parameters: ["0", "x"] }],
      },
      { key: "c", triggers: [{ name: "Late", expression: "lastclock(/T/c)>0" }] },
      { key: "d", triggers: [{ name: "Unparsed", expression: "what(((" }] },
    ],
    discovery_rules: [{ key: "r", type: "NESTED", lifetime_type: "DELETE_NEVER" }],
    ...dashboard({ type: "itemcard", name: "Card" }, { type: "item", y: "9", fields: fields({ "show.0": "5" }) }),
  });
  const in70 = [
    'item "c", trigger "Late": the function lastclock() needs Zabbix 7.4',
    'item "a": value_type JSON needs Zabbix 8.0',
    'discovery rule "r": type NESTED needs Zabbix 7.4',
    'dashboard "D", widget "Card": type itemcard needs Zabbix 7.4',
    'dashboard "D", widget "item": a sparkline needs Zabbix 7.2',
  ].map((problem) => `template "T", ${problem}`);
  const readme = 'template "T": readme needs Zabbix 7.4';
  expect(problems(document, "7.0").toSorted()).toEqual([...in70, readme].toSorted());
  expect(problems(document, "6.0").slice(6)).toEqual([
    'template "T", item "a": timeout needs Zabbix 7.0',
    'template "T", item "b": preprocessing CHECK_NOT_SUPPORTED with a pattern needs Zabbix 7.0',
    'template "T", discovery rule "r": lifetime_type needs Zabbix 7.0',
    'template "T", item "b": preprocessing SNMP_WALK_VALUE needs Zabbix 6.4',
    'template "T": vendor needs Zabbix 6.4',
  ]);
});

test("what only an older format requires is filled in", () => {
  const rule = { key: "r", filter: { conditions: [{ macro: "{#A}" }, { macro: "{#B}" }] } };
  const document = template("7.4", {
    items: [{ key: "k", preprocessing: [{ type: "SIMPLE_CHANGE" }] }],
    discovery_rules: [rule],
  });
  expect(convertDown(document, "6.0").templates).toMatchObject([
    {
      items: [{ preprocessing: [{ parameters: [""] }] }],
      discovery_rules: [{ filter: { conditions: [{ formulaid: "A" }, { formulaid: "B" }] } }],
    },
  ]);
});

test("backslashes in arguments are written as the older version reads them", () => {
  const withPattern = (version: string, pattern: string): Tree => {
    const expression = `find(/T/k,,"regexp","${pattern}")=1`;
    return { version, triggers: [{ name: "N", expression, dependencies: [{ name: "M", expression }] }] };
  };
  expect(convertDown(withPattern("7.0", "\\\\d"), "6.0")).toEqual(withPattern("6.0", "\\d"));
  expect(problems(withPattern("7.0", "C:\\\\"), "6.0")[0]).toContain("ends with a backslash needs Zabbix 7.0");
});

test("widgets are fitted to the old grid without an overlap", () => {
  const box = (...sides: number[]): Tree =>
    Object.fromEntries(["x", "y", "width", "height"].map((side, index) => [side, `${sides[index]}`]));
  const boxes = [box(0, 0, 10, 3), box(10, 0, 10, 1), box(10, 1, 61, 4), box(71, 0, 1, 2)];
  const converted = convertDown(template("7.0", dashboard(...boxes.map((it) => ({ type: "url", ...it })))), "6.0");
  expect(widgetsOf(converted)).toMatchObject([box(0, 0, 3, 3), box(3, 0, 4, 2), box(3, 2, 21, 4), box(23, 0, 1, 2)]);
  expect(problems(template("7.0", dashboard({ type: "url", height: "40" })), "6.0")).toEqual([
    'template "T", dashboard "D": the height of widget "url" needs Zabbix 7.0',
  ]);
});

test("widgets get their older types and field names", () => {
  const history = { reference: "AAAAA", layout: "1", "columns.0.name": "N", "columns.0.itemid": "7" };
  const document = template(
    "7.0",
    dashboard(
      { type: "itemhistory", fields: fields(history) },
      { type: "item", y: "2", fields: fields({ "itemid.0": "7", "show.0": "1", "show.1": "2", desc_bold: "1" }) },
    ),
  );
  const summary = widgetsOf(convertDown(document, "6.0")).map((it: Json) => [
    it.type,
    ...it.fields.map((field: Json) => field.name),
  ]);
  expect(summary).toEqual([
    ["PLAIN_TEXT", "style", "itemids"],
    ["ITEM", "itemid", "show", "show", "desc_bold", "adv_conf"],
  ]);
});
