import { isDeepStrictEqual } from "node:util";
import { protocol, type ProviderMessages } from "../../sdk/resources/runtime/internals";
import { fieldsOf, reflect, type Reflected } from "../../sdk/declare/reflect";
import { snakeCase } from "../../sdk/core/text";
import { isTree, type Tree, type Value } from "../../sdk/core/tree";
import type { Difference } from "../diff/diff";
import { changedOnServer, type Inputs } from "./inputs";
import { isSecret, opened } from "./values";

type PropertyDiff = ProviderMessages.PropertyDiff;
const { PropertyDiff } = protocol.provider();
const { ADD, DELETE, UPDATE } = PropertyDiff.Kind;

/** The argument that a field of the body comes from. */
function argumentFor(field: string, fields: Record<string, Reflected>): string | undefined {
  const names = Object.keys(fields);
  const exportedAs = (name: string): string | false => fields[name]!.meta.exported?.name ?? snakeCase(name);
  return names.find((name) => exportedAs(name) === field) ?? names.find((name) => name === field);
}

/** Follows a difference through the body and the arguments side by side, as far as the arguments go with it. */
function placeAmongArguments({ path }: Difference, { declaration, request, marked }: Inputs): string {
  let schema = reflect(declaration.args);
  let body: Value | undefined = request.spec!.body;
  let shape = declaration.shape(body);
  let given: Value | undefined = marked;
  let place = "";
  for (const { field, key } of path) {
    if (!isTree(given) || isSecret(given) || !isTree(body)) break;
    const fields = fieldsOf(schema, given);
    const name = argumentFor(field, fields);
    if (!name) break;
    place += place ? `.${name}` : name;
    schema = fields[name]!;
    shape = shape.field(field, body);
    body = body[field];
    given = given[name];
    if (key === undefined) continue;
    if (!Array.isArray(given) || !Array.isArray(body) || given.length !== body.length || !schema.entry) break;
    const found: number = typeof key === "number" ? key - 1 : body.findIndex((entry) => shape.key?.(entry) === key);
    // An entry that only the server has stands after those of the code.
    const index: number = found < 0 ? body.length : found;
    place += `[${index}]`;
    schema = schema.entry;
    body = body[index];
    given = given[index];
  }
  return place;
}

/** Pulumi's per-property diff: the arguments that changed in code, and those whose value `up` restores on the server. */
export function changedProperties(olds: Tree, inputs: Inputs, differences: Difference[]): Map<string, PropertyDiff> {
  const changed = new Map<string, PropertyDiff>();
  const add = (place: string, kind: ProviderMessages.PropertyDiff.Kind): unknown =>
    changed.set(place, new PropertyDiff().setKind(kind).setInputdiff(true));
  const [before, after] = [opened(olds).plain, opened(inputs.marked).plain];
  for (const name of Object.keys({ ...before, ...after })) {
    if (name === changedOnServer || isDeepStrictEqual(before[name], after[name])) continue;
    add(name, before[name] === undefined ? ADD : after[name] === undefined ? DELETE : UPDATE);
  }
  if (inputs.isPacked || !inputs.request.spec) return changed;

  // A property that is listed whole cannot be listed in part as well.
  const places = differences.map((it) => placeAmongArguments(it, inputs)).filter(Boolean);
  const isWithin = (place: string, other: string): boolean =>
    place.startsWith(other) && /^([.[]|$)/.test(place.slice(other.length));
  for (const place of places.toSorted((a, b) => a.length - b.length)) {
    if (![...changed.keys()].some((other) => isWithin(place, other))) add(place, UPDATE);
  }
  return changed;
}
