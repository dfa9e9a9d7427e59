import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import * as fc from "fast-check";
import { FAILSAFE_SCHEMA, load as parseYaml } from "js-yaml";
import { describe, expect, test } from "vitest";
import { dashboardArgs } from "../../sdk/model/visuals/dashboard/decode.ts";
import { fieldsIn } from "../../sdk/model/visuals/dashboard/pages.ts";
import { compileDashboard, templateDashboard } from "../../sdk/model/visuals/dashboard/template.ts";
import { widget, widgetTables } from "../../sdk/model/visuals/dashboard/widgets.ts";
import { explain } from "../../sdk/declare/explain.ts";
import { reflect, type Reflected } from "../../sdk/declare/reflect.ts";
import { problemsOf } from "../../sdk/core/refusal.ts";
import { newZabbix, vendorFolder } from "../harness/index.ts";
import type { Json } from "../harness/relay.ts";
import { everyWidget, exportWith, load } from "../fixtures/widgets.ts";

const compile = (args: Json, host = "Web"): Json =>
  compileDashboard(templateDashboard.parse({ name: "Main", ...args }), {
    host,
    uuid: "99999999999940008000000000000000",
  });

function problemsWith(args: Json): string[] {
  const parsed = templateDashboard.safeParse({ name: "Main", ...args });
  if (!parsed.success) return explain(parsed.error.issues, templateDashboard, args);
  try {
    compile(args);
    return [];
  } catch (error) {
    return problemsOf(error);
  }
}

const widgetsOf = (dashboard: Json): Json[] =>
  (dashboard.pages ?? [dashboard]).flatMap((page: Json) => page.widgets ?? []);
const valuesOf = ({ fields = [] }: Json): Json => Object.fromEntries(fields.map((it: Json) => [it.name, it.value]));
const boxOf = ({ x = 0, y = 0, width, height }: Json): number[] => [x, y, width, height].map(Number);
const clock = (options: Json = {}): Json => widget.generic({ id: "clock", ...options });

/** Without what an export is free to vary: the order of fields and widgets, and defaults. */
const meaning = (dashboard: Json): Json => ({
  auto_start: "YES",
  ...dashboard,
  pages: dashboard.pages.map((page: Json) => ({
    ...page,
    widgets: new Map(
      page.widgets?.map(({ fields = [], ...rest }: Json) => [
        `${rest.x} ${rest.y}`,
        { width: "1", height: "2", ...rest, fields: Object.fromEntries(fields.map((it: Json) => [it.name, it])) },
      ]),
    ),
  })),
});

describe("layout", () => {
  test("flows widgets around those with a position", () => {
    const widgets = [
      clock({ width: 48 }),
      clock({ x: 24, y: 0, height: 2 }),
      clock(),
      clock({ x: 60, width: 12 }),
      clock({ y: 0, height: 2 }),
    ];
    expect(widgetsOf(compile({ widgets })).map(boxOf)).toEqual([
      [0, 2, 48, 5],
      [24, 0, 24, 2],
      [48, 2, 24, 5],
      [60, 7, 12, 5],
      [0, 0, 24, 2],
    ]);
  });

  test("never overlaps or leaves the page", async () => {
    const size = fc.record({ width: fc.integer({ min: 1, max: 72 }), height: fc.integer({ min: 1, max: 6 }) });
    const property = fc.property(fc.array(size, { maxLength: 10 }), (sizes) => {
      const cells = widgetsOf(compile({ widgets: sizes.map(clock) })).flatMap((entry) => {
        const [x, y, width, height] = boxOf(entry) as [number, number, number, number];
        expect(x + width).toBeLessThanOrEqual(72);
        return Array.from(
          { length: width * height },
          (_, cell) => (y + Math.floor(cell / width)) * 72 + x + (cell % width),
        );
      });
      expect(new Set(cells).size).toBe(sizes.reduce((sum, { width, height }) => sum + width * height, 0));
    });
    await fc.assert(property, { seed: 4, numRuns: 50 });
  });

  test("default sizes fit the grid of Zabbix 6.0", () => {
    for (const { size } of widgetTables.values()) expect([size[0] % 3, size[1] >= 2]).toEqual([0, true]);
  });
});

