import { globSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { FAILSAFE_SCHEMA, load as parseYaml } from "js-yaml";
import { expect, test } from "vitest";
import { exportFiles, readExport } from "../../sdk/exportFormat/read.ts";
import { splitExport } from "../../sdk/exportFormat/split.ts";
import { compileExpression, parseExpression } from "../../sdk/expression/index.ts";
import { Parser } from "../../sdk/expression/parser.ts";
import { print } from "../../sdk/expression/printer.ts";
import { declaredInExports } from "../../sdk/files/exports.ts";
import { template } from "../../sdk/model/index.ts";
import { dashboardArgs } from "../../sdk/model/visuals/dashboard/decode.ts";
import { expectRoundTrip, throughCode } from "../fixtures/roundTrips.ts";
import { compile, meaning, widgetsOf } from "../fixtures/widgets.ts";
import { expressionsIn } from "../harness/expressions.ts";
import { vendorFolder } from "../harness/index.ts";
import { checkout } from "../harness/machine.ts";
import type { Json } from "../harness/relay.ts";

// Reading them takes seconds, so the tests share them.
const documents = exportFiles(vendorFolder("7.0")).map((file) => readExport(file));
const templates = documents
  .flatMap((document) => splitExport(document))
  .filter(({ section }) => section === "templates");

test("the mapping runs backwards for every template of the vendor's 7.0, with no raw", () => {
  expect(templates.length).toBeGreaterThan(300);
  for (const { name, body } of templates) expectRoundTrip(template, name, body);
});

test("every expression and formula of the vendor's 7.0 templates compiles back to itself", () => {
  const all = documents.flatMap(expressionsIn);
  const withoutSpace = (text: string): string => text.replace(/\s/g, "");
  let [printed, coded] = [0, 0];
  for (const { text, calculated } of all) {
    expect(compileExpression(text, { host: "Web", calculated })).toBe(text);
    const tree = parseExpression(text, { calculated });
    const canonical = print(tree);
    expect(withoutSpace(canonical)).toBe(withoutSpace(text));
    expect(new Parser(canonical).whole()).toEqual(tree);
    const fromCode = throughCode(text, "Web", calculated);
    expect(fromCode ?? text).toBe(text);
    printed += Number(canonical === text);
    coded += Number(fromCode === text);
  }
  const formulas = all.filter(({ calculated }) => calculated).length;
  console.info({ files: documents.length, expressions: all.length - formulas, formulas, printed, coded });
  expect(formulas).toBeGreaterThan(100);
  expect(coded / all.length).toBeGreaterThan(0.7);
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

const schema: Json = JSON.parse(readFileSync(join(checkout, "schema.json"), "utf8"));

/** The places at which a value is not of a type of schema.json. */
function misfits(value: Json, given: Json, place: string): string[] {
  if (given?.$ref === "pulumi.json#/Any") return [];
  const type = given?.$ref ? schema.types[given.$ref.replace("#/types/", "")] : given;
  const unless = (fits: boolean): string[] => (fits ? [] : [place]);
  if (!type) return [place];
  if (type.oneOf) return unless(type.oneOf.some((member: Json) => misfits(value, member, place).length === 0));
  if (type.enum) return unless(type.enum.some((word: Json) => word.value === value));
  if (Array.isArray(value)) return value.flatMap((entry) => misfits(entry, type.items, place));
  if (typeof value !== "object") return unless(typeof value === type.type.replace("integer", "number"));
  return [
    ...unless(type.type === "object" && (type.required ?? []).every((name: string) => name in value)),
    ...Object.entries(value).flatMap(([name, field]) =>
      misfits(field, type.additionalProperties ?? type.properties?.[name], `${place}.${name}`),
    ),
  ];
}

test("the arguments that an import makes of each vendor template fit schema.json", () => {
  const objects = globSync(join(vendorFolder("7.0"), "**/*.yaml"))
    .flatMap((file) => declaredInExports("vendor", [file]))
    .filter(({ declaration }) => declaration.kind === "Template");
  const type = { type: "object", properties: schema.resources["zabbix:index:Template"].inputProperties };
  expect(objects.length).toBeGreaterThan(100);
  const found = objects.flatMap(({ declaration, spec }) =>
    misfits(JSON.parse(JSON.stringify(declaration.argumentsOf(spec))), type, "Template"),
  );
  expect([...new Set(found)]).toEqual([]);
});
