import { cpSync, globSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { declaredInExports } from "../../sdk/files/exports.ts";
import { vendorFolder } from "../harness/index.ts";
import { checkout, cleanEnvironment, mustRun, run } from "../harness/machine.ts";
import type { Json } from "../harness/relay.ts";

const schemaFile = join(checkout, "schema.json");
const schema: Json = JSON.parse(readFileSync(schemaFile, "utf8"));

function scratch(): string {
  const folder = mkdtempSync(join(tmpdir(), "pulumi-zabbix-generated-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

test("the generated files are current, every option has a comment, and the check finds a stale page", async () => {
  const copy = scratch();
  for (const path of ["schema.json", "docs/reference"])
    cpSync(join(checkout, path), join(copy, path), { recursive: true });
  writeFileSync(join(copy, "docs/reference/HostGroup.md"), "edited");
  writeFileSync(join(copy, "docs/reference/Gone.md"), "left over");
  const { code, output } = await run(process.execPath, [join(checkout, "tools/generate.ts"), "--check", "--out", copy]);
  expect(output.trim().split(/\n\s*/)).toEqual([
    "These files are stale. Run `make generate`:",
    "docs/reference/HostGroup.md",
    "docs/reference/Gone.md",
  ]);
  expect(code).toBe(1);
});

test("Pulumi accepts schema.json", async () => {
  const env = { ...cleanEnvironment(), PULUMI_HOME: scratch(), PULUMI_SKIP_UPDATE_CHECK: "true" };
  await mustRun("pulumi", ["schema", "check", schemaFile], { env });
});

test("schema.json has descriptions, enums, secrets and expressions as text", () => {
  const resource = (kind: string): Json => schema.resources[`zabbix:index:${kind}`];
  const typeOf = (property: Json): Json => schema.types[(property.items ?? property).$ref.replace("#/types/", "")];
  const trigger = typeOf(resource("Template").inputProperties.triggers);
  expect(trigger.required).toEqual(["name", "expression"]);
  expect(trigger.properties.expression.type).toBe("string");
  expect(typeOf(trigger.properties.priority).enum).toContainEqual({ value: "DISASTER" });
  expect(resource("Template").inputProperties.items.description).toContain("deletes its history");
  expect(resource("HostEncryption").inputProperties.psk.secret).toBe(true);
  expect(resource("ApiToken").properties.token.secret).toBe(true);
  expect(resource("ExportFile").isComponent).toBe(true);
  expect(schema.provider.inputProperties.token.secret).toBe(true);
  expect(schema.config.variables.url.type).toBe("string");
});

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
    ...Object.entries(JSON.parse(JSON.stringify(value))).flatMap(([name, field]) =>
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
  const found = objects.flatMap(({ declaration, spec }) => misfits(declaration.argumentsOf(spec), type, "Template"));
  expect([...new Set(found)]).toEqual([]);
});
