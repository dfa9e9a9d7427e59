import type { Version } from "../core/version";

/** The first Zabbix that has each type of widget, for those that 6.0 lacks. */
export const widgetsSince: ReadonlyMap<string, Version> = new Map([
  ["gauge", "7.0"],
  ["honeycomb", "7.0"],
  ["hostnavigator", "7.0"],
  ["itemnavigator", "7.0"],
  ["piechart", "7.0"],
  ["toptriggers", "7.0"],
  ["hostcard", "7.2"],
  ["topitems", "7.2"],
  ["itemcard", "7.4"],
  ["scatterplot", "8.0"],
]);

/** The widgets that a template's dashboard could hold before 7.0, with their names in an export before 6.4. */
export const oldWidgets: Record<string, string> = {
  clock: "CLOCK",
  graph: "GRAPH_CLASSIC",
  graphprototype: "GRAPH_PROTOTYPE",
  item: "ITEM",
  plaintext: "PLAIN_TEXT",
  url: "URL",
};

/** The stock widgets that others can follow, and to which Zabbix therefore gives a `reference`. */
// prettier-ignore
export const broadcasters = new Set([
  "geomap", "graph", "graphprototype", "honeycomb", "hostnavigator", "itemhistory", "itemnavigator", "map", "navtree",
  "problemhosts", "problems", "problemsbysv", "svggraph", "tophosts", "web",
]);

/** A dashboard's page. */
export const grid = { columns: 72, rows: 64 };

/** The page before 7.0, where one column is `scale` of today's. */
export const oldGrid = { columns: 24, rows: 64, scale: 3, leastHeight: 2, greatestHeight: 32 };
