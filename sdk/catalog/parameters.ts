import type { Input, Output } from "@pulumi/pulumi";
import type { Opaque } from "../core/input";
import type { Version } from "../core/version";

declare const types: unique symbol;
declare const yields: unique symbol;

/** What a builder's value stands for: one `value`, a `list` with one for each item found, or histogram `buckets`. */
export interface Computed<Result extends "value" | "list" | "buckets" | "filter"> extends Opaque {
  readonly [yields]: Result;
}

/** A declared macro. An expression takes its name, never its value. */
export interface MacroName {
  readonly macro: Input<string>;
}

type MacroText = `{${string}}`;
type Plain = number | `${number}`;
type Duration = `${number}${"" | "s" | "m" | "h" | "d" | "w"}`;
type Shift = `now${string}` | MacroText;

/** `T`, or a macro or an `Output` in its place. */
type Argument<T> = Input<T | MacroText | MacroName> | Output<string>;
type Shifted<Span> =
  `${Extract<Span, string> | MacroText}:${Shift}` | { period: Argument<Span>; shift: Argument<Shift> };

/** A number, or a number with one of Zabbix's suffixes: `"10m"`, `"1.5G"`. */
export type Quantity = number | Duration | `${number}${"K" | "M" | "G" | "T"}`;

/** A time (`"5m"`, or seconds) or a count of values (`"#3"`), with an optional time shift: `"1h:now-1d"`. */
export type Period = number | Duration | `#${number}` | Shifted<number | Duration | `#${number}`>;

export type NumericOperand = Argument<Quantity | Computed<"value">>;
export type Operand = Argument<string | number | Computed<"value">>;

/** One parameter of a function. `Types` is its place in the builder's signature, as a labelled tuple. */
export interface Parameter<Types extends unknown[] = unknown[]> {
  readonly [types]?: Types;
  name: string;
  /** Whether a string given for it is written in quotes. */
  quoted: boolean;
  /** What a message asks for, and the test of it. Zabbix tests no argument that holds a macro. */
  rule?: { expected: string; accepts(text: string): boolean };
  optional?: boolean;
  repeated?: boolean;
  since?: Version;
}

/** The builder's signature for a list of parameters. */
export type ArgumentsOf<List> = List extends readonly [Parameter<infer First>, ...infer Rest]
  ? [...First, ...ArgumentsOf<Rest>]
  : [];

export const optional = <Types extends unknown[]>(
  parameter: Parameter<Types>,
  since?: Version,
): Parameter<Partial<Types>> => ({ ...(parameter as Parameter<never>), optional: true, since });

function bare<Types extends unknown[]>(name: string, expected: string, pattern: string): Parameter<Types> {
  const whole = new RegExp(`^(?:${pattern})$`);
  return { name, quoted: false, rule: { expected, accepts: (text) => whole.test(text) } };
}

function word<Types extends unknown[]>(name: string, words: readonly string[]): Parameter<Types> {
  return { name, quoted: true, rule: { expected: `one of ${words.join(", ")}`, accepts: (it) => words.includes(it) } };
}

const time = String.raw`[1-9]\d*[smhdw]?`;
const count = String.raw`#0*[1-9]\d*`;
const shift = ":now.*";
const whole = String.raw`0*[1-9]\d*`;

const unitsPerHour: Record<string, number> = { "": 3600, s: 3600, m: 60 };

/** The hours in a time, with a day or more counted as 24. Not a number when the text starts with no time. */
function hoursIn(text: string): number {
  const [, amount, unit = ""] = /^([1-9]\d*)([smhdwMy]?)(?::|$)/.exec(text) ?? [];
  return unit in unitsPerHour ? Number(amount) / unitsPerHour[unit]! : Number(amount) * (unit === "h" ? 1 : 24);
}

// The parameters of history functions.

