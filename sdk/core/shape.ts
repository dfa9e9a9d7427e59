import { isTree, type Tree, type Value } from "./tree";

/** What must be known about one place in a tree to compare it and to keep it secret. A list shares its entries' shape. */
export interface Shape {
  /** The shape of a field of `entry`, an object that stands at this place. */
  field(name: string, entry: Tree): Shape;
  /** For a list whose order means nothing: what names an entry. */
  key?(entry: Value): string;
  /** What Zabbix knows an entry by before its key, and the key that an entry says it had. */
  uuid?(entry: Tree): string;
  formerKey?(entry: Tree): string;
  /** What one entry of the list is called in a report. */
  noun?: string;
  /** Deleting an entry of the list deletes collected history. */
  history?: boolean;
  /** What a report shows for the value, when that would not tell a reader much. */
  shown?: string;
  /** The value that an absent field has. */
  fallback?: Value;
  /** A `secret` can be read back from Zabbix; a `writeOnly` value cannot; what is `likely` secret, only reports hide. */
  secrecy?: "secret" | "writeOnly" | "likely";
  /** Two spellings of one number are the same. */
  numeric?: boolean;
  /** An instruction to the provider, not a part of the object: never compared. */
  ignored?: boolean;
}

export const plainShape: Shape = { field: () => plainShape };

/** A copy with every scalar replaced by what `visit` returns for it. */
export function mapScalars(
  value: Value,
  shape: Shape,
  visit: (scalar: string | number | boolean, shape: Shape) => Value | undefined,
): Value | undefined {
  if (Array.isArray(value)) {
    return value.map((entry) => mapScalars(entry, shape, visit)).filter((entry) => entry !== undefined);
  }
  if (!isTree(value)) return visit(value, shape);
  const copy: Tree = {};
  for (const [name, field] of Object.entries(value)) {
    const mapped = field === undefined ? undefined : mapScalars(field, shape.field(name, value), visit);
    if (mapped !== undefined) copy[name] = mapped;
  }
  return copy;
}
