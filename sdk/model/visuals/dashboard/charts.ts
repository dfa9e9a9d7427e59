import { z } from "zod";
import { entries, type Tree } from "../../../core/tree";
import { frame, table } from "./frame";
import { aggregates, amount, choice, color, dataSource, flag, integer, item, itemOr, patterns } from "./options";
import { hexColor, percent, severityList, stored, tagFilters, tagLogic, text, timePeriod, totals } from "./options";

const palette = ["2774A4", "E8590C", "2F9E44", "C2255C", "7048E8", "F2B705", "0CA6A6", "8D6E63", "94C11F", "607D8B"];

/** Zabbix wants a colour for each single item and each pattern. */
function withColors(options: Tree): Tree {
  let count = 0;
  const colored = (entry: Tree): Tree => {
    const next = palette[count++ % palette.length];
    return entry.palette === undefined ? { ...entry, color: entry.color ?? next } : entry;
  };
  const dataSets = entries(options.dataSets).map((set) =>
    set.items ? { ...set, items: entries(set.items).map(colored) } : colored(set),
  );
  return { ...options, dataSets };
}

function withoutColors(options: Tree): Tree {
  const isColored = (set: Tree): boolean => (set.items ?? set.color ?? set.palette) !== undefined;
  return {
    ...options,
    dataSets: entries(options.dataSets).map((set) => (isColored(set) ? set : { ...set, color: "" })),
  };
}

function patternProblems(options: Tree, list: string, global: boolean): string[] {
  return entries(options[list]).flatMap((set, index) => {
    const place = `${list}[${index}]`;
    if (!set.items === !set.patterns) return `${place} needs either items or patterns.`;
    const stray = ["hosts", "color", "palette"].filter((option) => set.items && set[option] !== undefined);
    if (stray.length > 0) return `${place} has items, so it takes no ${stray.join(" or ")}. Set that on each item.`;
    return global && set.patterns && !set.hosts ? `${place} needs hosts on a global dashboard, such as ["*"].` : [];
  });
}

const member = {
  /** The numeric item, or its key. */
  item: item("ds.#.itemids.#"),
  /** Its colour. Default: the next of a palette. */
  color: color("ds.#.color.#").optional(),
};

const members = <Member extends z.ZodType>(entry: Member) =>
  z
    .array(itemOr(entry))
    .min(1)
    .meta({ stored: { implies: { "ds.#.dataset_type": "0" } } })
    .optional();

const dataSet = {
  /** Item names, with `*` as a wildcard. A data set has either these or `items`. */
  patterns: patterns("ds.#.items").optional(),
  /** The hosts that `patterns` search, with `*` as a wildcard. For global dashboards. */
  hosts: patterns("ds.#.hosts").optional(),
  /** The base colour of the items that `patterns` find. Default: the next of a palette; `""` for Zabbix's red. */
  color: stored(z.union([hexColor(), z.literal("")]), "ds.#.color", "STRING", { unwritten: "" }).optional(),
  /** Instead of `color`, which of Zabbix's palettes to use, from 0. Zabbix before 7.4 cannot draw such a widget. */
  palette: integer("ds.#.color_palette", 0, 11),
  /** The name in the legend of an aggregated data set. */
  label: text("ds.#.data_set_label"),
};

const legend = {
  /** Shows the legend. Default: `true`. */
  show: flag("legend"),
  /** Names the aggregation function. Default: `false`. */
  aggregation: flag("legend_aggregation"),
  /** Whether the legend always has `lines` rows, or at most that many. Default: `FIXED`. */
  linesMode: choice("legend_lines_mode", { FIXED: 0, VARIABLE: 1 }),
  /** The number of rows. Default: 1. */
  lines: integer("legend_lines", 1, 10),
  /** The number of columns. Default: 4. */
  columns: integer("legend_columns", 1, 4),
};

const chart = {
  ...frame,
  /** Where values are read from. Default: `AUTO`. */
  source: dataSource("source"),
  /** The period shown. Default: the dashboard's. */
  timePeriod,
};