export const period = bare<[period: Argument<Period>]>(
  "period",
  'a time such as "5m" or a count such as "#3", with an optional shift such as ":now-1d"',
  `(${time}|${count})(${shift})?`,
);
export const timePeriod = bare<[period: Argument<number | Duration | Shifted<number | Duration>>]>(
  "period",
  'a time such as "5m", with an optional shift such as ":now-1d"',
  `${time}(${shift})?`,
);
export const nth = bare<[nth: Argument<`#${number}` | Shifted<`#${number}`>>]>(
  "nth",
  'a position such as "#2", with an optional shift such as ":now-1d"',
  `${count}(${shift})?`,
);
export const trendPeriod: Parameter<[period: Input<Shifted<Duration | `${number}${"M" | "y"}`>> | Argument<never>]> = {
  name: "period",
  quoted: false,
  rule: {
    expected: 'whole hours or more with a shift, such as "1h:now/h" or "1M:now/M-1y"',
    accepts: (text) => text.includes(":now") && hoursIn(text) % 1 === 0,
  },
};
export const duration = (name: string): Parameter<[time: Argument<number | Duration>]> =>
  bare(name, 'a time such as "5m"', time);
export const hours = (name: string, least: number): ReturnType<typeof duration> => ({
  name,
  quoted: false,
  rule: { expected: `a time of at least ${least}h`, accepts: (text) => !/[My:]/.test(text) && hoursIn(text) >= least },
});
export const horizon = bare<[horizon: Argument<number | Duration>]>(
  "horizon",
  'a time such as "1h"',
  String.raw`-?\d+[smhdw]?`,
);
export const percentage = bare<[percentage: Argument<Plain>]>(
  "percentage",
  "a number from 0 to 100 with at most four decimals",
  String.raw`100(\.0{0,4})?|\d\d?(\.\d{0,4})?|\.\d{1,4}`,
);
export const threshold = bare<[threshold: Argument<Quantity>]>(
  "threshold",
  'a number such as 0 or "10G"',
  String.raw`-?(\d+\.?\d*|\.\d+)([Ee][+-]?\d+)?[KMGTsmhdw]?`,
);
export const positive = (name: string): Parameter<[number: Argument<Plain>]> =>
  bare(name, "a whole number from 1", whole);
export const deviations = bare<[deviations: Argument<Plain>]>(
  "deviations",
  "a number from 1 with at most four decimals",
  String.raw`${whole}(\.\d{0,4})?`,
);
export const seasonalWindow = bare<[window: Argument<Plain>]>(
  "window",
  "a whole number from 7",
  String.raw`[7-9]|[1-9]\d+`,
);
export const pattern: Parameter<[pattern: Argument<string | number>]> = { name: "pattern", quoted: true };

export const mode = <const Word extends string>(...words: Word[]): Parameter<[mode: Argument<Word>]> =>
  word("mode", words);

const operators = ["eq", "ne", "gt", "ge", "lt", "le", "like", "bitand", "regexp", "iregexp"] as const;
export const operator = word<[operator: Argument<(typeof operators)[number]>]>("operator", operators);

const polynomials = ([1, 2, 3, 4, 5, 6] as const).map((degree) => `polynomial${degree}` as const);
const fits = ["linear", "exponential", "logarithmic", "power", ...polynomials] as const;
export const fit = word<[fit: Argument<(typeof fits)[number]>]>("fit", fits);

const seasons = ["h", "d", "w", "M", "y"] as const;
export const season = word<[season: Argument<(typeof seasons)[number]>]>("season", seasons);

// The parameters of value functions, which take whole expressions.

export const number = (name = "number"): Parameter<[number: NumericOperand]> => ({ name, quoted: false });
export const text = (name = "text"): Parameter<[text: Operand]> => ({ name, quoted: true });
export const list: Parameter<[list: Computed<"list">]> = { name: "list", quoted: false };
export const numbers: Parameter<NumericOperand[]> = { ...optional(number()), repeated: true } as Parameter<never>;
export const texts: Parameter<Operand[]> = { ...optional(text()), repeated: true } as Parameter<never>;
export const buckets: Parameter<[buckets: Computed<"buckets">] | NumericOperand[]> = {
  name: "buckets",
  quoted: false,
  repeated: true,
};
