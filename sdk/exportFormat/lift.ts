import { oldGrid, oldWidgets } from "../catalog/widgets";
import { wordOf } from "../declare/codes";
import { fromLegacyEscaping } from "../expression";
import { mapScalars } from "../core/shape";
import { entries, isTree, omit, textOf, type Tree } from "../core/tree";
import { atLeast } from "../core/version";
import { nthReference } from "./convert/dashboards";
import { unlessRefused } from "../core/refusal";
import { argumentFormat, defaultsByKind } from "./defaults";
import { eachEntity, type EntityKind } from "./entities";
import { entryShape } from "./shape";

function escape(entity: Tree, field: string, inMacros = false): void {
  const text = entity[field];
  if (typeof text === "string") entity[field] = unlessRefused(() => fromLegacyEscaping(text, { inMacros })) ?? text;
}

function collectorFrom6(collector: Tree): void {
  if (collector.type !== "HTTP_AGENT" && collector.type !== "SCRIPT") delete collector.timeout;
  if (collector.type === "CALCULATED") escape(collector, "params");
}

function triggerFrom6(trigger: Tree): void {
  escape(trigger, "expression");
  escape(trigger, "recovery_expression");
  escape(trigger, "event_name", true);
}

const field = (type: string, name: string, value: Tree[string]): Tree => ({ type, name, value });

function asItemHistory(fields: Tree[], items: Tree[]): Tree[] {
  const isHtml = fields.some(({ name, value }) => name === "show_as_html" && value === "1");
  const shown = fields.filter(({ name }) => name === "itemids");
  const columns = shown.flatMap(({ value }, index) => {
    const key = isTree(value) ? value.key : "";
    const item = items.find((it) => it.key === key);
    const isText = ["CHAR", "LOG", "TEXT"].includes(textOf(item?.value_type));
    return [
      field("STRING", `columns.${index}.name`, item?.name ?? key),
      field("ITEM", `columns.${index}.itemid`, value),
      ...(isText ? [field("INTEGER", `columns.${index}.monospace_font`, "1")] : []),
      ...(isHtml ? [field("INTEGER", `columns.${index}.display`, "4")] : []),
    ];
  });
  const others = fields
    .filter(({ name }) => name !== "itemids" && name !== "show_as_html")
    .map((it) => (it.name === "style" ? { ...it, name: "layout" } : it));
  return [...columns, ...others, field("INTEGER", "show_timestamp", "1")];
}

function dashboardFrom6(dashboard: Tree, items: Tree[]): void {
  let references = 0;
  for (const widget of entries(dashboard.pages).flatMap(({ widgets }) => entries(widgets))) {
    widget.type = wordOf(oldWidgets, widget.type) ?? widget.type;
    widget.x = String(Number(widget.x ?? 0) * oldGrid.scale);
    widget.width = String(Number(widget.width ?? 1) * oldGrid.scale);
    let fields = entries(widget.fields);
    for (const [name, alike] of Map.groupBy(fields, (it) => textOf(it.name))) {
      const isList = name === "show" || name === "itemid" || name === "graphid";
      const moved = name.replace(/^([a-z]+)\.([a-z_]+)\.(\d+)/, "$1.$3.$2");
      for (const [index, it] of alike.entries()) it.name = isList ? `${name}.${index}` : moved;
    }
    if (widget.type === "plaintext") {
      widget.type = "itemhistory";
      fields = asItemHistory(fields, items);
    }
    if (["graph", "graphprototype", "itemhistory"].includes(textOf(widget.type))) {
      fields.push(field("STRING", "reference", nthReference(references++)));
    }
    widget.fields = fields;
  }
}

/** Zabbix 7.2 counts the data sources of a column from 0. */
function widgetFrom70({ type, fields }: Tree): void {
  for (const it of type === "tophosts" ? entries(fields) : []) {
    if (/^columns\.\d+\.history$/.test(textOf(it.name))) it.value = String(Number(it.value) - 1);
  }
}

const before70: Partial<Record<EntityKind, (entity: Tree, body: Tree) => void>> = {
  host(host) {
    if (host.proxy) host.monitored_by = "PROXY";
  },
  item: collectorFrom6,
  rule(rule) {
    collectorFrom6(rule);
    if (!/^0+[smhdw]?$/.test(textOf(rule.lifetime))) return;
    Object.assign(rule, { lifetime_type: "DELETE_IMMEDIATELY", enabled_lifetime_type: "DISABLE_IMMEDIATELY" });
  },
  step(step) {
    if (step.type === "CHECK_NOT_SUPPORTED") step.parameters = ["-1"];
  },
  trigger: triggerFrom6,
  triggerReference: triggerFrom6,
  dashboard: (dashboard, body) => dashboardFrom6(dashboard, entries(body.items)),
};

/** A template's or a host's body in any format from 5.4 on, as the format of the arguments says the same. */
export function lifted(given: Tree): Tree {
  const from = textOf(given.format);
  const body = JSON.parse(JSON.stringify(given)) as Tree;
  const [older, newer] = [defaultsByKind(from), defaultsByKind(argumentFormat)];
  eachEntity(body, "template" in body ? "template" : "host", (entity, kind) => {
    for (const [name, fallback] of Object.entries(older[kind] ?? {})) {
      if (fallback !== newer[kind]?.[name]) entity[name] ??= fallback;
    }
    if (kind === "widget" && !atLeast(from, "7.2")) widgetFrom70(entity);
    if (!atLeast(from, "7.0")) before70[kind]?.(entity, body);
  });
  body.format = argumentFormat;
  const said = mapScalars(omit(body, "format"), entryShape(body), (value, { fallback }) =>
    value === fallback ? undefined : value,
  );
  return { format: argumentFormat, ...(said as Tree) };
}
