import { widgetsSince } from "../../catalog/widgets";
import { atLeast } from "../../core/version";
import type { Addition } from "./step";

const telemetryFields = ["query", "time_shift", "lookback_limit", "granularity"];

// Before 7.0 a template's dashboard could hold only a few types, which the step to 6.4 sees to.
const newWidgets = [...widgetsSince].filter(([, since]) => atLeast(since, "7.2"));

/** The additions that no argument of a template, a host or a media type stands for. The others are `since` marks. */
export const undeclaredAdditions: Addition[] = [
  { since: "8.0", kind: "root", field: "dashboards" },
  { since: "8.0", kind: "root", field: "global_regexes" },
  ...telemetryFields.flatMap((field): Addition[] => [
    { since: "8.0", kind: "item", field },
    { since: "8.0", kind: "rule", field },
  ]),
  { since: "7.4", kind: "map", field: "background_scale", harmless: ["NONE", "COVER"] },
  { since: "7.4", kind: "map", field: "show_element_label", harmless: ["ALWAYS"] },
  { since: "7.4", kind: "map", field: "show_link_label", harmless: ["ALWAYS"] },
  { since: "7.4", kind: "mapElement", field: "show_label", harmless: ["DEFAULT", "ALWAYS"] },
  { since: "7.4", kind: "link", field: "show_label", harmless: ["DEFAULT", "ALWAYS"] },
  { since: "7.4", kind: "link", field: "indicator_type", harmless: ["STATIC_LINK", "TRIGGER"] },
  { since: "7.0", kind: "host", field: "monitored_by", harmless: ["PROXY"] },
  ...newWidgets.map(([word, since]): Addition => ({ since, kind: "widget", field: "type", word })),
];
