import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { Shape } from "../core/shape";
import { isTree, textOf, type Tree, type Value } from "../core/tree";
import type { FieldMeta } from "./fields";

/** A zod declaration, with its wrappers (optional, default, transform) taken off. */
export interface Reflected {
  core: z.ZodType;
  /** The declaration whole. */
  declared: z.ZodType;
  meta: FieldMeta;
  /** The declared default, as a spec holds it. */
  fallback?: Value;
  /** For a list. */
  entry?: Reflected;
  /** For an object, its fields; for a union, those of each object among its members. */
  variants: Record<string, Reflected>[];
  /** The field that tells the variants apart. */
  discriminator?: string;
}

const reflected = new WeakMap<z.ZodType, Reflected>();

function unwrap(schema: z.ZodType): z.ZodType | undefined {
  if (schema instanceof z.ZodPipe) return (schema.in instanceof z.ZodTransform ? schema.out : schema.in) as z.ZodType;
  if (schema instanceof z.ZodLazy) return schema.unwrap() as z.ZodType;
  return (schema.def as { innerType?: z.ZodType }).innerType;
}

export function reflect(schema: z.ZodType): Reflected {
  const known = reflected.get(schema);
  if (known) return known;
  const result: Reflected = { core: schema, declared: schema, meta: {}, variants: [] };
  reflected.set(schema, result);
  for (let layer: z.ZodType | undefined = schema; layer; layer = unwrap(layer)) {
    result.core = layer;
    result.meta = { ...layer.meta(), ...result.meta };
    if (layer instanceof z.ZodDefault || layer instanceof z.ZodPrefault) {
      result.fallback ??= layer.parse(undefined) as Value;
    }
  }
  const { core } = result;
  if (core instanceof z.ZodArray) result.entry = reflect(core.element as z.ZodType);
  if (core instanceof z.ZodObject) {
    result.variants = [Object.fromEntries(Object.entries(core.shape).map(([name, field]) => [name, reflect(field)]))];
  }
  if (core instanceof z.ZodUnion) result.variants = core.options.flatMap((it) => reflect(it as z.ZodType).variants);
  if (core instanceof z.ZodDiscriminatedUnion) result.discriminator = core.def.discriminator;
  return result;
}

/** The words that an enum or a literal allows. */
export function wordsOf({ core }: Reflected): string[] {
  if (core instanceof z.ZodEnum) return core.options.map(String);
  return core instanceof z.ZodLiteral ? [...core.values].map(String) : [];
}

/** The fields of the variant that `entry` is. */
export function fieldsOf({ variants, discriminator }: Reflected, entry: Tree): Record<string, Reflected> {
  if (variants.length < 2) return variants[0] ?? {};
  const matching = variants.find((fields) => {
    const tag = fields[discriminator ?? ""];
    return tag ? wordsOf(tag).includes(textOf(entry[discriminator!] ?? tag.fallback)) : false;
  });
  return matching ?? Object.assign({}, ...variants);
}

/** Calls `visit` for a parsed value and for everything in it. */
export function walk(
  schema: Reflected,
  value: Value | undefined,
  visit: (value: Value, schema: Reflected, path: string) => void,
  path = "",
): void {
  if (value === undefined) return;
  visit(value, schema, path);
  if (Array.isArray(value) && schema.entry) for (const entry of value) walk(schema.entry, entry, visit, path);
  if (!isTree(value)) return;
  for (const [name, field] of Object.entries(fieldsOf(schema, value))) {
    walk(field, value[name], visit, path ? `${path}.${name}` : name);
  }
}

/** A copy without the fields that have their declared default, and without those that are not declared. */
export function withoutDefaults(schema: Reflected, value: Value): Value {
  if (Array.isArray(value)) return value.map((entry) => withoutDefaults(schema.entry ?? schema, entry));
  if (!isTree(value) || schema.variants.length === 0) return value;
  const kept = Object.entries(fieldsOf(schema, value)).flatMap(([name, field]) => {
    const given = value[name];
    const isImplied = name !== schema.discriminator && isDeepStrictEqual(given, field.fallback);
    return given === undefined || isImplied ? [] : [[name, withoutDefaults(field, given)]];
  });
  return Object.fromEntries(kept) as Tree;
}

function keyOf(entry: Value | undefined, fields: string[] = []): string {
  if (Array.isArray(entry)) return entry.map((part) => keyOf(part)).join(",");
  if (!isTree(entry)) return textOf(entry);
  const parts = (fields.length > 0 ? fields : Object.keys(entry).sort()).map((field) => keyOf(entry[field]));
  return parts.filter(Boolean).join(" ");
}

const shapes = new WeakMap<Reflected, Shape>();
const anything = reflect(z.unknown());

/** The shape that a declaration's own marks describe. */
export function shapeOf(schema: Reflected): Shape {
  const { key, noun, secrecy } = { ...schema.entry?.meta, ...schema.meta };
  const shape = shapes.get(schema) ?? {
    field: (name, entry) => shapeOf(fieldsOf(schema.entry ?? schema, entry)[name] ?? anything),
    key: key && ((entry) => keyOf(entry, key)),
    noun,
    secrecy,
  };
  shapes.set(schema, shape);
  return shape;
}
