import { quote } from "../../../core/text";
import { isTree, textOf, type Tree, type Value } from "../../../core/tree";
import { reflect, type Reflected } from "../../../declare/reflect";
import type { WidgetTable } from "./frame";
import { isTarget, kindOf, optionOf, targets, type FieldType, type TargetType } from "./targets";

/** One field of a widget, in the export format. */
export type WidgetField = { type: FieldType; name: string; value: string | Tree };

export interface EncodeContext {
  /** The template that the dashboard belongs to; none for a global one. */
  host?: string;
  /** The `reference` of the widget that a program names. */
  referenceOf(widget: string): string;
  complain(problem: string): void;
}

export function fieldName(pattern: string, positions: number[]): string {
  let next = 0;
  return pattern.replaceAll("#", () => String(positions[next++]));
}

/** The field that makes a widget follow another in place of `name`, and the end of its value. */
export function linkOf(name: string, type: TargetType): { name: string; suffix: string } {
  return { name: `${name.replace(/^(\w+id)\.0$/, "$1")}._reference`, suffix: `._${optionOf(type).toLowerCase()}id` };
}

function fieldOf(type: FieldType, name: string, value: Value, around: EncodeContext): WidgetField {
  if (!isTarget(type)) return { type, name, value: textOf(value) };
  const { by } = targets[type];
  const given = isTree(value) ? value : { [by]: value };
  if (given.widget) {
    const link = linkOf(name, type);
    return { type: "STRING", name: link.name, value: around.referenceOf(textOf(given.widget)) + link.suffix };
  }
  const named = quote(textOf(given[by]));
  if (type === "HOST_GROUP" && around.host) around.complain(`only a global dashboard can name host group ${named}.`);
  if (kindOf(type)) return { type, name, value: given };
  const host = given.host ?? around.host;
  if (!host) around.complain(`${named} needs its host on a global dashboard. Write { host, ${by} }.`);
  return { type, name, value: { host, [by]: given[by] } };
}

const integers = (fields: Record<string, string> = {}, positions: number[] = []): WidgetField[] =>
  Object.entries(fields).map(([name, value]) => ({ type: "INTEGER", name: fieldName(name, positions), value }));

function encode(
  schema: Reflected,
  value: Value | undefined,
  positions: number[],
  around: EncodeContext,
): WidgetField[] {
  const { field, type, implies, unwritten, always } = schema.meta.stored ?? {};
  const implied = value === undefined ? [] : integers(implies, positions);
  if (field && type) {
    const written = value === undefined ? always : (schema.meta.codes?.[textOf(value)] ?? value);
    if (written === undefined || textOf(written) === unwritten) return implied;
    return [...implied, fieldOf(type, fieldName(field, positions), written, around)];
  }
  if (Array.isArray(value)) {
    return [
      ...implied,
      ...value.flatMap((entry, index) => encode(schema.entry!, entry, [...positions, index], around)),
    ];
  }
  if (!isTree(value)) return [];
  return Object.entries(schema.variants[0] ?? {}).flatMap(([name, part]) =>
    encode(part, value[name], positions, around),
  );
}

function genericField(name: string, value: Value, around: EncodeContext): WidgetField {
  if (!isTree(value)) return fieldOf(typeof value === "number" ? "INTEGER" : "STRING", name, value, around);
  const type = (Object.keys(targets) as TargetType[]).find((target) => value[optionOf(target)] !== undefined)!;
  return fieldOf(type, name, value[optionOf(type)]!, around);
}

/** The fields that store a widget's options, less its `reference`. */
export function widgetFields(table: WidgetTable, options: Tree, around: EncodeContext): WidgetField[] {
  table.problems?.(options, { global: !around.host }).forEach(around.complain);
  const typed = encode(reflect(table.options), table.complete?.(options) ?? options, [], around);
  const more = Object.entries(isTree(options.fields) ? options.fields : {}).flatMap(([name, value]) =>
    value === undefined ? [] : genericField(name, value, around),
  );
  const fields = [...integers(table.constants), ...typed];
  for (const { name } of more) {
    if (name === "reference" || fields.some((field) => field.name === name)) {
      around.complain(`fields has ${quote(name)}, which an option of the widget sets. Use the option.`);
    }
  }
  return [...fields, ...more];
}
