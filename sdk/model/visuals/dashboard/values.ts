import { z } from "zod";
import { entries, type Tree } from "../../../core/tree";
import { frame, table } from "./frame";
import { aggregates, amount, choice, choices, color, dataSource, flag, integer, item, patterns } from "./options";
import { percent, stored, tagFilters, tagLogic, text, thresholds, timePeriod } from "./options";
import { groupsAndHosts } from "./tables";

const font = (part: string) => ({
  /** The height, in percent of the widget's. */
  size: percent(`${part}_size`),
  /** Bold type. */
  bold: flag(`${part}_bold`),
  /** The colour, as six hexadecimal digits. Default: the theme's. */
  color: color(`${part}_color`).optional(),
});

const placed = (part: string) => ({
  ...font(part),
  /** The place from left to right. Default: `CENTER`. */
  horizontal: choice(`${part}_h_pos`, { LEFT: 0, CENTER: 1, RIGHT: 2 }),
  /** The place from top to bottom. Default: the time on top, the value in the middle, the description below. */
  vertical: choice(`${part}_v_pos`, { TOP: 0, MIDDLE: 1, BOTTOM: 2 }),
});

const caption = {
  /** The text, which may hold macros. Default: `{ITEM.NAME}`. */
  text: text("description"),
};

const decimals = {
  /** From 0 to 10. Default: 2. */
  decimalPlaces: integer("decimal_places", 0, 10),
};

const colored = {
  ...frame,
  /** The background colour. Default: the theme's. */
  background: color("bg_color").optional(),
  /** Colours by value. */
  thresholds: thresholds("thresholds"),
};

const single = {
  /** The item, its key, or `{ widget }` for the one selected in another widget. */
  item: item("itemid.0"),
  /** The units beside the value. */
  units: z
    .strictObject({
      /** Shows them. Default: `true`. */
      show: flag("units_show"),
      /** The units. Default: the item's own. */
      text: text("units"),
      /** Where they stand. Default: `AFTER`. */
      position: choice("units_pos", { BEFORE: 0, ABOVE: 1, AFTER: 2, BELOW: 3 }),
      ...font("units"),
    })
    .optional(),
  ...colored,
};

const usualRows = { description: "BOTTOM", value: "MIDDLE", time: "TOP" };

function crowding(options: Tree): string[] {
  const shown = options.show as string[] | undefined;
  const places = Object.entries(usualRows)
    .filter(([part]) => shown?.includes(part.toUpperCase()) ?? true)
    .map(([part, row]) => {
      const { horizontal = "CENTER", vertical = row } = (options[part] ?? {}) as Record<string, string>;
      return { part, place: `${vertical} ${horizontal}` };
    });
  return [...Map.groupBy(places, ({ place }) => place)]
    .filter(([, parts]) => parts.length > 1)
    .map(
      ([place, parts]) => `${parts.map(({ part }) => part).join(" and ")} stand in the same place, ${place}. Move one.`,
    );
}

/** Numbers with a suffix are passed over: what `K` means depends on the item's units. */
function offScale(options: Tree): string[] {
  const [min, max] = [Number(options.min ?? 0), Number(options.max ?? 100)];
  if (min >= max) return [`min must be less than max, which is ${max}.`];
  return entries(options.thresholds)
    .map(({ threshold }) => Number(threshold))
    .filter((threshold) => threshold < min || threshold > max)
    .map((threshold) => `threshold ${threshold} is outside the scale. Change it, or min and max.`);
}

export const itemValue = table({
  id: "item",
  problems: crowding,
  size: [12, 3],
  options: z.strictObject({
    type: z.literal("ITEM_VALUE"),
    ...single,
    /** The parts shown. Default: all. */
    show: choices("show", { DESCRIPTION: 1, VALUE: 2, TIME: 3, CHANGE_INDICATOR: 4 }),
    /** The description. */
    description: z.strictObject({ ...caption, ...placed("desc") }).optional(),
    /** The value. */
    value: z
      .strictObject({
        ...decimals,
        /** The height of the decimals, in percent of the widget's. Default: 35. */
        decimalSize: percent("decimal_size"),
        ...placed("value"),
      })
      .optional(),
    /** The time of the value. */
    time: z.strictObject(placed("time")).optional(),
    /** The colours of the change indicator. */
    changeColors: z
      .strictObject({
        /** For a number that rose. */
        up: color("up_color").optional(),
        /** For a number that fell. */
        down: color("down_color").optional(),
        /** For a text or a mapped value that changed. */
        changed: color("updown_color").optional(),
      })
      .optional(),
    /** Shows an aggregate of the period instead of the last value. Default: `NONE`. */
    aggregateFunction: choice("aggregate_function", { NONE: 0, ...aggregates }),
    /** The period of `aggregateFunction`. Default: the dashboard's. */
    timePeriod,
    /** Where values are read from. Default: `AUTO`. */
    source: dataSource("history"),
  }),
});

