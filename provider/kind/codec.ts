import { z } from "zod";
import { wordOf } from "../../sdk/declare/codes";
import { applies } from "../../sdk/declare/conditional";
import { fieldsOf, walk, type Reflected } from "../../sdk/declare/reflect";
import { quote, snakeCase } from "../../sdk/core/text";
import { isBlank, isTree, textOf, type Tree, type Value } from "../../sdk/core/tree";
import { atLeast, needsVersion, type Version } from "../../sdk/core/version";
import type { Zabbix } from "./kind";

type Translate = (kind: string, value: string) => string;

export const apiName = (field: string, { meta }: Reflected): string | false => meta.api ?? snakeCase(field);
const isTooNew = ({ meta }: Reflected, version: Version): boolean =>
  meta.since !== undefined && !atLeast(version, meta.since);

function encodeValue(schema: Reflected, value: Value, version: Version, idOf: Translate): Value {
  const { codes, ref, wrap, bits, convert } = schema.meta;
  if (convert) return convert.write(value);
  if (Array.isArray(value)) {
    const encoded = value.map((entry) => encodeValue(schema.entry ?? schema, entry, version, idOf));
    if (bits) return encoded.reduce((mask: number, bit) => mask | Number(bit), 0);
    return wrap ? encoded.map((entry) => ({ [wrap]: entry })) : encoded;
  }
  if (!isTree(value)) return ref ? idOf(ref, String(value)) : (codes?.[String(value)] ?? value);
  if (schema.variants.length === 0) return value;
  const params: Tree = {};
  for (const [field, inner] of Object.entries(fieldsOf(schema, value))) {
    const name = apiName(field, inner);
    if (name === false || value[field] === undefined || isTooNew(inner, version)) continue;
    params[name] = encodeValue(inner, value[field], version, idOf);
  }
  return params;
}

function decodeValue(schema: Reflected, raw: Value, nameOf: Translate): Value | undefined {
  const { codes, ref, wrap, bits, convert } = schema.meta;
  if (convert) return convert.read(raw);
  if (bits)
    return Object.entries(schema.entry!.meta.codes!).flatMap(([word, bit]) => (Number(raw) & Number(bit) ? word : []));
  if (Array.isArray(raw) && schema.entry) {
    const unwrapped = raw.map((entry) => (wrap && isTree(entry) ? entry[wrap]! : entry));
    return unwrapped.map((entry) => decodeValue(schema.entry!, entry, nameOf)).filter((it) => it !== undefined);
  }
  if (isTree(raw) && schema.variants.length > 0) {
    const decodeFields = (fields: Record<string, Reflected>): Tree => {
      const body: Tree = {};
      for (const [field, inner] of Object.entries(fields)) {
        const name = apiName(field, inner);
        if (name === false || inner.meta.option || inner.meta.secrecy === "writeOnly" || !applies(inner, body))
          continue;
        const value = raw[name] === undefined ? inner.fallback : decodeValue(inner, raw[name], nameOf);
        if (value !== undefined) body[field] = value;
      }
      return body;
    };
    const { discriminator, variants } = schema;
    const tags = discriminator
      ? variants.map((fields) => decodeFields({ [discriminator]: fields[discriminator]! }))
      : [];
    const tag = tags.find((it) => !/^\d*$/.test(textOf(it[discriminator!])));
    return decodeFields(fieldsOf(schema, tag ?? {}));
  }
  if (typeof raw === "object") return raw;
  if (ref) return String(raw) === "0" ? undefined : nameOf(ref, String(raw));
  if (codes) return wordOf(codes, raw) ?? raw;
  return schema.core instanceof z.ZodNumber ? Number(raw) : raw;
}

/** Runs `convert` once to learn what it needs translated, looks all of that up together, and runs it for real. */
async function translating<Result>(
  convert: (translate: Translate) => Result,
  lookUp: (kind: string, values: string[]) => Promise<Map<string, string>>,
): Promise<Result> {
  const wanted = new Map<string, Set<string>>();
  const draft = convert((kind, value) => {
    wanted.set(kind, (wanted.get(kind) ?? new Set<string>()).add(value));
    return value;
  });
  if (wanted.size === 0) return draft;
  const lookUps = [...wanted].map(async ([kind, values]) => [kind, await lookUp(kind, [...values])] as const);
  const found = new Map(await Promise.all(lookUps));
  return convert((kind, value) => found.get(kind)!.get(value) ?? "(not visible to this user)");
}

/** Bodies as the API's parameters: words become codes, and names become ids. */
export function encode(schema: Reflected, bodies: Tree[], { api, directory }: Zabbix): Promise<Tree[]> {
  return translating(
    (idOf) => bodies.map((body) => encodeValue(schema, body, api.version, idOf) as Tree),
    async (kind, names) => new Map((await directory.require(kind, names)).map((id, index) => [names[index]!, id])),
  );
}

/** The API's objects as bodies. A field that the server lacks has its default. */
export function decode<Body extends Tree>(schema: Reflected, rows: Tree[], { directory }: Zabbix): Promise<Body[]> {
  return translating(
    (nameOf) => rows.map((row) => decodeValue(schema, row, nameOf) as Body),
    (kind, ids) => directory.names(kind, ids),
  );
}

/** The references that an object may have and that `body` leaves out. */
export function blankRefs(schema: Reflected, body: Tree): string[] {
  return Object.entries(fieldsOf(schema, body))
    .filter(
      ([field, inner]) =>
        inner.meta.ref && inner.meta.api !== false && body[field] === undefined && applies(inner, body),
    )
    .map(([field]) => field);
}

/** The parameters that take away the references which the live object has and the declared one lacks. */
export function clearedRefs(schema: Reflected, declared: Tree, live: Tree): Tree {
  const fields = fieldsOf(schema, declared);
  const cleared = blankRefs(schema, declared).filter((field) => live[field] !== undefined);
  return Object.fromEntries(cleared.map((field) => [apiName(field, fields[field]!), "0"]));
}

/** The `select…` parameters that the fields ask for. */
export function selections(schema: Reflected, version: Version): Tree {
  const fields = schema.variants.flatMap((variant) => Object.values(variant));
  const selected = fields.filter((field) => field.meta.select && !isTooNew(field, version));
  return Object.fromEntries(selected.map(({ meta }) => [meta.select!, meta.wrap ? [meta.wrap] : "extend"]));
}

/** What a body uses that this version of Zabbix lacks. */
export function tooNew(schema: Reflected, body: Tree, version: Version): string[] {
  const problems: string[] = [];
  walk(schema, body, (value, field, path) => {
    const isDefault = isBlank(value) || JSON.stringify(value) === JSON.stringify(field.fallback);
    if (isTooNew(field, version) && !isDefault) problems.push(needsVersion(path, field.meta.since!, version));
    const since = field.meta.wordsSince?.[textOf(value)];
    if (since && !atLeast(version, since))
      problems.push(needsVersion(`${path} ${quote(textOf(value))}`, since, version));
  });
  return problems;
}
