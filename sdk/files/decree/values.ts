import { z } from "zod";
import { wordOf } from "../../declare/codes";
import { fieldsOf, type Reflected } from "../../declare/reflect";
import { snakeCase } from "../../core/text";
import { isBlank, isTree, textOf, type Tree, type Value } from "../../core/tree";

/** YAML 1.1's words for a switch, as zbxtemplar's parser reads them. */
export function switchOf(value: Value | undefined): boolean | undefined {
  if (/^(true|yes|on)$/i.test(textOf(value))) return true;
  return /^(false|no|off)$/i.test(textOf(value)) ? false : undefined;
}

/** zbxtemplar takes an API code wherever it takes a word. */
function scalarOf(schema: Reflected, text: string): Value {
  const { codes } = schema.meta;
  if (!codes) return schema.core instanceof z.ZodNumber && /^\d+$/.test(text) ? Number(text) : text;
  const asSwitch = schema.core instanceof z.ZodUnion && "YES" in codes ? switchOf(text) : undefined;
  return asSwitch ?? wordOf(codes, text) ?? text;
}

/** A list of words may also be written with commas, or as the sum of their codes. */
export function wordList(value: Value, codes: Record<string, number | string>): Value {
  if (typeof value !== "string") return value;
  if (!/^\d+$/.test(value)) return value.split(",").flatMap((word) => word.trim() || []);
  return Object.keys(codes).filter((word) => Number(value) & Number(codes[word]));
}

const keysOf = (name: string, { meta }: Reflected): (string | false | undefined)[] => [snakeCase(name), meta.api];

/** The fields of the variant that an entry is; its discriminator may still be a code. */
function variantOf(schema: Reflected, entry: Tree): Record<string, Reflected> {
  const { discriminator: name, variants } = schema;
  if (!name) return fieldsOf(schema, entry);
  const isMeant = ({ meta }: Reflected): boolean =>
    Object.entries(meta.codes!)
      .flat()
      .map(String)
      .includes(textOf(entry[meta.api || name]));
  return variants.find((fields) => isMeant(fields[name]!)) ?? { [name]: variants[0]![name]! };
}

/** A decree's value as the argument that `schema` declares. What does not fit stays, for validation to judge. */
export function argumentOf(schema: Reflected, given: Value): Value {
  const codes = schema.entry?.meta.codes;
  const value = codes ? wordList(given, codes) : given;
  if (Array.isArray(value)) {
    const { wrap } = schema.meta;
    return value.map((it) => argumentOf(schema.entry ?? schema, wrap && isTree(it) ? (it[wrap] ?? "") : it));
  }
  if (!isTree(value)) return scalarOf(schema, String(value));
  const fields = Object.entries(variantOf(schema, value));
  const args: Tree = {};
  for (const [key, inner] of Object.entries(value)) {
    const [name, field] = fields.find((it) => keysOf(...it).includes(key)) ?? [key];
    if (field && inner !== undefined) args[name] = argumentOf(field, inner);
    else if (!isBlank(inner)) args[name] = inner;
  }
  return args;
}