const style = (list: string) => ({
  /** How values are drawn. Default: `LINE`. */
  draw: choice(`${list}.#.type`, { LINE: 0, POINTS: 1, STAIRCASE: 2, BAR: 3 }),
  /** The width of a line, 0 to 10. Default: 1. */
  width: integer(`${list}.#.width`, 0, 10),
  /** The size of a point, 1 to 10. Default: 3. */
  pointSize: integer(`${list}.#.pointsize`, 1, 10),
  /** From 0 to 10. Default: 5. */
  transparency: integer(`${list}.#.transparency`, 0, 10),
  /** How strongly the area under a line is filled, 0 to 10. Default: 3. */
  fill: integer(`${list}.#.fill`, 0, 10),
  /** What is drawn where values are missing. Default: `NONE`. */
  missingData: choice(`${list}.#.missingdatafunc`, { NONE: 0, CONNECTED: 1, ZERO: 2, LAST_KNOWN: 3 }),
  /** The Y axis. Default: `LEFT`. */
  axis: choice(`${list}.#.axisy`, { LEFT: 0, RIGHT: 1 }),
  /** Shows the values of another time, such as `-1w`. */
  timeShift: text(`${list}.#.timeshift`),
});

const axis = (side: string) =>
  z
    .strictObject({
      /** Shows the axis. Default: `true`. */
      show: flag(`${side}y`),
      /** The lowest value. Default: calculated. */
      min: amount(`${side}y_min`).optional(),
      /** The highest value. Default: calculated. */
      max: amount(`${side}y_max`).optional(),
      /** The units. Default: those of the first item. */
      units: text(`${side}y_static_units`, { implies: { [`${side}y_units`]: "1" }, unwritten: "" }),
      /** Draws a line at this percentile, 1 to 100. */
      percentile: amount(`percentile_${side}_value`, { implies: { [`percentile_${side}`]: "1" } }).optional(),
    })
    .optional();

const graphDataSet = z.strictObject({
  /** Single items, each an item, a key or `{ item, color }`. */
  items: members(z.strictObject(member)),
  ...dataSet,
  ...style("ds"),
  /** Stacks the items. Default: `false`. */
  stacked: flag("ds.#.stacked"),
  /** Draws one value for each interval instead of every value. Default: `NONE`. */
  aggregateFunction: choice("ds.#.aggregate_function", { NONE: 0, ...aggregates }),
  /** The interval of `aggregateFunction`. Default: `1h`. */
  aggregateInterval: text("ds.#.aggregate_interval"),
  /** Whether each item is aggregated alone, or all as one. Default: `ITEM`. */
  aggregateGrouping: choice("ds.#.aggregate_grouping", { ITEM: 0, DATA_SET: 1 }),
  /** Which value is drawn when a pixel covers several. Default: `AVG`. */
  approximation: choice("ds.#.approximation", { MIN: 1, AVG: 2, MAX: 4, ALL: 7 }),
});

const override = z.strictObject({
  /** The names of the items to draw differently, with `*` as a wildcard. */
  patterns: patterns("or.#.items"),
  /** Their hosts, with `*` as a wildcard. For global dashboards. */
  hosts: patterns("or.#.hosts").optional(),
  /** Their base colour. */
  color: color("or.#.color").optional(),
  ...style("or"),
});

