import { widget } from "../sdk/model/visuals/dashboard/widgets.ts";

export const load = { key: "load", name: "Load" };
const color = "1A7C11";
const timePeriod = { from: "now-2h", to: "now-1m" };
const thresholds = [
  { threshold: 10, color: "#F2B705" },
  { threshold: "80", color: "C2255C" },
];
const tags = [{ tag: "scope", operator: "NOT_EQUAL", value: "none" } as const, { tag: "component" }];
const font = { size: 22, color };
const legend = { show: true, aggregation: true, linesMode: "VARIABLE", lines: 3, columns: 2 } as const;
const style = {
  draw: "STAIRCASE",
  width: 2,
  pointSize: 4,
  transparency: 6,
  fill: 1,
  missingData: "LAST_KNOWN",
  axis: "RIGHT",
  timeShift: "-1m",
} as const;
const axis = { show: true, min: 0, max: "1K", units: "rps", percentile: 95 };
const units = { show: true, text: "rps", position: "BELOW", bold: false, ...font } as const;
const label = { text: "{ITEM.NAME}", decimalPlaces: 1, showUnits: true, units: "rps", bold: true, ...font };

/** Every typed widget, with every option that a template's dashboard can have on Zabbix 7.0. */
export const everyWidget = [
  widget.graph({ graph: { name: "Traffic" }, showLegend: false, timePeriod, refresh: 30, hideHeader: true }),
  widget.simpleGraph({ item: load, showLegend: true, timePeriod }),
  widget.graphPrototype({ graph: "Disk {#DISK}", columns: 3, rows: 1 }),
  widget.simpleGraphPrototype({ item: "disk[{#DISK}]", columns: 1, rows: 1 }),
  widget.svgGraph({
    name: "Vector",
    dataSets: [
      { items: [load, { item: "idle", color }], stacked: true, approximation: "MAX" },
      {
        patterns: ["L*", "Idle"],
        color,
        label: "All",
        aggregateFunction: "AVG",
        aggregateInterval: "5m",
        aggregateGrouping: "DATA_SET",
        ...style,
      },
    ],
    overrides: [{ patterns: ["Idle"], color, ...style }],
    simpleTriggers: true,
    workingTime: true,
    leftAxis: axis,
    rightAxis: axis,
    timeAxis: true,
    legend: { ...legend, statistics: true },
    problems: { show: true, selectedItemsOnly: false, severities: ["HIGH"], name: "Busy", tags, evaltype: "OR" },
    source: "HISTORY",
    timePeriod,
  }),
  widget.pieChart({
    dataSets: [{ items: ["load", { item: "idle", total: true }], aggregateFunction: "MAX", label: "Both" }],
    draw: "DOUGHNUT",
    ringWidth: 30,
    stroke: 1,
    space: 2,
    mergeBelow: 2,
    mergeColor: color,
    total: { show: true, decimalPlaces: 0, showUnits: true, units: "rps", bold: true, ...font },
    legend: { ...legend, value: true },
    source: "HISTORY",
  }),
  widget.pieChart({ dataSets: [{ patterns: ["*"], dataSetAggregation: "SUM" }] }),
  widget.itemValue({
    item: load,
    show: ["DESCRIPTION", "VALUE", "TIME", "CHANGE_INDICATOR"],
    description: { text: "Now", horizontal: "LEFT", vertical: "TOP", bold: true, ...font },
    value: { decimalPlaces: 1, decimalSize: 15, horizontal: "CENTER", vertical: "MIDDLE", bold: false, ...font },
    time: { horizontal: "RIGHT", vertical: "BOTTOM", bold: true, size: 8, color },
    units,
    changeColors: { up: color, down: color, changed: color },
    background: "EEEEEE",
    thresholds,
    aggregateFunction: "MAX",
    timePeriod,
    source: "HISTORY",
  }),
  widget.gauge({
    item: "load",
    min: 1,
    max: 200,
    angle: 270,
    show: ["DESCRIPTION", "VALUE", "NEEDLE", "SCALE", "VALUE_ARC"],
    description: { text: "Dial", vertical: "TOP", bold: true, size: 10, color },
    value: { decimalPlaces: 0, bold: true, size: 10, color },
    units,
    arc: { size: 10, color, background: "DDDDDD" },
    needleColor: color,
    scale: { size: 10, decimalPlaces: 1, showUnits: false },
    thresholds,
    thresholdLabels: true,
    thresholdArc: true,
    thresholdArcSize: 8,
    background: "EEEEEE",
  }),
  widget.honeycomb({
    name: "Cells",
    patterns: ["*"],
    itemTags: tags,
    itemEvaltype: "OR",
    maintenance: true,
    show: ["PRIMARY_LABEL", "SECONDARY_LABEL"],
    primaryLabel: { content: "TEXT", unitsPosition: "BEFORE", ...label },
    secondaryLabel: { content: "VALUE", unitsPosition: "AFTER", ...label },
    interpolation: true,
    background: "EEEEEE",
    thresholds,
  }),
  widget.itemValue({ name: "Selected cell", item: { widget: "Cells" } }),
  widget.itemHistory({
    columns: [
      "idle",
      { item: load, display: "BAR", color, min: 0, max: 100, thresholds, source: "HISTORY" },
      {
        item: "log",
        name: "Log",
        display: "SINGLE_LINE",
        maxLength: 40,
        highlights: [{ pattern: "error", color }],
        monospace: true,
        localTime: true,
        thumbnail: false,
      },
    ],
    layout: "VERTICAL",
    newValues: "BOTTOM",
    showTimestamp: true,
    columnHeader: "HORIZONTAL",
    showLines: 5,
    timePeriod,
  }),
  widget.problems({
    show: "PROBLEMS",
    problem: "Busy",
    severities: ["WARNING", "DISASTER"],
    tags,
    evaltype: "OR",
    showTags: 2,
    tagNameFormat: "SHORTENED",
    tagPriority: "scope",
    showOpdata: "SEPARATELY",
    showSymptoms: true,
    showSuppressed: true,
    acknowledgement: "ACKNOWLEDGED",
    acknowledgedByMe: true,
    sort: "SEVERITY_DESC",
    showTimeline: false,
    highlightRow: true,
    showLines: 10,
  }),
  widget.generic({ id: "clock", fields: { time_type: 2, "itemid.0": { item: load }, clock_type: 0 } }),
];

