import { z } from "zod";
import { entries, isTree, textOf, type Tree } from "../../../core/tree";
import { ref } from "../../../declare/fields";
import { frame, table } from "./frame";
import { amount, choice, color, dataSource, flag, integer, item, itemOr, severityList, stored } from "./options";
import { tagFilters, tagLogic, text, thresholds, timePeriod } from "./options";

const hostGroups = (field: string) => z.array(stored(ref("HostGroup"), `${field}.#`, "HOST_GROUP")).optional();

export const groupsAndHosts = {
  /** Only hosts in these groups. For global dashboards. */
  groups: hostGroups("groupids"),
  /** Only these hosts. For global dashboards. */
  hosts: z.array(stored(ref("Host"), "hostids.#", "HOST")).optional(),
};

const listing = {
  ...frame,
  /** The most rows shown. Default: 25. */
  showLines: integer("show_lines", 1, 1000),
};

const column = z.strictObject({
  /** The item, or its key. */
  item: item("columns.#.itemid"),
  /** The heading. Default: the item's name, or its key. */
  name: text("columns.#.name"),
  /** `BAR` and `INDICATORS` are for numbers, `HTML` and `SINGLE_LINE` for text. Default: `AS_IS`. */
  display: choice("columns.#.display", { AS_IS: 1, BAR: 2, INDICATORS: 3, HTML: 4, SINGLE_LINE: 5 }),
  /** The colour of the cell or the bar. */
  color: color("columns.#.base_color").optional(),
  /** The value of an empty bar. Default: calculated. */
  min: amount("columns.#.min").optional(),
  /** The value of a full bar. Default: calculated. */
  max: amount("columns.#.max").optional(),
  /** Colours by value, for numbers. */
  thresholds: thresholds("columns.#.thresholds"),
  /** Colours by content, for text. */
  highlights: z
    .array(
      z.strictObject({
        /** A regular expression. */
        pattern: stored(z.string().min(1), "columns.#.highlights.#.pattern", "STRING"),
        /** The colour of a value that matches. */
        color: color("columns.#.highlights.#.color"),
      }),
    )
    .optional(),
  /** The most characters of a `SINGLE_LINE`. Default: 100. */
  maxLength: integer("columns.#.max_length", 1, 500),
  /** Where numbers are read from. Default: `AUTO`. */
  source: dataSource("columns.#.history"),
  /** Shows text in a monospace font. Default: `false`. */
  monospace: flag("columns.#.monospace_font"),
  /** Shows a log entry's own time. Default: `false`. */
  localTime: flag("columns.#.local_time"),
  /** Shows a binary value as an image. Default: `false`. */
  thumbnail: flag("columns.#.show_thumbnail"),
});

function withHeading(entry: Tree): Tree {
  const { item: shown } = entry;
  return { ...entry, name: entry.name ?? textOf(isTree(shown) ? (shown.name ?? shown.key ?? shown.widget) : shown) };
}

export const itemHistory = table({
  id: "itemhistory",
  size: [36, 5],
  complete: (options) => ({ ...options, columns: entries(options.columns).map(withHeading) }),
  options: z.strictObject({
    type: z.literal("ITEM_HISTORY"),
    /** The items, each an item, a key or `{ item, … }`. */
    columns: z.array(itemOr(column)).min(1),
    /** Whether items stand side by side or under each other. Default: `HORIZONTAL`. */
    layout: choice("layout", { HORIZONTAL: 0, VERTICAL: 1 }),
    /** Where new values appear. Default: `TOP`. */
    newValues: choice("sortorder", { TOP: 0, BOTTOM: 1 }),
    /** Shows the time of each value. Default: `false`. */
    showTimestamp: flag("show_timestamp"),
    /** How the headings are written. Default: `VERTICAL`. */
    columnHeader: choice("show_column_header", { OFF: 0, HORIZONTAL: 1, VERTICAL: 2 }),
    /** The period shown. Default: the dashboard's. */
    timePeriod,
    ...listing,
  }),
});

export const problems = table({
  id: "problems",
  size: [36, 5],
  options: z.strictObject({
    type: z.literal("PROBLEMS"),
    /** `RECENT` adds the problems just resolved to the open `PROBLEMS`. Default: `RECENT`. */
    show: choice("show", { RECENT: 1, HISTORY: 2, PROBLEMS: 3 }),
    ...groupsAndHosts,
    /** Leaves out the hosts in these groups. For global dashboards. */
    excludeGroups: hostGroups("exclude_groupids"),
    /** Only problems whose name contains this. */
    problem: text("problem"),
    /** Only these severities. */
    severities: severityList(),
    /** Only problems with these tags. */
    tags: tagFilters("tags"),
    /** How `tags` combine. Default: `AND_OR`. */
    evaltype: tagLogic("evaltype"),
    /** How many tags are shown, 0 to 3. Default: 0. */
    showTags: integer("show_tags", 0, 3),
    /** How a tag's name is shown. Default: `FULL`. */
    tagNameFormat: choice("tag_name_format", { FULL: 0, SHORTENED: 1, NONE: 2 }),
    /** The tags shown first, separated by commas. */
    tagPriority: text("tag_priority"),
    /** Where operational data is shown. Default: `NONE`. */
    showOpdata: choice("show_opdata", { NONE: 0, SEPARATELY: 1, WITH_PROBLEM_NAME: 2 }),
    /** Includes symptoms. Default: `false`. */
    showSymptoms: flag("show_symptoms"),
    /** Includes suppressed problems. Default: `false`. */
    showSuppressed: flag("show_suppressed"),
    /** Only problems in this state. Default: `ALL`. */
    acknowledgement: choice("acknowledgement_status", { ALL: 0, UNACKNOWLEDGED: 1, ACKNOWLEDGED: 2 }),
    /** With `ACKNOWLEDGED`, only those that the viewer acknowledged. Default: `false`. */
    acknowledgedByMe: flag("acknowledged_by_me"),
    /** The order. Sorting by host is for global dashboards. Default: `TIME_DESC`. */
    sort: choice("sort_triggers", {
      TIME_DESC: 4,
      TIME_ASC: 3,
      SEVERITY_DESC: 1,
      SEVERITY_ASC: 13,
      NAME_DESC: 16,
      NAME_ASC: 15,
      HOST_DESC: 14,
      HOST_ASC: 2,
    }),
    /** Shows the timeline when sorted by time. Default: `true`. */
    showTimeline: flag("show_timeline"),
    /** Colours the whole row by severity. Default: `false`. */
    highlightRow: flag("highlight_row"),
    ...listing,
  }),
});