export const svgGraph = table({
  id: "svggraph",
  size: [36, 5],
  complete: withColors,
  spellOut: withoutColors,
  problems: (options, { global }) =>
    ["dataSets", "overrides"].flatMap((list) => patternProblems(options, list, global)),
  options: z.strictObject({
    type: z.literal("SVG_GRAPH"),
    /** What is drawn: groups of items that share a style. */
    dataSets: z.array(graphDataSet).min(1),
    /** Other styles for some of the items. */
    overrides: z.array(override).optional(),
    /** Draws the thresholds of simple triggers. Default: `false`. */
    simpleTriggers: flag("simple_triggers"),
    /** Shades the hours outside working time. Default: `false`. */
    workingTime: flag("working_time"),
    /** The left Y axis. */
    leftAxis: axis("left"),
    /** The right Y axis. */
    rightAxis: axis("right"),
    /** Shows the time axis. Default: `true`. */
    timeAxis: flag("axisx"),
    /** The legend. */
    legend: z
      .strictObject({
        ...legend,
        /** Shows each item's minimum, average and maximum. Default: `false`. */
        statistics: flag("legend_statistic"),
      })
      .optional(),
    /** Problems marked on the graph. */
    problems: z
      .strictObject({
        /** Marks problems. Default: `false`. */
        show: flag("show_problems"),
        /** Only those of the items drawn. Default: `true`. */
        selectedItemsOnly: flag("graph_item_problems"),
        /** Only those of these hosts, with `*` as a wildcard. For global dashboards. */
        hosts: patterns("problemhosts").optional(),
        /** Only those of these severities. */
        severities: severityList(),
        /** Only those whose name contains this. */
        name: text("problem_name"),
        /** Only those with these tags. */
        tags: tagFilters("tags"),
        /** How `tags` combine. Default: `AND_OR`. */
        evaltype: tagLogic("evaltype"),
      })
      .optional(),
    ...chart,
  }),
});

const pieDataSet = z.strictObject({
  /** Single items, each an item, a key or `{ item, color, total }`. */
  items: members(
    z.strictObject({
      ...member,
      /** Makes this item the whole, of which the others are parts. Default: `false`. */
      total: flag("ds.#.type.#", { always: "0" }),
    }),
  ),
  ...dataSet,
  /** What stands for an item's values in the period. Default: `LAST`. */
  aggregateFunction: choice("ds.#.aggregate_function", aggregates),
  /** Makes one sector of the whole data set. Default: `NONE`. */
  dataSetAggregation: choice("ds.#.dataset_aggregation", { NONE: 0, ...totals }),
});

export const pieChart = table({
  id: "piechart",
  size: [24, 5],
  complete: withColors,
  spellOut: withoutColors,
  problems(options, { global }) {
    const items = entries(options.dataSets).flatMap((set) => entries(set.items));
    const several = items.filter(({ total }) => total === "YES").length > 1;
    return [...patternProblems(options, "dataSets", global), ...(several ? ["only one item can be the total."] : [])];
  },
  options: z.strictObject({
    type: z.literal("PIE_CHART"),
    /** The sectors. */
    dataSets: z.array(pieDataSet).min(1),
    /** The shape. Default: `PIE`. */
    draw: choice("draw_type", { PIE: 0, DOUGHNUT: 1 }),
    /** The width of a doughnut's ring, in percent of the radius. Default: 50. */
    ringWidth: stored(z.literal([20, 30, 40, 50]), "width", "INTEGER").optional(),
    /** The width of a doughnut's outline, 0 to 10. Default: 0. */
    stroke: integer("stroke", 0, 10),
    /** The space between sectors, 0 to 10. Default: 1. */
    space: integer("space", 0, 10),
    /** Merges the sectors that are smaller than this percentage, 1 to 10. */
    mergeBelow: integer("merge_percent", 1, 10, { implies: { merge: "1" }, unwritten: "1" }),
    /** The colour of the merged sector. */
    mergeColor: color("merge_color").optional(),
    /** The total in the middle of a doughnut. */
    total: z
      .strictObject({
        /** Shows the total. Default: `false`. */
        show: flag("total_show"),
        /** Its height, in percent. Default: automatic. */
        size: percent("value_size", { implies: { value_size_type: "1" }, unwritten: "20" }),
        /** From 0 to 6. Default: 2. */
        decimalPlaces: integer("decimal_places", 0, 6),
        /** Shows units. Default: `false`. */
        showUnits: flag("units_show"),
        /** The units. Default: the items' own. */
        units: text("units"),
        /** Default: `false`. */
        bold: flag("value_bold"),
        /** Its colour. */
        color: color("value_color").optional(),
      })
      .optional(),
    /** The legend. */
    legend: z
      .strictObject({
        ...legend,
        /** Shows each sector's value. Default: `false`. */
        value: flag("legend_value"),
      })
      .optional(),
    ...chart,
  }),
});
