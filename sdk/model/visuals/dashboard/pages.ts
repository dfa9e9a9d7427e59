import { z } from "zod";
import { broadcasters } from "../../../catalog/widgets";
import { nthReference } from "../../../exportFormat/convert/dashboards";
import { refuseIfAny } from "../../../core/refusal";
import { quote, suggestion } from "../../../core/text";
import { entries, textOf, type Tree } from "../../../core/tree";
import { yesNo } from "../../../declare/fields";
import { widgetFields, type EncodeContext, type WidgetField } from "./encode";
import { raw, type WidgetTable } from "./frame";
import { layOut, type Placement } from "./layout";
import { widgetList, widgetTables } from "./widgets";

const displayPeriod = z.literal([10, 30, 60, 120, 600, 1800, 3600]).optional();

const page = z.strictObject({
  /** The name on its tab. Default: "Page" and its number. */
  name: z.string().max(255).optional(),
  /** Seconds that a slideshow stays on this page. Default: the dashboard's. */
  displayPeriod,
  /** The widgets, made with `widget`. */
  widgets: widgetList,
  /** Merged into the page's entry in the export format, unchecked. */
  raw,
});

/** The options that template dashboards and global ones share. */
export const content = {
  /** The widgets of a dashboard with one page, made with `widget`. */
  widgets: widgetList,
  /** The pages, instead of `widgets`. */
  pages: z.array(page).min(1).max(50).optional(),
  /** Seconds that a slideshow stays on a page. Default: 30. */
  displayPeriod,
  /** Starts the slideshow when the dashboard is opened. Default: `true`. */
  autoStart: yesNo().optional(),
  /** Merged into the dashboard's entry in the export format, unchecked. */
  raw,
};

const tableOf = (widget: Tree): WidgetTable => widgetTables.get(textOf(widget.type))!;

export const idOf = (widget: Tree): string => textOf(widget.id) || tableOf(widget).id;

function referencesOf(widgets: Tree[]): Map<Tree, string> {
  const given = new Set(widgets.map(({ reference }) => reference));
  const references = new Map(widgets.map((widget) => [widget, textOf(widget.reference)]));
  let spare = widgets.length;
  for (const [position, widget] of widgets.filter((it) => broadcasters.has(idOf(it))).entries()) {
    if (widget.reference !== undefined) continue;
    let reference = nthReference(position);
    while (given.has(reference)) reference = nthReference(spare++);
    references.set(widget, reference);
  }
  return references;
}

function followed(wanted: string, references: Map<Tree, string>, complain: EncodeContext["complain"]): string {
  if ([...references.values()].includes(wanted)) return wanted;
  const sources = [...references].filter(([, reference]) => reference);
  const named = sources.filter(([widget]) => widget.name === wanted);
  const names = sources.map(([widget]) => textOf(widget.name)).filter(Boolean);
  if (named.length === 0) complain(`no widget ${quote(wanted)} has a selection to follow.${suggestion(wanted, names)}`);
  if (named.length > 1) complain(`several widgets are named ${quote(wanted)}. Give one a reference, and follow that.`);
  return named[0]?.[1] ?? "";
}

export function placementOf(widget: Tree, index: number): Placement {
  const [width, height] = tableOf(widget).size;
  const { x, y, ...size } = widget as Partial<Placement>;
  const label = widget.name ? `widget ${quote(textOf(widget.name))}` : `widget ${index + 1} (${idOf(widget)})`;
  return { label, x, y, width: size.width ?? width, height: size.height ?? height };
}

/** An entry as an export has it: scalars as text, nothing empty, and the program's `raw` on top. */
function entryOf(fields: Tree, source: Tree): Tree {
  const filled = Object.entries(fields).filter(([, value]) => (Array.isArray(value) ? value.length > 0 : value));
  const texts = filled.map(([name, value]) => [name, typeof value === "number" ? String(value) : value]);
  return { ...Object.fromEntries(texts), ...(source.raw as Tree | undefined) };
}

const byName = new Intl.Collator("en", { numeric: true }).compare;

/** A dashboard's entry in the export format, starting with `head`. `host` is its template, unless it is global. */
export function compileContent(dashboard: Tree, head: Tree, host?: string): Tree {
  const problems = dashboard.pages && dashboard.widgets ? ["give either widgets or pages, not both."] : [];
  const given = dashboard.pages ? entries(dashboard.pages) : [{ widgets: dashboard.widgets }];
  const references = referencesOf(given.flatMap(({ widgets }) => entries(widgets)));

  const pages = given.map((source: Tree, pageIndex) => {
    const place = given.length > 1 ? `page ${source.name ? quote(textOf(source.name)) : pageIndex + 1}: ` : "";
    const placements = entries(source.widgets).map(placementOf);
    const layout = layOut(placements);
    problems.push(...layout.problems.map((problem) => place + problem));
    const widgets = entries(source.widgets).map((widget, index) => {
      const complain = (problem: string): void => void problems.push(`${place}${placements[index]!.label}: ${problem}`);
      const referenceOf = (wanted: string): string => followed(wanted, references, complain);
      const fields: WidgetField[] = widgetFields(tableOf(widget), widget, { host, referenceOf, complain });
      const reference = references.get(widget);
      if (reference) fields.push({ type: "STRING", name: "reference", value: reference });
      fields.sort((a, b) => byName(a.name, b.name));
      const hidden = widget.hideHeader === "YES" && "YES";
      return entryOf(
        { type: idOf(widget), name: widget.name, ...layout.boxes[index], hide_header: hidden, fields },
        widget,
      );
    });
    return entryOf({ name: source.name, display_period: source.displayPeriod, widgets }, source);
  });

  refuseIfAny(problems);
  const slideshow = { display_period: dashboard.displayPeriod, auto_start: dashboard.autoStart ?? "YES" };
  return entryOf({ ...head, ...slideshow, pages }, dashboard);
}

/** The fields of an export entry's widgets. */
export const fieldsIn = (dashboard: Tree): WidgetField[] =>
  entries(dashboard.pages)
    .flatMap(({ widgets }) => entries(widgets))
    .flatMap(({ fields }) => entries(fields) as WidgetField[]);
