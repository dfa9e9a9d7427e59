import { oldGrid, widgetsSince } from "../../../sdk/catalog/widgets";
import * as older from "../../../sdk/exportFormat/convert/dashboards";
import type { Place } from "../../../sdk/exportFormat/convert/step";
import { refuseIfAny } from "../../../sdk/core/refusal";
import type { Spec } from "../../../sdk/core/spec";
import { quote } from "../../../sdk/core/text";
import { entries, textOf, type Tree } from "../../../sdk/core/tree";
import { atLeast, needsVersion, type Version } from "../../../sdk/core/version";

/** The options of typed widgets that Zabbix 6.0 lacks. */
const newFields: Record<string, RegExp> = {
  svggraph:
    /^(ds\.\d+\.(itemids|stacked|approximation|data_set_label)|simple_triggers|working_time|percentile_|legend_(?!lines$))/,
  problems: /^(show_symptoms|acknowledged_by_me|highlight_row|acknowledgement_status)$/,
};

/** The widgets that templates have always had, whose conversion is that of the export format. */
const convertible = ["clock", "graph", "graphprototype", "item", "itemhistory"];

function renameFields(widget: Tree, place: Place): void {
  const type = textOf(widget.type);
  const fields = entries(widget.fields).filter(({ name }) => name !== "reference" || ["map", "navtree"].includes(type));
  if (type === "svggraph" && fields.some(({ name }) => name === "time_period.from")) {
    fields.push({ type: "INTEGER", name: "graph_time", value: "1" });
  }
  for (const field of fields) {
    if (field.name === "acknowledgement_status" && field.value !== "2") field.name = "unacknowledged";
    const name = textOf(field.name);
    if (name.endsWith("._reference") || (Object.hasOwn(newFields, type) && newFields[type]!.test(name))) {
      place.refuse(`field ${quote(name)}`);
    }
    field.name = name
      .replace(/^time_period\./, "time_")
      .replace(/^(\w+ids?|severities|show)\.\d+$/, "$1")
      .replace(/^columns\.(\d+)\.thresholds\.(\d+)\.(\w+)$/, "columnsthresholds.$3.$1.$2")
      .replace(/^([a-z]+)\.(\d+)\.([a-z_]+)/, "$1.$3.$2");
  }
  widget.fields = fields;
}

function convertWidget(widget: Tree, version: Version, placeIn: (since: Version) => Place): void {
  if (!convertible.includes(textOf(widget.type))) return renameFields(widget, placeIn("7.0"));
  older.widgetBefore70(widget, placeIn("7.0"));
  const { type } = widget;
  if (!atLeast(version, "6.4")) older.widgetBefore64(widget, placeIn("6.4"));
  if (!atLeast(version, "6.2")) older.widgetBefore62(widget, placeIn("6.2"));
  // Only export files had other names for the types.
  widget.type = type;
}

/** How many of a program's columns make one of this server's. */
export const columnsPerCell = (version: Version): number => (atLeast(version, "7.0") ? 1 : oldGrid.scale);

/** A dashboard's pages with the fields that this server knows, and on its grid, though still counted in 72 columns. */
export function pagesFor({ body, options }: Spec<{ pages: Tree[] }>, version: Version): Tree[] {
  const pages = JSON.parse(JSON.stringify(body.pages)) as Tree[];
  const problems: string[] = [];
  const placeOf = (label: string, usual: Version): Place => ({
    kind: "widget",
    parents: [],
    refuse: (what, since = usual) => void problems.push(needsVersion(label + what, since, version)),
  });
  for (const page of pages) {
    for (const widget of entries(page.widgets)) {
      const type = textOf(widget.type);
      const placeIn = (since: Version): Place => placeOf(`widget ${quote(textOf(widget.name) || type)}: `, since);
      const since = widgetsSince.get(type);
      if (since && !atLeast(version, since)) placeIn(since).refuse(`type ${type}`);
      // A file's fields are those of its format. A program's generic fields are meant for the server as they are.
      if (options?.format && !atLeast(version, "7.2")) older.widgetBefore72(widget, placeIn("7.2"));
      if (!atLeast(version, "7.0")) convertWidget(widget, version, placeIn);
    }
    if (atLeast(version, "7.0")) continue;
    older.coarsenGrid(page, placeOf("", "7.0"));
    for (const widget of entries(page.widgets)) {
      for (const side of ["x", "width"]) widget[side] = `${Number(widget[side] ?? 0) * columnsPerCell(version)}`;
    }
  }
  refuseIfAny(problems);
  return pages;
}
