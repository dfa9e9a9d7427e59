import { z } from "zod";
import { grid } from "../../../catalog/widgets";
import { frame, table } from "./frame";
import { flag, graph, integer, item, timePeriod } from "./options";

const drawing = {
  ...frame,
  /** Shows the legend. Default: `true`. */
  showLegend: flag("show_legend"),
  /** The period shown. Default: the dashboard's. */
  timePeriod,
};

const tiles = {
  ...drawing,
  /** How many discovered graphs stand side by side. Default: 2. */
  columns: integer("columns", 1, grid.columns),
  /** How many rows of graphs are shown at a time. Default: 1. */
  rows: integer("rows", 1, grid.rows),
};

export const classicGraph = table({
  id: "graph",
  size: [36, 5],
  options: z.strictObject({
    type: z.literal("GRAPH"),
    /** The graph, or its name. */
    graph: graph("graphid.0"),
    ...drawing,
  }),
});

export const simpleGraph = table({
  id: "graph",
  size: [36, 5],
  constants: { source_type: "1" },
  options: z.strictObject({
    type: z.literal("SIMPLE_GRAPH"),
    /** The numeric item, or its key. */
    item: item("itemid.0"),
    ...drawing,
  }),
});

export const graphPrototype = table({
  id: "graphprototype",
  size: [72, 5],
  options: z.strictObject({
    type: z.literal("GRAPH_PROTOTYPE"),
    /** The graph prototype, or its name. */
    graph: graph("graphid.0", "GRAPH_PROTOTYPE"),
    ...tiles,
  }),
});

export const simpleGraphPrototype = table({
  id: "graphprototype",
  size: [72, 5],
  constants: { source_type: "3" },
  options: z.strictObject({
    type: z.literal("SIMPLE_GRAPH_PROTOTYPE"),
    /** The numeric item prototype, or its key. */
    item: item("itemid.0", "ITEM_PROTOTYPE"),
    ...tiles,
  }),
});
