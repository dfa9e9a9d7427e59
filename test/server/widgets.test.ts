import { expect, test } from "vitest";
import { reflect, type Reflected } from "../../sdk/declare/reflect.ts";
import { dashboardArgs } from "../../sdk/model/visuals/dashboard/decode.ts";
import { fieldsIn } from "../../sdk/model/visuals/dashboard/pages.ts";
import { widgetTables } from "../../sdk/model/visuals/dashboard/widgets.ts";
import { compile, everyWidget, exportWith, meaning, valuesOf, widgetsOf } from "../fixtures/widgets.ts";
import { newZabbix } from "../harness/index.ts";
import type { Json } from "../harness/relay.ts";

function storedFields({ meta, entry, variants }: Reflected): string[] {
  if (meta.stored?.field) return [meta.stored.field];
  return (entry ? [entry] : Object.values(variants[0] ?? {})).flatMap(storedFields);
}

/** `{ "a.0.b": 1 }` as `{ a: [{ b: 1 }] }`, the form in which the web interface submits a widget. */
function nested(values: Json): Json {
  const root: Json = {};
  for (const [name, value] of Object.entries(values)) {
    const steps = name.split(".");
    const parent = steps
      .slice(0, -1)
      .reduce((node, step, at) => (node[step] ??= /^\d/.test(steps[at + 1]!) ? [] : {}), root);
    parent[steps.at(-1)!] = value;
  }
  return root;
}

test("Zabbix 7.0 takes every option of every widget, in the API and in the widget's own form", async () => {
  const dashboard = compile({ widgets: everyWidget, displayPeriod: 60, autoStart: false });
  const used = new Set(fieldsIn(dashboard).map(({ name }) => name.replace(/\d+/g, "#")));
  const all = [...widgetTables.values()].flatMap(({ options }) => storedFields(reflect(options)));
  const forOthers = /host|group|color_palette/;
  expect(all.filter((field) => !used.has(field.replace("0", "#")) && !forOthers.test(field))).toEqual([]);

  const zabbix = await newZabbix("7.0");
  const created = ["template_groups", "templates", "items", "discoveryRules", "graphs", "templateDashboards"];
  const rules = Object.fromEntries(created.map((rule) => [rule, { createMissing: true }]));
  const source = JSON.stringify({ zabbix_export: exportWith(dashboard) });
  await zabbix.api("configuration.import", { format: "json", rules, source });
  const [{ templateid }] = await zabbix.api("template.get", { filter: { host: "Web" } });
  const exported = await zabbix.api("configuration.export", { format: "json", options: { templates: [templateid] } });
  const [readBack] = JSON.parse(exported).zabbix_export.templates[0].dashboards;
  expect(meaning(readBack)).toEqual(meaning(dashboard));
  expect(meaning(compile(dashboardArgs(readBack, "Web")))).toEqual(meaning(dashboard));

  // The API stores any field. Only the form knows the names and the values: it drops the rest, or refuses.
  const credentials = new URLSearchParams({ name: "Admin", password: "zabbix", enter: "Sign in" });
  const login = await fetch(`${zabbix.url}/index.php`, { method: "POST", body: credentials, redirect: "manual" });
  const cookie = login.headers.getSetCookie().at(-1)!.split(";")[0]!;
  const [stored] = await zabbix.api("templatedashboard.get", { templateids: templateid, selectPages: "extend" });
  expect(widgetsOf(stored)).toHaveLength(everyWidget.length);
  for (const entry of widgetsOf(stored)) {
    const fields = nested(valuesOf(entry));
    const submitted = {
      ...fields,
      ds: fields.ds?.map((set: Json) => ({ references: set.itemids?.map(() => ""), ...set })),
    };
    const reply = await fetch(`${zabbix.url}/zabbix.php?action=dashboard.widget.check`, {
      method: "POST",
      headers: { cookie, "content-type": "application/json" },
      body: JSON.stringify({ type: entry.type, name: "", templateid, fields: submitted }),
    });
    const checked = JSON.parse(await reply.text(), (_, value) => (typeof value === "number" ? String(value) : value));
    expect(checked.error, entry.type).toBeUndefined();
    expect(checked.fields, entry.type).toMatchObject(fields);
  }
});