test.each([
  [
    { widgets: [clock({ name: "A", x: 0, y: 0 }), clock({ name: "B", x: 23, y: 4 })] },
    'dashboard "Main": widget "B" (columns 23 to 46, rows 4 to 8) overlaps widget "A" (columns 0 to 23, rows 0 to 4).',
  ],
  [{ widgets: [clock({ x: 49, y: 0 })] }, "widget 1 (clock) (columns 49 to 72, rows 0 to 4) overflows"],
  [
    { pages: [{}, { name: "Full", widgets: [clock({ name: "A", width: 72, height: 60 }), clock({ name: "B" })] }] },
    'page "Full": there is no room for widget "B" after widget "A"',
  ],
  [{ pages: [{}], widgets: [] }, "either widgets or pages"],
  [{ widgets: [{ type: "GAUGE", item: "a", treshold: [] }] }, 'Did you mean "thresholds"?'],
  [{ widgets: [{ type: "GUAGE" }] }, 'Did you mean "GAUGE"?'],
  [{ widgets: [{ type: "GAUGE" }] }, "widgets[0].item is required."],
  [{ widgets: [{ type: "GAUGE", item: "a", background: "red" }] }, "background must be six hexadecimal digits"],
  [{ widgets: [{ type: "SVG_GRAPH", dataSets: [{ items: ["a"], draw: 1 }] }] }, "draw must be one of LINE, POINTS"],
  [{ widgets: [widget.svgGraph({ dataSets: [{}] })] }, "dataSets[0] needs either items or patterns."],
  [{ widgets: [widget.svgGraph({ dataSets: [{ items: ["a"], color: "FFFFFF" }] })] }, "takes no color"],
  [{ widgets: [widget.problems({ groups: ["Linux"] })] }, 'only a global dashboard can name host group "Linux"'],
  [{ widgets: [widget.gauge({ item: "a", max: 5, fields: { max: "6" } })] }, 'fields has "max"'],
  [{ widgets: [widget.gauge({ item: "a", min: 100 })] }, "min must be less than max"],
  [{ widgets: [widget.gauge({ item: "a", thresholds: [{ threshold: 101, color: "FFFFFF" }] })] }, "outside the scale"],
  [{ widgets: [widget.itemValue({ item: "a", time: { vertical: "MIDDLE" } })] }, "value and time stand in the same"],
  [
    { widgets: [widget.honeycomb({ name: "Cells", patterns: ["*"] }), widget.gauge({ item: { widget: "Cell" } })] },
    'no widget "Cell" has a selection to follow. Did you mean "Cells"?',
  ],
])("refuses bad input: %#", (args, problem) => {
  expect(problemsWith(args)).toEqual([expect.stringContaining(problem)]);
});

test("derives references across pages, around those that are given", () => {
  const graph = (reference?: string): Json => widget.simpleGraph({ item: load, reference });
  const pages = [{ widgets: [graph(), clock(), graph()] }, { widgets: [graph("AAAAB"), graph(), graph("")] }];
  const references = widgetsOf(compile({ pages })).map((entry) => valuesOf(entry).reference);
  expect(references).toEqual(["AAAAA", undefined, "AAAAG", "AAAAB", "AAAAD", undefined]);
});

test("merges raw at each level, and reads unknown keys back into it", () => {
  const args = { raw: { a: "1" }, pages: [{ raw: { b: "2" }, widgets: [clock({ raw: { c: "3" } })] }] };
  const entry = compile(args);
  expect(entry).toMatchObject({ auto_start: "YES", a: "1", pages: [{ b: "2", widgets: [{ c: "3" }] }] });
  expect(dashboardArgs(entry, "Web")).toMatchObject(args);
});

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

function vendorDashboards(): { host: string; entry: Json }[] {
  const folder = vendorFolder("7.0");
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) =>
    /\.yaml(\.gz)?$/.test(file),
  );
  return files.flatMap((file) => {
    const bytes = readFileSync(join(folder, file));
    const text = (file.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString();
    if (!text.includes(" dashboards:")) return [];
    const { templates } = (parseYaml(text, { schema: FAILSAFE_SCHEMA }) as Json).zabbix_export;
    return templates.flatMap(({ template, dashboards = [] }: Json) =>
      dashboards.map((entry: Json) => ({ host: template, entry })),
    );
  });
}

test("every dashboard of the vendor's templates turns into arguments and back", () => {
  const dashboards = vendorDashboards();
  expect(dashboards.length).toBeGreaterThan(300);
  const widgets = dashboards.flatMap(({ host, entry }) => {
    const args = dashboardArgs(entry, host);
    expect(JSON.stringify(args)).not.toContain('"raw":');
    expect(meaning(compile(args, host)), host).toEqual(meaning(entry));
    return widgetsOf(args);
  });
  const typed = widgets.filter(({ type, fields }) => type !== "GENERIC" && !fields);
  console.info(`${dashboards.length} dashboards: ${typed.length} of ${widgets.length} widgets are wholly typed.`);
  expect(typed.length / widgets.length).toBeGreaterThan(0.99);
});
