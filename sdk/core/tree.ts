/** A Zabbix object as plain data: what is declared, what is read from the server and what is recorded. */
export interface Tree {
  [field: string]: Value | undefined;
}
export type Value = string | number | boolean | Value[] | Tree;

export function isTree(value: unknown): value is Tree {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The entries of a list of objects; none when the list is absent. */
export function entries(value: Value | undefined): Tree[] {
  return Array.isArray(value) ? value.filter(isTree) : [];
}

/** A scalar as text; empty when it is absent. */
export function textOf(value: Value | undefined): string {
  return value === undefined || typeof value === "object" ? "" : String(value);
}

/** Absent, empty text, an empty list and an empty object all say the same. */
export function isBlank(value: Value | undefined): boolean {
  if (Array.isArray(value)) return value.length === 0;
  return isTree(value) ? Object.values(value).every(isBlank) : value === undefined || value === "";
}

export type FieldOf<Of> = keyof Of & string;

export function omit<Of extends object>(tree: Of, ...fields: FieldOf<Of>[]): Partial<Of> {
  return Object.fromEntries(
    Object.entries(tree).filter(([field]) => !fields.includes(field as FieldOf<Of>)),
  ) as Partial<Of>;
}

export function pick<Of extends object>(tree: Of, ...fields: FieldOf<Of>[]): Partial<Of> {
  return Object.fromEntries(
    Object.entries(tree).filter(([field]) => fields.includes(field as FieldOf<Of>)),
  ) as Partial<Of>;
}
