// The zod declarations and their doc comments as one description, from which both the schema and the reference come.
import type ts from "typescript";
import type { z } from "zod";
import type { Declaration } from "../../dist/sdk/declare/declaration.js";
import type { Reflected } from "../../dist/sdk/declare/reflect.js";
import { fileDeclarations, model, reflect, settings, wordsOf } from "./built.ts";
import type { Hovers, Place } from "./hover.ts";

export type Type =
  | { is: "string"; refersTo?: string }
  | { is: "integer" | "number" | "boolean" | "any" }
  | { is: "list" | "map"; of: Type }
  | { is: "union"; of: Type[] }
  | Named;

/** A type that is written out once. Its name comes from the fields that have it. */
export type Named = { id: number; name: string } & (
  { is: "enum"; words: string[] } | { is: "object"; fields: Field[] }
);

export interface Field {
  name: string;
  type: Type;
  description: string;
  required?: boolean;
  secret?: boolean;
  /** In an object with variants: those that have the field in this form, unless all do. */
  variants?: { tag: string; words: string[] };
}

export interface Resource {
  kind: string;
  description: string;
  isComponent: boolean;
  since?: string;
  inputs: Field[];
  outputs: Field[];
}

export interface Description {
  resources: Resource[];
  settings: Field[];
  /** The public options that have no doc comment. */
  undocumented: string[];
  documented: Documented[];
}

/** A declared field, and the property that bears its doc comment. */
export interface Documented {
  path: string;
  field: Reflected;
  property: ts.Symbol;
  comment: string;
}

const nothingMet = () => ({
  undocumented: [] as string[],
  documented: [] as Documented[],
  namedByContent: new Map<string, Named>(),
  objectsByCore: new Map<z.ZodType, Named>(),
});

/** What the running `describe` has met so far. */
let met = nothingMet();
let lastId = 0;

/** Equal for types that say the same. */
export const keyOf = (value: unknown): string =>
  JSON.stringify(value, (_, part) => (typeof part?.id === "number" ? part.id : part));

function interned(type: Named): Named {
  const key = keyOf(type.is === "enum" ? type.words : type.fields);
  if (!met.namedByContent.has(key)) met.namedByContent.set(key, type);
  return met.namedByContent.get(key)!;
}

const enumOf = (words: string[]): Type => interned({ is: "enum", id: ++lastId, name: "", words });

export function unionOf(types: Type[]): Type {
  const members = types.flatMap((type) => (type.is === "union" ? type.of : type));
  const has = (is: Type["is"]): boolean => members.some((type) => type.is === is);
  const isCovered = ({ is }: Type): boolean => (is === "enum" && has("string")) || (is === "integer" && has("number"));
  const kept = members.filter((type) => !isCovered(type));
  const distinct = [...new Map(kept.map((type) => [keyOf(type), type])).values()];
  if (has("any")) return { is: "any" };
  return distinct.length === 1 ? distinct[0]! : { is: "union", of: distinct };
}

const optionsOf = ({ core }: Reflected): z.ZodType[] => (core as z.ZodUnion).options as z.ZodType[];

function fieldsOfObject({ core }: Reflected, place: Place, path: string, tag?: string): Field[] {
  const shape = Object.entries((core as z.ZodObject).shape) as [string, z.ZodType][];
  const isTable = shape.every(([name]) => place.isTabulated(name));
  return shape.map(([name, declared]) => {
    const field = reflect(declared);
    const description = place.comment(name);
    const property = place.commented(name);
    // All variants share the comment on their tag.
    if (name !== tag) {
      if (property) met.documented.push({ path: `${path}.${name}`, field, property, comment: description });
      else if (!isTable) met.undocumented.push(`${path}.${name}`);
    }
    return {
      name,
      type: typeOf(declared, place.field(name), `${path}.${name}`),
      description,
      required: !declared.safeParse(undefined).success,
      secret: field.meta.secrecy !== undefined,
    };
  });
}

