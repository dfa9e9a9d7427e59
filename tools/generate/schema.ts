// The description as a Pulumi package schema.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { checkout, variableOf } from "./built.ts";
import { unionOf, type Description, type Field, type Named, type Resource, type Type } from "./describe.ts";

const tokenOf = (name: string): string => `zabbix:index:${name}`;

function typeSpec(type: Type): object {
  switch (type.is) {
    case "enum":
    case "object":
      return { $ref: `#/types/${tokenOf(type.name)}` };
    case "list":
      return { type: "array", items: typeSpec(type.of) };
    case "map":
      return { type: "object", additionalProperties: typeSpec(type.of) };
    case "union":
      return { oneOf: type.of.map(typeSpec) };
    case "any":
      return { $ref: "pulumi.json#/Any" };
    default:
      return { type: type.is };
  }
}

/** One object type serves all variants, which every language can express; the plugin refuses a field out of place. */
function properties(fields: Field[]): Record<string, object> {
  const merged = [...Map.groupBy(fields, ({ name }) => name)].map(([name, forms]) => {
    const texts = [...Map.groupBy(forms, ({ description }) => description)].map(([text, alike]) => {
      const words = alike.flatMap(({ variants }) => variants?.words ?? []);
      return words.length > 0 ? `With ${alike[0]!.variants!.tag} ${words.join(", ")}: ${text}` : text;
    });
    const type = unionOf(forms.map((form) => form.type));
    const secret = forms.some((form) => form.secret) || undefined;
    return [name, { ...typeSpec(type), description: texts.join("\n\n") || undefined, secret }];
  });
  return Object.fromEntries(merged);
}

function required(fields: Field[]): string[] | undefined {
  const names = fields.filter((field) => field.required && !field.variants).map(({ name }) => name);
  return names.length > 0 ? names : undefined;
}

/** A word such as `>=` needs a name to be an identifier. */
const enumValue = (value: string, index: number): object =>
  /^[A-Za-z]\w*$/.test(value) ? { value } : { name: `Value${index}`, value };

const namedSpec = (type: Named): object =>
  type.is === "enum"
    ? { type: "string", enum: type.words.map(enumValue) }
    : { type: "object", properties: properties(type.fields), required: required(type.fields) };

const resourceSpec = ({ description, since, isComponent, inputs, outputs }: Resource): object => ({
  description: since && !description.includes(since) ? `${description} Needs Zabbix ${since}.` : description,
  isComponent: isComponent || undefined,
  inputProperties: properties(inputs),
  requiredInputs: required(inputs),
  properties: properties(outputs),
  required: required(outputs),
});

/** JSON with a property to a line. */
function print(value: unknown, key = "", indent = ""): string {
  const isMap = ["", "config", "variables", "provider", "resources", "types", "properties", "inputProperties"];
  const spreads = indent.length < 8 && (isMap.includes(key) || key.startsWith("zabbix:"));
  const parts = spreads ? Object.entries(value as object).filter(([, part]) => part !== undefined) : [];
  if (parts.length === 0) return JSON.stringify(value);
  const inner = `${indent}  `;
  const isLeaf = /^(variables|properties|inputProperties)$/.test(key);
  const lines = parts.map(
    ([name, part]) => `${inner}"${name}": ${isLeaf ? JSON.stringify(part) : print(part, name, inner)}`,
  );
  return `{\n${lines.join(",\n")}\n${indent}}`;
}

export function schemaOf({ resources, settings }: Description, types: Named[]): string {
  const { description, keywords, license } = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));
  const keys = properties(
    settings.map((field) => ({
      ...field,
      description: `${field.description} Variable: \`${variableOf(field.name)}\`.`,
    })),
  );
  const schema = {
    name: "zabbix",
    displayName: "Zabbix",
    description,
    keywords,
    license,
    config: { variables: keys },
    provider: { description: "One Zabbix server, and the login for it.", inputProperties: keys },
    resources: Object.fromEntries(resources.map((resource) => [tokenOf(resource.kind), resourceSpec(resource)])),
    types: Object.fromEntries(types.map((type) => [tokenOf(type.name), namedSpec(type)])),
  };
  return `${print(schema)}\n`;
}
