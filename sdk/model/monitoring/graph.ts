import { z } from "zod";
import type { ItemHandle } from "../../expression";
import type { Fields } from "../../core/input";
import { entries, isTree, type Tree } from "../../core/tree";
import { name, words, yesNo, type Field } from "../../declare/fields";
import {
  conditionalEntry,
  discoverField,
  identityFields,
  implies,
  rawField,
  rules,
  without,
  type Complain,
} from "./fields";
import type { Exported } from "./mapping";

const located: Exported = {
  write: (value, owner) => ({ host: (value as Tree).host ?? owner.name, key: (value as Tree).key }),
  read(value, ownerName) {
    if (!isTree(value)) return undefined;
    return value.host === ownerName ? value.key : value;
  },
};

// Not strict: a whole item may stand here.
const itemObject = z.object({
  /** The item's key. */
  key: z.string().min(1),
  /** The template or host that has the item. Default: the graph's own. */
  host: z.string().min(1).optional(),
});

const itemReference = z
  .preprocess((value) => (typeof value === "string" ? { key: value } : value), itemObject)
  .meta({ exported: located }) as Field<Tree, string | ItemHandle | z.input<typeof itemObject>>;

const line = z.strictObject({
  /** The item, or its key. */
  item: itemReference,
  /** The colour, as six hexadecimal digits. Default: the next of a palette. */
  color: z
    .string()
    .regex(/^#?[\da-f]{6}$/i, 'must be a colour such as "1A7C11"')
    .transform((color) => color.replace("#", ""))
    .optional(),
  /** How it is drawn. */
  drawtype: words({
    SINGLE_LINE: 0,
    FILLED_REGION: 1,
    BOLD_LINE: 2,
    DOTTED_LINE: 3,
    DASHED_LINE: 4,
    GRADIENT_LINE: 5,
  }).optional(),
  /** Its axis. */
  yaxisside: words({ LEFT: 0, RIGHT: 1 }).optional(),
  /** What is drawn where several values fall on one point. */
  calcFnc: words({ MIN: 1, AVG: 2, MAX: 4, ALL: 7, LAST: 9 }).optional(),
  /** In a pie, `GRAPH_SUM` is the whole. */
  type: words({ SIMPLE: 0, GRAPH_SUM: 2 }).optional(),
  /** Its place in the drawing order. Default: its place in the list. */
  sortorder: z.int().min(0).optional(),
  ...rawField,
});

const lineOrItem = z.preprocess(
  (value) => (typeof value === "string" || (isTree(value) && "key" in value) ? { item: value } : value),
  line,
) as Field<Tree, string | ItemHandle | z.input<typeof line>>;

const axisType = words({ CALCULATED: 0, FIXED: 1, ITEM: 2 });
const size = z.int().min(20).max(65535);
const percentile = z.number().min(0).max(100);

const fields = conditionalEntry({
  /** The name, unique on the template or host. */
  name: name(128),
  /** What is drawn: items, their keys, or `{ item, … }` with a style. */
  graphItems: z.array(lineOrItem).min(1),
  /** The kind of graph. */
  type: words({ NORMAL: 0, STACKED: 1, PIE: 2, EXPLODED: 3 }).optional(),
  /** The width in pixels. */
  width: size.optional(),
  /** The height in pixels. */
  height: size.optional(),
  /** A fixed bottom of the axis. Default: calculated. */
  yaxismin: z.number().optional(),
  /** A fixed top of the axis. Default: calculated. */
  yaxismax: z.number().optional(),
  /** The item whose last value is the bottom of the axis. Default: none. */
  yminItem1: itemReference
    .optional()
    .meta({ exported: { ...located, name: "ymin_item_1" }, only: [implies("yminType1", "ITEM")] }),
  /** The item whose last value is the top of the axis. Default: none. */
  ymaxItem1: itemReference
    .optional()
    .meta({ exported: { ...located, name: "ymax_item_1" }, only: [implies("ymaxType1", "ITEM")] }),
  /** Where the bottom comes from. Default: `yminItem1` or `yaxismin` when one is given, else `CALCULATED`. */
  yminType1: axisType.meta({ exported: { name: "ymin_type_1" } }).optional(),
  /** Where the top comes from. Default: `ymaxItem1` or `yaxismax` when one is given, else `CALCULATED`. */
  ymaxType1: axisType.meta({ exported: { name: "ymax_type_1" } }).optional(),
  /** Whether time outside working hours is shaded. */
  showWorkPeriod: yesNo().optional(),
  /** Whether the thresholds of simple triggers are drawn. */
  showTriggers: yesNo().optional(),
  /** Whether the legend is shown. */
  showLegend: yesNo().optional(),
  /** Whether a pie is drawn in 3D. */
  show3d: yesNo()
    .optional()
    .meta({ exported: { name: "show_3d" } }),
  /** Draws this percentile of the left axis. Default: none. */
  percentLeft: percentile.optional(),
  /** Draws this percentile of the right axis. Default: none. */
  percentRight: percentile.optional(),
  ...discoverField,
  ...identityFields,
});
export interface GraphArgs extends z.input<typeof fields> {}

const ends = ["min", "max"];
const palette = "1A7C11 F63100 2774A4 A54F10 FC6EA3 6C59DC AC8C14 611F27 F230E0 5CCD18 BB2A02 5A2B57".split(" ");

function checkGraph(args: Tree, complain: Complain): void {
  for (const end of ends) {
    const [type, item] = [`y${end}Type1`, `y${end}Item1`];
    if (args[type] === "ITEM" && !args[item]) complain(item, `is required with the ${type} ITEM.`);
  }
}

function complete(entry: Tree): void {
  for (const end of ends) {
    if (entry[`y${end}_item_1`]) entry[`y${end}_type_1`] ??= "ITEM";
    if (entry[`yaxis${end}`]) entry[`y${end}_type_1`] ??= "FIXED";
  }
  entries(entry.graph_items).forEach((drawn, index) => {
    drawn.sortorder ??= String(index);
    drawn.color ??= palette[index % palette.length];
  });
}

function spellOut(given: Tree): Tree {
  const entry = without(given, { ymin_type_1: "ITEM", ymax_type_1: "ITEM" });
  for (const end of ends) {
    if (entry[`yaxis${end}`] && !given[`y${end}_type_1`]) entry[`y${end}_type_1`] = "CALCULATED";
  }
  entry.graph_items = entries(entry.graph_items).map((drawn, index) =>
    without({ sortorder: "0", color: "009600", ...drawn }, { sortorder: String(index) }),
  );
  return entry;
}

export const graphs = z.array(fields.check(rules(checkGraph)).meta({ exported: { complete, spellOut } })) as Field<
  Tree[],
  GraphArgs[]
>;

/** A graph or a graph prototype, to list in several places or to show in a widget. */
export const graph = (args: Fields<GraphArgs>): Fields<GraphArgs> => args;