/** The fields of an object; or those of all variants of a discriminated union, each form of a field once. */
function fieldsIn(schema: Reflected, place: Place, path: string): Field[] {
  const tag = schema.discriminator;
  if (!tag) return fieldsOfObject(schema, place.narrowed(Object.keys(schema.variants[0]!)), path);
  const options = optionsOf(schema).map(reflect);
  const variants = options.map((option) => {
    const words = [...new Set(option.variants.flatMap((fields) => wordsOf(fields[tag]!)))];
    const own = place.narrowed([], tag, words);
    return {
      words,
      fields: option.discriminator ? fieldsIn(option, own, path) : fieldsOfObject(option, own, path, tag),
    };
  });
  const allWords = variants.flatMap(({ words }) => words);
  const all = variants.flatMap(({ words, fields }) => fields.map((field) => ({ field, words })));
  const tags = all.map(({ field }) => field).filter(({ name }) => name === tag);
  const comments = new Set(tags.map(({ description }) => description));
  const [implied] = options.flatMap(({ variants: [fields] }) => fields![tag]!.fallback ?? []);
  const [sharedComment] = comments.size === 1 ? comments : [];
  const description =
    sharedComment || `Decides which other fields there are.${implied ? ` Default: \`${implied}\`.` : ""}`;
  const forms = Map.groupBy(
    all.filter(({ field }) => field.name !== tag),
    ({ field }) => keyOf(field),
  );
  return [
    { name: tag, type: enumOf(allWords), description, required: tags.every(({ required }) => required) },
    ...[...forms.values()].map((uses) => {
      const words = uses.flatMap((use) => use.words);
      return words.length === allWords.length ? uses[0]!.field : { ...uses[0]!.field, variants: { tag, words } };
    }),
  ];
}

function objectOf(schema: Reflected, place: Place, path: string): Type {
  const known = met.objectsByCore.get(schema.core);
  if (known) return known;
  const type: Named = { is: "object", id: ++lastId, name: "", fields: [] };
  // A type may contain itself.
  met.objectsByCore.set(schema.core, type);
  type.fields = fieldsIn(schema, place, path);
  met.objectsByCore.set(schema.core, interned(type));
  return interned(type);
}

/** Whether text may stand for the object, as an item's key does for a line of a graph. */
const takesText = (declared: z.ZodType): boolean =>
  !declared.safeParse("text").error?.issues.some(({ code, path }) => code === "invalid_type" && path.length === 0);

function typeOf(declared: z.ZodType, place: Place, path: string): Type {
  const schema = reflect(declared);
  const { core, meta } = schema;
  if (meta.asText || meta.ref) return { is: "string", refersTo: meta.ref };
  switch (core.def.type) {
    case "string":
    case "template_literal":
      return { is: "string" };
    case "boolean":
      return { is: "boolean" };
    case "number":
      return { is: (core as z.ZodNumber).format?.includes("int") ? "integer" : "number" };
    case "enum":
      return enumOf(wordsOf(schema));
    case "literal": {
      const [value] = (core as z.ZodLiteral).values;
      return typeof value === "string"
        ? enumOf(wordsOf(schema))
        : { is: typeof value === "number" ? "integer" : "boolean" };
    }
    case "array":
      return { is: "list", of: typeOf((core as z.ZodArray<z.ZodType>).element, place.entry(), path) };
    case "tuple": {
      const parts = (core as z.ZodTuple).def.items as z.ZodType[];
      return { is: "list", of: unionOf(parts.map((part) => typeOf(part, place.entry(), path))) };
    }
    case "record":
      return { is: "map", of: typeOf((core as z.ZodRecord).valueType as z.ZodType, place.entry(), path) };
    case "object":
      return unionOf([...(takesText(declared) ? [{ is: "string" } as const] : []), objectOf(schema, place, path)]);
    case "union": {
      if (schema.discriminator) return objectOf(schema, place, path);
      const members = optionsOf(schema).map((option) => typeOf(option, place, path));
      // A number that becomes text is only another way to write that text.
      const isText = members.some(({ is }) => is === "string") && declared.safeParse(1).data !== 1;
      return unionOf(members.filter(({ is }) => !isText || (is !== "integer" && is !== "number")));
    }
    default:
      return { is: "any" };
  }
}

function resourceOf(
  hovers: Hovers,
  declaration: Pick<Declaration, "kind" | "args" | "since" | "secretOutputs">,
  isComponent: boolean,
): Resource[] {
  const { kind, args, since, secretOutputs = [] } = declaration;
  const shown = hovers.publicClass(kind);
  if (!shown) return [];
  const plain = (place: Place, name: string, type: Type): Field => {
    if (!place.comment(name)) met.undocumented.push(`${kind}.${name}`);
    return { name, type, description: place.comment(name) };
  };
  if (!shown.comment) met.undocumented.push(kind);
  const inputs = [...fieldsIn(reflect(args), shown.args, kind), plain(shown.args, "adopt", { is: "boolean" })];
  const outputs = (isComponent ? [] : ["name", "zabbixId", ...secretOutputs]).map((name) => ({
    ...plain(shown.instance, name, { is: "string" }),
    required: true,
    secret: secretOutputs.includes(name),
  }));
  return [{ kind, description: shown.comment, isComponent, since, inputs, outputs }];
}

export function describe(hovers: Hovers): Description {
  met = nothingMet();
  const resources = [
    ...(Object.values(model) as Declaration[]).flatMap((declaration) => resourceOf(hovers, declaration, false)),
    ...fileDeclarations.flatMap((declaration) => resourceOf(hovers, declaration, true)),
  ];
  // Each may come from the environment, and a switch is text there.
  const keys = fieldsIn(reflect(settings), hovers.settings, "zabbix").map((field): Field => {
    const isSwitch = field.type.is === "union" && field.type.of.some(({ is }) => is === "boolean");
    return { ...field, required: false, type: isSwitch ? { is: "boolean" } : field.type };
  });
  return {
    resources: resources.toSorted((a, b) => (a.kind < b.kind ? -1 : 1)),
    settings: keys,
    undocumented: met.undocumented,
    documented: met.documented,
  };
}
