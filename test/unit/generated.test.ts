import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkout } from "../harness/machine.ts";
import type { Json } from "../harness/relay.ts";

const schema: Json = JSON.parse(readFileSync(join(checkout, "schema.json"), "utf8"));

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

test("descriptions give the defaults and the versions that the declarations have", () => {
  const ofResource = (kind: string, field: string): string =>
    schema.resources[`zabbix:index:${kind}`].inputProperties[field].description;
  const ofType = (type: string, field: string): string =>
    schema.types[`zabbix:index:${type}`].properties[field].description;
  expect(ofResource("Connector", "attemptInterval")).toBe(
    "The pause between attempts. Default: `5s`. Needs Zabbix 7.0.",
  );
  expect(ofResource("Template", "wizardReady")).toMatch(/template\. Default: `false`\. Needs Zabbix 7\.4\.$/);
  expect(ofType("Item", "valueType")).toContain("Default: `UNSIGNED`. `BINARY` needs Zabbix 7.0.");
  // The comment's rule stands, and not the export format's 127.0.0.1.
  expect(ofType("Interface", "ip")).toBe("The IP address. Default: none, and then `dns` is required.");
});
