import { fieldsOf, reflect, type Reflected } from "../../sdk/declare/reflect";
import { pick, type FieldOf, type Tree } from "../../sdk/core/tree";
import { diff } from "../diff/diff";
import type { Change, Kind, Zabbix } from "./kind";

/** For a field, the others that Zabbix demands beside it, or would reset if it came alone. */
export type Companions<Body> = { [Field in FieldOf<Body>]?: FieldOf<Body>[] };

/** Fields of which none is sent without the others. */
export function together<const Field extends string>(...fields: Field[]): Record<Field, Field[]> {
  return Object.fromEntries(fields.map((field) => [field, fields])) as Record<Field, Field[]>;
}

/** The fields whose mark `only` names this one. */
export const dependentsOf = (field: string, fields: Record<string, Reflected>): string[] =>
  Object.keys(fields).filter((other) => Object.keys(fields[other]!.meta.only ?? {}).includes(field));

/**
 * The part of a spec's body that a write sends. For a new object that is all of it. An update has the fields that differ
 * from the live object, their companions, and the fields whose mark `only` depends on one of those.
 */
export function fieldsToSend<Body extends Tree>(
  kind: Pick<Kind<Body>, "declaration" | "view" | "expected">,
  { spec, live, memo, previous }: Change<Body>,
  companions: Companions<Body>,
  zabbix: Zabbix,
): Partial<Body> {
  const { body } = spec;
  if (!live) return body;
  const { args, shape } = kind.declaration;
  const present = kind.view?.({ spec, live, memo }) ?? live.body;
  const differences = diff(present, kind.expected?.(spec, zabbix, live) ?? body, shape);
  const differing = new Set(differences.map(({ path }) => path[0]!.field));
  const hasChanged = (field: string): boolean =>
    shape(body).field(field, body).secrecy === "writeOnly"
      ? previous?.body[field] !== body[field]
      : differing.has(field);

  const fields = fieldsOf(reflect(args), body);
  const sent = new Set<FieldOf<Body>>(Object.keys(body).filter(hasChanged));
  // A set's iteration also visits what is added on the way.
  for (const field of sent) {
    for (const companion of companions[field] ?? []) sent.add(companion);
    for (const dependent of dependentsOf(field, fields)) sent.add(dependent);
  }
  return pick(body, ...sent);
}
