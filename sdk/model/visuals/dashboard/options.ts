import { z } from "zod";
import { scalar, severity, words, yesNo, type Field, type Severity } from "../../../declare/fields";
import { graphTarget, itemTarget, type FieldType } from "./targets";

/** How a widget stores an option. In a field's name, each `#` stands for the position in an enclosing list. */
export interface Stored {
  field?: string;
  type?: FieldType;
  /** Integer fields that are written whenever the option is given, such as the switch that makes it count. */
  implies?: Record<string, string>;
  /** The value for which Zabbix stores the implied fields alone. */
  unwritten?: string;
  /** The value that Zabbix stores even when the option is not given. */
  always?: string;
}

declare module "../../../declare/fields" {
  interface FieldMeta {
    stored?: Stored;
  }
}

type Extras = Omit<Stored, "field" | "type">;
export type Option<Output, Input = Output> = z.ZodOptional<Field<Output, Input>>;

export function stored<Schema extends z.ZodType>(
  schema: Schema,
  field: string,
  type: FieldType,
  extras?: Extras,
): Schema {
  return schema.meta({ ...schema.meta(), stored: { field, type, ...extras } });
}

export const flag = (field: string, extras?: Extras): z.ZodOptional<ReturnType<typeof yesNo>> =>
  stored(yesNo(), field, "INTEGER", extras).optional();

export const choice = <const Word extends string>(field: string, codes: Record<Word, number>): Option<Word> =>
  stored(words(codes), field, "INTEGER").optional();

export const choices = <const Word extends string>(field: string, codes: Record<Word, number>): Option<Word[]> =>
  z
    .array(stored(words(codes), `${field}.#`, "INTEGER"))
    .min(1)
    .optional();

export const integer = (field: string, min: number, max: number, extras?: Extras): Option<number> =>
  stored(z.int().min(min).max(max), field, "INTEGER", extras).optional();

export const percent = (field: string, extras?: Extras): Option<number> => integer(field, 1, 100, extras);

export const text = (field: string, extras?: Extras): Option<string> =>
  stored(z.string(), field, "STRING", extras).optional();

/** A number that may have a suffix, as in `1.5K` or `5m`. */
export const amount = (field: string, extras?: Extras): Field<string, string | number> =>
  stored(
    scalar().refine(
      (value) => /^-?(\d+\.?\d*|\.\d+)([Ee][+-]?\d+)?[KMGTsmhdw]?$/.test(value),
      'must be a number such as 80 or "1.5K"',
    ),
    field,
    "STRING",
    extras,
  );

export const hexColor = (): Field<string> =>
  z
    .string()
    .regex(/^#?[0-9a-f]{6}$/i, 'must be six hexadecimal digits, such as "1A7C11"')
    .transform((value) => value.replace("#", ""));

export const color = (field: string): Field<string> => stored(hexColor(), field, "STRING");

export const patterns = (field: string): z.ZodArray<z.ZodString> =>
  z.array(stored(z.string().min(1), `${field}.#`, "STRING")).min(1);

export const item = (field: string, type: FieldType = "ITEM"): typeof itemTarget => stored(itemTarget, field, type);

export const graph = (field: string, type: FieldType = "GRAPH"): typeof graphTarget => stored(graphTarget, field, type);

/** A list entry that is an object with an `item`, for which the item alone may stand. */
export function itemOr<Entry extends z.ZodType>(
  entry: Entry,
): Field<z.output<Entry>, z.input<Entry> | z.input<typeof itemTarget>> {
  const wrap = (value: unknown): unknown =>
    typeof value === "string" || (value instanceof Object && ("key" in value || "widget" in value))
      ? { item: value }
      : value;
  return z.preprocess(wrap, entry) as Field<z.output<Entry>, z.input<Entry>>;
}

export const severityList = (): Option<Severity[]> => z.array(stored(severity(), "severities.#", "INTEGER")).optional();

export const thresholds = (field: string) =>
  z
    .array(
      z.strictObject({
        /** The value from which the colour applies. */
        threshold: amount(`${field}.#.threshold`),
        /** The colour, as six hexadecimal digits. */
        color: color(`${field}.#.color`),
      }),
    )
    .optional();

/** As text, the only form that the API of maps takes. */
export const tagOperators = { LIKE: "0", EQUAL: "1", NOT_LIKE: "2", NOT_EQUAL: "3", EXISTS: "4", NOT_EXISTS: "5" };

export const tagFilters = (field: string) =>
  z
    .array(
      z.strictObject({
        /** The tag's name. */
        tag: stored(z.string(), `${field}.#.tag`, "STRING"),
        /** How the value is compared; `LIKE` means "contains". Default: `LIKE`. */
        operator: stored(words(tagOperators), `${field}.#.operator`, "INTEGER", { always: "0" }).optional(),
        /** The value to compare with. */
        value: text(`${field}.#.value`, { always: "" }),
      }),
    )
    .optional();

export const tagLogic = (field: string): Option<"AND_OR" | "OR"> => choice(field, { AND_OR: 0, OR: 2 });

export const dataSource = (field: string): Option<"AUTO" | "HISTORY" | "TRENDS"> =>
  choice(field, { AUTO: 0, HISTORY: 1, TRENDS: 2 });

export const totals = { MIN: 1, MAX: 2, AVG: 3, COUNT: 4, SUM: 5 };
export const aggregates = { ...totals, FIRST: 6, LAST: 7 };

export const timePeriod = z
  .strictObject({
    /** The start, such as `now-1d` or `2026-01-01 00:00:00`. */
    from: stored(z.string().min(1), "time_period.from", "STRING"),
    /** The end. Default: `now`. */
    to: text("time_period.to", { always: "now" }),
  })
  .optional();
