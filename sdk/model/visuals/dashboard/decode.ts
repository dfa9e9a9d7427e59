import { isDeepStrictEqual } from "node:util";
import { broadcasters } from "../../../catalog/widgets";
import { wordOf } from "../../../declare/codes";
import { camelCase } from "../../../core/text";
import { entries, isTree, omit, textOf, type Tree, type Value } from "../../../core/tree";
import { reflect, type Reflected } from "../../../declare/reflect";
import { fieldName, linkOf, widgetFields, type WidgetField } from "./encode";
import { frame, type WidgetTable } from "./frame";
import { layOut } from "./layout";
import { nthReference } from "../../../exportFormat/convert/dashboards";
import { fieldsIn, idOf, placementOf } from "./pages";
import { isTarget, kindOf, optionOf, targets, type TargetType } from "./targets";
import { widgetTables } from "./widgets";

interface Reading {
  /** The fields that no option has accounted for yet. */
  unread: Map<string, WidgetField>;
  host?: string;
  /** The references of the dashboard's widgets. */
  references: Set<string>;
}

const present = (tree: Tree): Tree => Object.fromEntries(Object.entries(tree).filter(([, it]) => it !== undefined));

const numberOf = (value: Value | undefined): number | undefined => (value === undefined ? undefined : Number(value));

function targetOf(type: TargetType, value: Tree, host?: string): Value {
  return kindOf(type) || value.host === host ? textOf(value[targets[type].by]) : value;
}

function readLink(name: string, type: TargetType, { unread, references }: Reading): Value | undefined {
  const link = linkOf(name, type);
  const value = textOf(unread.get(link.name)?.value);
  const widget = value.slice(0, -link.suffix.length);
  if (kindOf(type) || !value.endsWith(link.suffix) || !references.has(widget)) return undefined;
  unread.delete(link.name);
  return { widget };
}

function readField(schema: Reflected, name: string, reading: Reading): Value | undefined {
  const { codes, stored } = schema.meta;
  const { type = "STRING", implies, unwritten, always } = stored!;
  const field =
    reading.unread.get(name) ?? (implies && unwritten !== undefined ? { type, value: unwritten } : undefined);
  if (!field) return isTarget(type) ? readLink(name, type, reading) : undefined;
  if (field.type !== type) return undefined;
  const word = codes && wordOf(codes, field.value);
  if (codes && !word) return undefined;
  reading.unread.delete(name);
  if (field.value === always) return undefined;
  if (isTarget(type)) return targetOf(type, field.value as Tree, reading.host);
  if (word) return "YES" in codes ? word === "YES" : word;
  return type === "INTEGER" ? Number(field.value) : field.value;
}

function readList(entry: Reflected, positions: number[], reading: Reading): Value[] | undefined {
  const list: Value[] = [];
  for (;;) {
    const next = read(entry, [...positions, list.length], reading);
    if (next === undefined) break;
    const isBareItem = isTree(next) && Object.keys(next).join() === "item";
    list.push(isBareItem ? next.item! : next);
  }
  return list.length > 0 ? list : undefined;
}

function read(schema: Reflected, positions: number[], reading: Reading): Value | undefined {
  const { field, implies = {} } = schema.meta.stored ?? {};
  const implied = Object.entries(implies).map(([name, value]) => ({ name: fieldName(name, positions), value }));
  if (implied.some(({ name, value }) => reading.unread.get(name)?.value !== value)) return undefined;
  let value: Value | undefined;
  if (field) value = readField(schema, fieldName(field, positions), reading);
  else if (schema.entry) value = readList(schema.entry, positions, reading);
  else {
    const parts = Object.entries(schema.variants[0] ?? {}).map(([name, part]) => [
      name,
      read(part, positions, reading),
    ]);
    const found = present(Object.fromEntries(parts));
    value = Object.keys(found).length > 0 ? found : undefined;
  }
  if (value !== undefined) for (const { name } of implied) reading.unread.delete(name);
  return value;
}

function genericValue({ type, value }: WidgetField, host?: string): Value {
  if (isTarget(type)) return { [optionOf(type)]: targetOf(type, value as Tree, host) };
  return type === "INTEGER" ? Number(value) : value;
}

const byName = (fields: WidgetField[]): Map<string, WidgetField> => new Map(fields.map((it) => [it.name, it]));

