import { z } from "zod";
import { grid } from "../../../catalog/widgets";
import type { Tree } from "../../../core/tree";
import { yesNo } from "../../../declare/fields";
import { stored } from "./options";
import { genericFields } from "./targets";

export const raw = z.record(z.string(), z.unknown()).optional();

/** The options that every widget has. */
export const frame = {
  /** The title. Default: one that Zabbix chooses. */
  name: z.string().max(255).optional(),
  /** The left edge, in columns from 0. Default: the first place where the widget fits. */
  x: z.int().min(0).optional(),
  /** The top edge, in rows from 0. Default: the first place where the widget fits. */
  y: z.int().min(0).optional(),
  /** The width, of the page's 72 columns. Default: one that suits the type. Zabbix 6.0 needs a multiple of 3. */
  width: z.int().min(1).max(grid.columns).optional(),
  /** The height, of the page's 64 rows. Default: one that suits the type. Zabbix 6.0 needs at least 2. */
  height: z.int().min(1).max(grid.rows).optional(),
  /** Shows the title only under the pointer. Default: `false`. */
  hideHeader: yesNo().optional(),
  /** Seconds between refreshes, or 0 for none. Default: the type's own, mostly 60. */
  refresh: stored(z.literal([0, 10, 30, 60, 120, 600, 900]), "rf_rate", "INTEGER").optional(),
  /** What other widgets know this one by: five capital letters, or `""` for none. Default: derived from its position. */
  reference: z.string().optional(),
  /** More fields, by the names that Zabbix stores: a whole number, a string, or an object such as `{ item }`. */
  fields: genericFields.optional(),
  /** Merged into the widget's entry in the export format, unchecked. */
  raw,
};

/** All that is known about one type of widget. Its options say which fields store them. */
export interface WidgetTable<Options extends z.ZodObject = z.ZodObject> {
  /** Zabbix's name for the type. */
  id: string;
  /** The default width and height. */
  size: [number, number];
  options: Options;
  /** Integer fields that tell this table from others with the same `id`. */
  constants?: Record<string, string>;
  /** Fills in what Zabbix requires and the program may leave out. */
  complete?(options: Tree): Tree;
  /** The inverse of `complete`: says outright what Zabbix has left out, so that it is not filled in. */
  spellOut?(options: Tree): Tree;
  /** What is wrong with the options taken together. */
  problems?(options: Tree, place: { global: boolean }): string[];
}

export const table = <Options extends z.ZodObject>(own: WidgetTable<Options>): WidgetTable<Options> => own;
