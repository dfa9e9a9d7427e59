import { z } from "zod";
import type { Fields } from "../../../core/input";
import type { Tree } from "../../../core/tree";
import { pieChart, svgGraph } from "./charts";
import { classicGraph, graphPrototype, simpleGraph, simpleGraphPrototype } from "./classicGraphs";
import { frame, table, type WidgetTable } from "./frame";
import { itemHistory, problems } from "./tables";
import { gauge, honeycomb, itemValue } from "./values";

const generic = table({
  id: "",
  size: [24, 5],
  options: z.strictObject({
    type: z.literal("GENERIC"),
    /** Zabbix's name for the type of widget, such as `clock` or `tophosts`, or a module's id. */
    id: z.string().min(1),
    ...frame,
  }),
});

const all = [
  classicGraph,
  simpleGraph,
  graphPrototype,
  simpleGraphPrototype,
  svgGraph,
  pieChart,
  itemValue,
  gauge,
  honeycomb,
  itemHistory,
  problems,
  generic,
] as const;

type Table = (typeof all)[number];

/** A widget as a program writes it. */
export type WidgetArgs = z.input<Table["options"]>;

const variants = all.map(({ options }) => options) as [Table["options"]];

// A named list keeps the declarations of everything that holds widgets small.
export interface WidgetList extends z.ZodOptional<z.ZodType<Tree[], WidgetArgs[]>> {}

export const widgetList = z.array(z.discriminatedUnion("type", variants)).optional() as unknown as WidgetList;

/** The tables by their `type`. */
export const widgetTables = new Map<string, WidgetTable>(all.map((it) => [it.options.shape.type.value, it]));

type Factory<Type extends WidgetArgs["type"]> = (
  options: Fields<Omit<Extract<WidgetArgs, { type: Type }>, "type">>,
) => Fields<WidgetArgs>;

function factory<Type extends WidgetArgs["type"]>(type: Type): Factory<Type> {
  return (options) => ({ type, ...(options as object) }) as Fields<WidgetArgs>;
}

/** The widgets of a dashboard. */
export const widget = {
  /** A graph that the template or the host defines. */
  graph: factory("GRAPH"),
  /** The plain graph of one item. */
  simpleGraph: factory("SIMPLE_GRAPH"),
  /** The graphs discovered from a graph prototype. */
  graphPrototype: factory("GRAPH_PROTOTYPE"),
  /** A plain graph for each item discovered from an item prototype. */
  simpleGraphPrototype: factory("SIMPLE_GRAPH_PROTOTYPE"),
  /** A vector graph of single items, or of items found by name. */
  svgGraph: factory("SVG_GRAPH"),
  /** A pie or doughnut chart. */
  pieChart: factory("PIE_CHART"),
  /** One item's value, in large type. */
  itemValue: factory("ITEM_VALUE"),
  /** One item's value on a dial. */
  gauge: factory("GAUGE"),
  /** A coloured cell for each item found by name. */
  honeycomb: factory("HONEYCOMB"),
  /** A table of the latest values of items. */
  itemHistory: factory("ITEM_HISTORY"),
  /** A list of problems. */
  problems: factory("PROBLEMS"),
  /** Any widget, with its `fields` as Zabbix stores them. */
  generic: factory("GENERIC"),
};