/** The options with which `table` stores exactly these fields, if it can. */
function optionsFor(
  table: WidgetTable,
  id: string,
  fields: WidgetField[],
  around: Omit<Reading, "unread">,
): Tree | undefined {
  const { host } = around;
  const unread = byName(fields.filter(({ name }) => !table.constants?.[name]));
  const typed = (read(reflect(table.options), [], { ...around, unread }) ?? {}) as Tree;
  const rest = [...unread.values()].map((field) => [field.name, genericValue(field, host)]);
  const options = present({
    type: table.options.shape.type.value,
    id: table.id ? undefined : id,
    ...(table.spellOut?.(typed) ?? typed),
    fields: rest.length > 0 ? Object.fromEntries(rest) : undefined,
  });
  const parsed = table.options.safeParse(options);
  if (!parsed.success) return undefined;
  const problems: string[] = [];
  const complain = (problem: string): void => void problems.push(problem);
  const written = widgetFields(table, parsed.data as Tree, { host, referenceOf: (it) => it, complain });
  const same = written.length === fields.length && isDeepStrictEqual(byName(written), byName(fields));
  return problems.length === 0 && same ? options : undefined;
}

/** Keys that this package does not know survive as `raw`. */
function rawOf(entry: Tree, ...known: string[]): Tree | undefined {
  const rest = omit(entry, ...known);
  return Object.keys(rest).length > 0 ? rest : undefined;
}

function widgetArgs(entry: Tree, around: Omit<Reading, "unread">): Tree {
  const id = textOf(entry.type);
  const stored = entries(entry.fields).map(
    ({ type, name, value }) => ({ type, name, value: value ?? "" }) as WidgetField,
  );
  const fields = stored.filter(({ name }) => name !== "reference");
  const candidates = [...widgetTables.values()].filter((table) => table.id === id || !table.id);
  const options = candidates.map((table) => optionsFor(table, id, fields, around)).find(Boolean);
  const known = [...Object.keys(frame), "type", "hide_header"].filter((key) => options || key !== "fields");
  const { type, ...own } = options ?? { type: "GENERIC", id };
  const [width, height] = widgetTables.get(textOf(type))!.size;
  const size = { width: Number(entry.width ?? 1), height: Number(entry.height ?? 2) };
  return present({
    type,
    name: textOf(entry.name) || undefined,
    x: Number(entry.x ?? 0),
    y: Number(entry.y ?? 0),
    width: size.width === width ? undefined : size.width,
    height: size.height === height ? undefined : size.height,
    hideHeader: entry.hide_header === "YES" || undefined,
    reference: options && byName(stored).get("reference")?.value,
    ...own,
    raw: rawOf(entry, ...known),
  });
}

/** Leaves out the positions when the widgets would flow into them anyway. */
function flowing(widgets: Tree[]): Tree[] {
  const free = widgets.map((widget) => omit(widget, "x", "y"));
  const { boxes, problems } = layOut(free.map(placementOf));
  const same = boxes.every(({ x, y }, index) => x === widgets[index]!.x && y === widgets[index]!.y);
  return same && problems.length === 0 ? free : widgets;
}

/** Leaves out the references that would be derived, and says so where a widget has none. */
function trimReferences(widgets: Tree[]): void {
  const text = JSON.stringify(widgets);
  for (const [position, widget] of widgets.filter((it) => broadcasters.has(idOf(it))).entries()) {
    const derived = nthReference(position);
    const isMentionedOnce = text.split(derived).length === 2;
    if (widget.reference === derived && isMentionedOnce) delete widget.reference;
    else widget.reference ??= "";
  }
}

/**
 * The arguments that compile to a dashboard's entry of a 7.0 or later export. `host` is its template, unless it is
 * global. A widget is typed where that stores the same fields, and generic otherwise.
 */
export function dashboardArgs(entry: Tree, host?: string): Tree {
  const references = new Set(fieldsIn(entry).flatMap(({ name, value }) => (name === "reference" ? textOf(value) : [])));
  const pages = entries(entry.pages).map((page) => {
    const widgets = flowing(entries(page.widgets).map((widget) => widgetArgs(widget, { host, references })));
    return present({
      name: textOf(page.name) || undefined,
      displayPeriod: numberOf(page.display_period) || undefined,
      widgets: widgets.length > 0 ? widgets : undefined,
      raw: rawOf(page, "name", "display_period", "widgets"),
    });
  });
  trimReferences(pages.flatMap(({ widgets }) => entries(widgets)));
  const isPlain = pages.length < 2 && !rawOf(pages[0] ?? {}, "widgets");
  return present({
    name: entry.name,
    uuid: entry.uuid,
    displayPeriod: numberOf(entry.display_period),
    autoStart: entry.auto_start === "NO" ? false : undefined,
    ...(isPlain ? pages[0] : { pages }),
    raw: rawOf(entry, "name", "uuid", "display_period", "auto_start", "pages"),
  });
}

/** The member of `widget` that makes a widget of this `type`. */
export const widgetFactory = (type: string): string => camelCase(type.toLowerCase());
