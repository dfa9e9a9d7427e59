import { oldGrid, oldWidgets } from "../../catalog/widgets";
import { quote } from "../../core/text";
import { entries, textOf, type Tree } from "../../core/tree";
import { defaultsIn } from "../defaults";
import type { Place } from "./step";

const named = (widget: Tree, pattern: RegExp): Tree[] =>
  entries(widget.fields).filter(({ name }) => pattern.test(textOf(name)));

const integer = (name: string, value: string): Tree => ({ type: "INTEGER", name, value });

/** Takes fields out of a widget. With a `place`, one whose value is not among the `harmless` is refused. */
function remove(widget: Tree, pattern: RegExp, place?: Place, ...harmless: string[]): void {
  const found = named(widget, pattern);
  if (found.length === 0) return;
  for (const { name, value } of found) {
    if (typeof value === "object" || !["", ...harmless].includes(textOf(value))) {
      place?.refuse(`field ${quote(textOf(name).replace(/(thresholds|highlights|time_period)\..*/, "$1"))}`);
    }
  }
  widget.fields = entries(widget.fields).filter((field) => !found.includes(field));
}

function rename(widget: Tree, pattern: RegExp, replacement: string): void {
  for (const field of entries(widget.fields)) field.name = textOf(field.name).replace(pattern, replacement);
}

const sparkline = { shown: "5", display: "6" };

export function widgetBefore72(widget: Tree, place: Place): void {
  const [shown, display] = [named(widget, /^show\.\d+$/), named(widget, /^columns\.\d+\.display$/)];
  if (widget.type === "item" && shown.some(({ value }) => value === sparkline.shown)) place.refuse("a sparkline");
  if (widget.type === "tophosts" && display.some(({ value }) => value === sparkline.display))
    place.refuse("a sparkline");
  // Zabbix saves the settings of a sparkline that is not shown, too.
  remove(widget, /(^|\.)sparkline\./);
  if (widget.type !== "tophosts") return;
  for (const field of named(widget, /^columns\.\d+\.history$/)) field.value = `${Number(field.value) + 1}`;
  for (const { name } of named(widget, /^columns\.\d+\.item$/)) {
    for (const [option, value] of Object.entries({ display: "1", history: "1", aggregate_function: "0" })) {
      const field = integer(textOf(name).replace(/item$/, option), value);
      const fields = entries(widget.fields);
      if (!fields.some((other) => other.name === field.name)) widget.fields = [...fields, field];
    }
  }
}

export function widgetBefore70(widget: Tree, place: Place): void {
  if (widget.type === "itemhistory") asPlainText(widget, place);
  if (!Object.hasOwn(oldWidgets, textOf(widget.type))) return place.refuse(`type ${textOf(widget.type)}`);
  remove(widget, /^reference$/);
  remove(widget, /^time_period\.|\._reference$/, place, "DASHBOARD._timeperiod");
  remove(widget, /^(aggregate_function|history)$/, place, "0");
  rename(widget, /^([a-z_]+)\.\d+$/, "$1");
  rename(widget, /^([a-z]+)\.(\d+)\.([a-z_]+)/, "$1.$3.$2");
  // The form of an older version hides these settings without its switch.
  const isPlain = named(widget, /^(?!(itemid|show|rf_rate)$)/).length === 0;
  if (widget.type === "item" && !isPlain && named(widget, /^adv_conf$/).length === 0) {
    widget.fields = [...entries(widget.fields), integer("adv_conf", "1")];
  }
}

/** Plain text always shows timestamps, in a fixed font, under the items' own names. */
function asPlainText(widget: Tree, place: Place): void {
  const items = named(widget, /^columns\.\d+\.itemid$/);
  const asHtml = named(widget, /^columns\.\d+\.display$/).filter(({ value }) => value === "4");
  const allHtml = asHtml.length > 0 && asHtml.length === items.length;
  widget.type = "plaintext";
  remove(widget, /^(show_timestamp|show_column_header|columns\.\d+\.(name|monospace_font))$/);
  rename(widget, /^columns\.\d+\.itemid$/, "itemids");
  rename(widget, /^layout$/, "style");
  remove(widget, /^columns\.\d+\.display$/, place, allHtml ? "4" : "1");
  remove(widget, /^(sortorder$|columns\.)/, place, "0");
  if (allHtml) widget.fields = [...entries(widget.fields), integer("show_as_html", "1")];
}

export function widgetBefore64(widget: Tree, place: Place): void {
  remove(widget, /^thresholds\./, place);
  widget.type = oldWidgets[textOf(widget.type)] ?? widget.type;
}

export function widgetBefore62(widget: Tree, place: Place): void {
  if (widget.type !== oldWidgets.clock) return;
  remove(widget, /^clock_type$/, place, "0");
  // The other settings are those of a digital clock.
  remove(widget, /^(?!(time_type|itemid|rf_rate)$)/);
}

type Box = Record<"x" | "y" | "width" | "height", number>;

const overlap = (a: Box, b: Box): boolean =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/** Moves a box down until none of the others is in its way. */
function pushDown(box: Box, others: Box[]): void {
  const obstacle = others.find((other) => overlap(other, box));
  if (!obstacle) return;
  box.y = obstacle.y + obstacle.height;
  pushDown(box, others);
}

/** From 72 columns to 24. Edges are rounded, so neighbours stay neighbours; a widget that must grow pushes others down. */
export function coarsenGrid(page: Tree, place: Place): void {
  const fallback = defaultsIn("7.0").widget;
  const boxes = entries(page.widgets).map((widget) => {
    const size = (side: keyof Box): number => Number(widget[side] ?? fallback[side]);
    const x = Math.min(Math.round(size("x") / oldGrid.scale), oldGrid.columns - 1);
    const width = Math.max(Math.round((size("x") + size("width")) / oldGrid.scale) - x, 1);
    return { widget, x, y: size("y"), width, height: Math.max(size("height"), oldGrid.leastHeight) };
  });
  const placed: Box[] = [];
  for (const { widget, ...box } of boxes.toSorted((a, b) => a.y - b.y || a.x - b.x)) {
    if (Object.values(box).some(Number.isNaN)) continue;
    pushDown(box, placed);
    placed.push(box);
    if (box.height > oldGrid.greatestHeight || box.y + box.height > oldGrid.rows) {
      place.refuse(`the height of widget ${quote(textOf(widget.name || widget.type))}`);
    }
    for (const [side, value] of Object.entries(box)) if (side in widget || value !== 0) widget[side] = `${value}`;
  }
}

/** `AAAAA`, `AAAAB` and so on, as Zabbix numbers the widgets of a dashboard that it converts. */
export const nthReference = (position: number): string =>
  [...position.toString(26).padStart(5, "0")].map((digit) => String.fromCharCode(65 + parseInt(digit, 26))).join("");
