import type { z } from "zod";
import { Refusal } from "../../core/refusal";
import { quote, snakeCase } from "../../core/text";
import { isBlank, isTree, textOf, type Tree, type Value } from "../../core/tree";
import { fieldsOf, reflect, type Reflected } from "../../declare/reflect";

/** The template or host that is being compiled. */
export interface Owner {
  name: string;
  problems: string[];
}

/** Where an argument and the export format differ by more than the case of a name. */
export interface Exported {
  /** The field's name in an export; `false` when its entity's `complete` deals with it. */
  name?: string | false;
  /** For a scalar that an export holds as an object: its one field, as in `{ name }`. */
  wrap?: string;
  /** Replaces the mapping of the value, to an export and back. */
  write?(value: Value, owner: Owner): Value;
  read?(value: Value, ownerName: string): Value | undefined;
  /** Adds to an entity's entry what its arguments imply. */
  complete?(entry: Tree, args: Tree): void;
  /** The reverse: spells out what `complete` would imply otherwise, and drops what it implies anyway. */
  spellOut?(entry: Tree): Tree;
}

declare module "../../declare/fields" {
  interface FieldMeta {
    exported?: Exported;
  }
}

export const exportName = (name: string, field: Reflected): string | false =>
  field.meta.exported?.name ?? snakeCase(name);

/** How a message names an entry of a list. */
export function placeOf(list: string, entry: Value, index?: number): string {
  const name = isTree(entry) ? textOf(entry.key ?? entry.macro ?? entry.host ?? entry.name) : "";
  return `${list}[${name ? quote(name) : String(index)}]`;
}

function merge(base: Value | undefined, raw: Value | null): Value {
  if (Array.isArray(raw)) return raw.map((entry) => merge(undefined, entry));
  if (!isTree(raw)) return String(raw ?? "");
  const merged = isTree(base) ? { ...base } : {};
  for (const [name, value] of Object.entries(raw)) if (value !== undefined) merged[name] = merge(merged[name], value);
  return merged;
}

function write(schema: Reflected, value: Value, owner: Owner, place: string): Value {
  const { exported } = schema.meta;
  if (exported?.write) {
    try {
      return exported.write(value, owner);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      owner.problems.push(...error.problems.map((problem) => `${place}: ${problem}`));
      return "";
    }
  }
  if (Array.isArray(value)) {
    return value.map((entry, index) => write(schema.entry!, entry, owner, placeOf(place, entry, index)));
  }
  if (!isTree(value)) return exported?.wrap ? { [exported.wrap]: String(value) } : String(value);

  const entry: Tree = {};
  const fields = fieldsOf(schema, value);
  for (const [name, given] of Object.entries(value)) {
    const field = fields[name]!;
    if (given === undefined || name === "raw" || field.meta.option) continue;
    const target = exportName(name, field);
    if (target) entry[target] = write(field, given, owner, place ? `${place}.${name}` : name);
  }
  exported?.complete?.(entry, value);
  return value.raw ? merge(entry, value.raw) : entry;
}

/** Parsed arguments as an entry of an export. What cannot be written is added to the owner's problems. */
export function entryOf(declared: z.ZodType, args: object, owner: Owner): Tree {
  return write(reflect(declared), args as Tree, owner, "") as Tree;
}

/** Moves into `raw` the fields that Zabbix has stored although the arguments refuse them, as a unit on a text item. */
function withRefusedAsRaw(schema: Reflected, args: Tree, entry: Tree): Tree {
  const fields = fieldsOf(schema, args);
  const issues = fields.raw ? (schema.declared.safeParse(args).error?.issues ?? []) : [];
  const moves = issues.flatMap(({ path: [name = ""] }) => {
    const field = fields[String(name)];
    const source = field && exportName(String(name), field);
    return source && name in args ? [{ name: String(name), source, field }] : [];
  });
  const tolerated: Tree = { ...args };
  for (const { name, source, field } of moves) {
    const isRequired = !field.declared.safeParse(undefined).success;
    // A required field stays as a stand-in, which `raw` replaces.
    if (isRequired && typeof args[name] !== "string") continue;
    if (isRequired) tolerated[name] = textOf(args[name]).trim();
    else delete tolerated[name];
    tolerated.raw = { ...(tolerated.raw as Tree), [source]: entry[source] };
  }
  return moves.some(({ name }) => !(name in tolerated)) ? withRefusedAsRaw(schema, tolerated, entry) : tolerated;
}

function read(schema: Reflected, value: Value, ownerName: string, tolerant: boolean): Value | undefined {
  const { exported } = schema.meta;
  if (exported?.read) return exported.read(value, ownerName);
  if (Array.isArray(value)) {
    return value.flatMap((entry) => {
      const mapped = read(schema.entry ?? schema, entry, ownerName, tolerant);
      return mapped === undefined ? [] : [mapped];
    });
  }
  if (!isTree(value)) return schema.core.def.type === "number" ? Number(value) : value;
  if (exported?.wrap) return value[exported.wrap];

  const entry = exported?.spellOut?.(value) ?? value;
  const fields = new Map(Object.entries(fieldsOf(schema, entry)).map((it) => [exportName(...it), it]));
  const args: Tree = {};
  const raw: Tree = {};
  for (const [source, given] of Object.entries(entry)) {
    if (given === undefined) continue;
    const [name, field] = fields.get(source) ?? [];
    const mapped = field && read(field, given, ownerName, tolerant);
    if (mapped !== undefined) args[name!] = mapped;
    else if (!field && !isBlank(given)) raw[source] = given;
  }
  if (!isBlank(raw)) args.raw = raw;
  return tolerant ? withRefusedAsRaw(schema, args, value) : args;
}

/** The reverse of `entryOf`, for an entry in a format from 7.0 on. What no argument covers or takes goes into `raw`. */
export function argumentsOf(declared: z.ZodType, entry: Tree, ownerName: string): Tree {
  const args = read(reflect(declared), entry, ownerName, false) as Tree;
  return declared.safeParse(args).success ? args : (read(reflect(declared), entry, ownerName, true) as Tree);
}