export const gauge = table({
  id: "gauge",
  problems: offScale,
  size: [18, 5],
  options: z.strictObject({
    type: z.literal("GAUGE"),
    ...single,
    /** The start of the scale. Default: 0. */
    min: amount("min").optional(),
    /** The end of the scale. Default: 100. */
    max: amount("max").optional(),
    /** The arc's angle, in degrees. Default: 180. */
    angle: stored(z.literal([180, 270]), "angle", "INTEGER").optional(),
    /** The parts shown. Default: all but the needle. */
    show: choices("show", { DESCRIPTION: 1, VALUE: 2, NEEDLE: 3, SCALE: 4, VALUE_ARC: 5 }),
    /** The description. */
    description: z
      .strictObject({
        ...caption,
        /** Where it stands. Default: `BOTTOM`. */
        vertical: choice("desc_v_pos", { TOP: 0, BOTTOM: 1 }),
        ...font("desc"),
      })
      .optional(),
    /** The value. */
    value: z.strictObject({ ...decimals, ...font("value") }).optional(),
    /** The arc that shows the value. */
    arc: z
      .strictObject({
        /** Its thickness, in percent of the radius. Default: 20. */
        size: percent("value_arc_size"),
        /** The colour of the filled part. */
        color: color("value_arc_color").optional(),
        /** The colour of the rest. */
        background: color("empty_color").optional(),
      })
      .optional(),
    /** The needle's colour. */
    needleColor: color("needle_color").optional(),
    /** The labels of the scale. */
    scale: z
      .strictObject({
        /** Their height, in percent of the radius. Default: 15. */
        size: percent("scale_size"),
        /** From 0 to 10. Default: 0. */
        decimalPlaces: integer("scale_decimal_places", 0, 10),
        /** Shows units. Default: `true`. */
        showUnits: flag("scale_show_units"),
      })
      .optional(),
    /** Labels the thresholds on the scale. Default: `false`. */
    thresholdLabels: flag("th_show_labels"),
    /** Draws the thresholds as an arc. Default: `false`. */
    thresholdArc: flag("th_show_arc"),
    /** That arc's thickness, in percent of the radius. Default: 5. */
    thresholdArcSize: percent("th_arc_size"),
  }),
});

const cellLabel = (label: string, usualSize: string) =>
  z
    .strictObject({
      /** What it shows. Default: `TEXT` for the primary label, `VALUE` for the secondary. */
      content: choice(`${label}_type`, { TEXT: 0, VALUE: 1 }),
      /** The text, which may hold macros such as `{ITEM.NAME}`. */
      text: text(label),
      /** From 0 to 6. Default: 2. */
      decimalPlaces: integer(`${label}_decimal_places`, 0, 6),
      ...font(label),
      /** The height, in percent of the cell's. Default: automatic. */
      size: percent(`${label}_size`, { implies: { [`${label}_size_type`]: "1" }, unwritten: usualSize }),
      /** Shows units. Default: `true`. */
      showUnits: flag(`${label}_units_show`),
      /** The units. Default: the item's own. */
      units: text(`${label}_units`),
      /** Where the units stand. Default: `AFTER`. */
      unitsPosition: choice(`${label}_units_pos`, { BEFORE: 0, AFTER: 1 }),
    })
    .optional();

export const honeycomb = table({
  id: "honeycomb",
  size: [36, 5],
  options: z.strictObject({
    type: z.literal("HONEYCOMB"),
    /** The names of the items, with `*` as a wildcard. Each gets a cell. */
    patterns: patterns("items"),
    /** Only items with these tags. */
    itemTags: tagFilters("item_tags"),
    /** How `itemTags` combine. Default: `AND_OR`. */
    itemEvaltype: tagLogic("evaltype_item"),
    ...groupsAndHosts,
    /** Only hosts with these tags. For global dashboards. */
    hostTags: tagFilters("host_tags"),
    /** How `hostTags` combine. Default: `AND_OR`. */
    hostEvaltype: tagLogic("evaltype_host"),
    /** Includes hosts in maintenance. Default: `false`. */
    maintenance: flag("maintenance"),
    /** The labels shown. Default: both. */
    show: choices("show", { PRIMARY_LABEL: 1, SECONDARY_LABEL: 2 }),
    /** The upper label. Default: the host's name. */
    primaryLabel: cellLabel("primary_label", "20"),
    /** The lower label. Default: the value. */
    secondaryLabel: cellLabel("secondary_label", "30"),
    /** Blends the colours of neighbouring thresholds. Default: `false`. */
    interpolation: flag("interpolation"),
    ...colored,
  }),
});
