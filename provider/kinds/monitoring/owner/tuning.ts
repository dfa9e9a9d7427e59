import { entries, pick, textOf, type Tree } from "../../../../sdk/core/tree";
import type { Client } from "../../../api/client";
import { inheritedFrom, type Copy } from "../../deletion/copies";
import { readEntities, type EntityObject, type Extra } from "../../deletion/entities";

const polling = ["status", "delay", "description", "trapper_hosts"];
const itemFields = [...polling, "history", "trends", "tags"];
const triggerFields = ["status", "priority", "comments", "url", "opdata", "event_name", "type", "tags"];

/** The fields, as the API names them, that a host may set for itself on what it inherits. */
const tunable: Partial<Record<EntityObject, string[]>> = {
  item: [...itemFields, "inventory_link"],
  itemprototype: [...itemFields, "discover"],
  discoveryrule: [...polling, "lifetime", "filter"],
  trigger: triggerFields,
  triggerprototype: [...triggerFields, "discover"],
  graphprototype: ["discover"],
  hostprototype: ["status", "discover"],
  httptest: ["status", "delay", "retries", "agent", "http_proxy", "headers", "variables", "tags"],
};

export const tunableObjects = Object.keys(tunable) as EntityObject[];
export const tunableFields = (object: string): string[] => tunable[object as EntityObject] ?? [];

const selections: Record<string, Tree> = { tags: { selectTags: ["tag", "value"] }, filter: { selectFilter: "extend" } };

/** A field's value in a form that is equal for equal values, whether a `get` gave it or an `update` is to take it. */
export function comparable(field: string, value: Tree[string]): string {
  const sorted = (list: Tree[string], ...fields: string[]): string[] =>
    entries(list)
      .map((entry) => JSON.stringify(fields.map((name) => textOf(entry[name]))))
      .toSorted();
  if (field === "tags") return sorted(value, "tag", "value").join();
  if (field === "headers" || field === "variables") return sorted(value, "name", "value").join();
  if (field !== "filter") return textOf(value).replaceAll("\r\n", "\n");
  const { evaltype, formula, conditions } = value as Tree;
  return [textOf(evaltype), textOf(formula), ...sorted(conditions, "macro", "operator", "value")].join();
}

/** An inherited entity with values of its own. */
export interface Tuned {
  copy: Copy;
  /** The template's row. */
  original: Tree;
  /** The fields in which it differs from the template, with its values. */
  own: Tree;
}

function selecting(fields: string[]): Extra {
  const output = fields.filter((field) => !selections[field]);
  return Object.assign({ output }, ...fields.map((field) => selections[field]));
}

/** The copy with the fields in which it differs from any of the rows above it; nothing when there are none. */
function asTuned(copy: Copy, above: Tree[], fields: string[]): Tuned[] {
  const differing = fields.filter((field) =>
    above.some((row) => comparable(field, copy.row[field]) !== comparable(field, row[field])),
  );
  return differing.length > 0 ? [{ copy, original: above[0]!, own: pick(copy.row, ...differing) }] : [];
}

/** The copies of a template's entities, at any depth of links, that differ from them in any of these fields. */
export async function tunedCopies(
  api: Client,
  object: EntityObject,
  ids: string[],
  fields: string[],
): Promise<Tuned[]> {
  const originals = await readEntities(api, object, "ids", ids, selecting(fields));
  const copies = await inheritedFrom(api, originals, selecting(fields));
  const rows = new Map([...originals, ...copies].map(({ id, row }) => [id, row]));
  // A host may have set back what a template in between has changed.
  return copies.flatMap((copy) => asTuned(copy, [rows.get(copy.originalId)!, rows.get(copy.parentId!)!], fields));
}

/** Those of the entities with these ids that are inherited, and differ from what they are inherited from. */
export async function tunedAmong(api: Client, object: EntityObject, ids: string[], fields: string[]): Promise<Tuned[]> {
  const inherited = (await readEntities(api, object, "ids", ids, selecting(fields))).filter(({ parentId }) => parentId);
  const parents = await readEntities(
    api,
    object,
    "ids",
    inherited.map(({ parentId }) => parentId!),
    selecting(fields),
  );
  const rows = new Map(parents.map(({ id, row }) => [id, row]));
  return inherited.flatMap((it) => asTuned({ ...it, originalId: it.id }, [rows.get(it.parentId!) ?? it.row], fields));
}