const uuid = (digit: number): string => `${digit}`.repeat(12) + "40008000" + "0".repeat(12);
const trapper = (key: string, name: string, id: number, type = "FLOAT") => ({
  uuid: uuid(id),
  type: "TRAP",
  key,
  name,
  value_type: type,
});
const drawn = (key: string) => [{ color, item: { host: "Web", key } }];

/** An export of the template "Web", with all that `everyWidget` shows. */
export const exportWith = (dashboard: object): object => ({
  version: "7.0",
  template_groups: [{ uuid: uuid(0), name: "Shown" }],
  templates: [
    {
      uuid: uuid(1),
      template: "Web",
      name: "Web",
      groups: [{ name: "Shown" }],
      items: [trapper("load", "Load", 2), trapper("idle", "Idle", 3), trapper("log", "Log", 4, "LOG")],
      discovery_rules: [
        {
          uuid: uuid(5),
          type: "TRAP",
          key: "disks",
          name: "Disks",
          item_prototypes: [trapper("disk[{#DISK}]", "Disk {#DISK}", 6)],
          graph_prototypes: [{ uuid: uuid(7), name: "Disk {#DISK}", graph_items: drawn("disk[{#DISK}]") }],
        },
      ],
      dashboards: [dashboard],
    },
  ],
  graphs: [{ uuid: uuid(8), name: "Traffic", graph_items: drawn("load") }],
});
