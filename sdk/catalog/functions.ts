import type { Version } from "../core/version";
import * as p from "./parameters";

const numeric = ["FLOAT", "UNSIGNED"] as const;
const log = ["LOG"] as const;
const any = [...numeric, "CHAR", "TEXT", ...log] as const;

export type ValueType = (typeof any)[number] | "BINARY" | "JSON";

export interface ZabbixFunction {
  /** Those after the item, for a function that reads one. */
  parameters: readonly p.Parameter[];
  /** The value types of the items that it reads. */
  reads?: readonly ValueType[];
  /** Absent for a number. `item` is whatever the item holds. */
  result?: "text" | "item" | "list" | "buckets";
  /** It takes the list of a foreach function as its first argument. */
  aggregates?: boolean;
  calculatedOnly?: boolean;
  since?: Version;
}

const on = <const Types extends readonly ValueType[], const List extends readonly p.Parameter[]>(
  reads: Types,
  ...parameters: List
): { reads: Types; parameters: List } => ({ reads, parameters });

const takes = <const List extends readonly p.Parameter[]>(...parameters: List): { parameters: List } => ({
  parameters,
});

const statistic = on(numeric, p.period);
const trend = on(numeric, p.trendPeriod);
const baseline = on(numeric, p.trendPeriod, p.season, p.positive("seasons"));
const matching = [p.optional(p.operator), p.optional(p.pattern)] as const;
const monotony = on(numeric, p.period, p.optional(p.mode("weak", "strict")));
const logMatch = on(log, p.optional(p.nth), p.optional(p.pattern));

/** The functions whose first argument is one item. */
export const historyFunctions = {
  /** The average of the values in the period. */
  avg: statistic,
  /** How many deviations the last period lies from the same period of earlier seasons. */
  baselinedev: baseline,
  /** The weighted moving average of the same period in earlier seasons. */
  baselinewma: baseline,
  /** The last value less the one before it; for text, 1 when they differ. */
  change: on(any),
  /** How often adjacent values differ in the period. */
  changecount: on(any, p.period, p.optional(p.mode("all", "inc", "dec"))),
  /** How many values the period has, or how many of them match. */
  count: on(any, p.period, ...matching),
  /** How many distinct values the period has, or how many of them match. */
  countunique: on(any, p.period, ...matching),
  /** 1 when a value in the period matches. Without a period, it looks at the last value. */
  find: on(any, p.optional(p.period), ...matching),
  /** The oldest value in the period. */
  first: { ...on(any, p.timePeriod), result: "item" },
  /** The timestamp of the oldest value in the period. Needs Zabbix 7.4. */
  firstclock: { ...on(any, p.timePeriod), since: "7.4" },
  /** The value expected after `horizon`, from the values in the period. */
  forecast: on(
    numeric,
    p.period,
    p.horizon,
    p.optional(p.fit),
    p.optional(p.mode("value", "max", "min", "delta", "avg")),
  ),
  /** 1 when the item's value, a timestamp, is within this time of the server's clock. */
  fuzzytime: on(numeric, p.duration("tolerance")),
  /** The kurtosis of the values in the period. */
  kurtosis: statistic,
  /** The newest value, or the nth newest (`"#2"`). */
  last: { ...on(any, p.optional(p.nth)), result: "item" },
  /** The timestamp of the newest value, or of the nth newest. Needs Zabbix 7.4. */
  lastclock: { ...on(any, p.optional(p.nth)), since: "7.4" },
  /** 1 when the log entry's event id matches the regular expression. */
  logeventid: logMatch,
  /** The log entry's severity. */
  logseverity: on(log, p.optional(p.nth)),
  /** 1 when the log entry's source matches the regular expression. */
  logsource: logMatch,
  /** The log entry's own timestamp. Needs Zabbix 7.4. */
  logtimestamp: { ...on(log, p.optional(p.nth)), since: "7.4" },
  /** The median absolute deviation of the values in the period. */
  mad: statistic,
  /** The highest value in the period. */
  max: statistic,
  /** The lowest value in the period. */
  min: statistic,
  /** 1 when the values never rose in the period; with `"strict"`, when each one fell. */
  monodec: monotony,
  /** 1 when the values never fell in the period; with `"strict"`, when each one rose. */
  monoinc: monotony,
  /** 1 when no value arrived for this long. With `"strict"`, also while the host's proxy is away. */
  nodata: on(any, p.duration("time"), p.optional(p.mode("strict"))),
  /** The given percentile of the values in the period. */
  percentile: on(numeric, p.period, p.percentage),
  /** A counter's average increase per second in the period. */
  rate: on(numeric, p.timePeriod),
  /** The skewness of the values in the period. */
  skewness: statistic,
  /** The population standard deviation of the values in the period. */
  stddevpop: statistic,
  /** The sample standard deviation of the values in the period. */
  stddevsamp: statistic,
  /** The sum of the values in the period. */
  sum: statistic,
  /** The sum of the squares of the values in the period. */
  sumofsquares: statistic,
  /** The seconds until the item reaches the threshold, judged by the period. */
  timeleft: on(numeric, p.period, p.threshold, p.optional(p.fit)),
  /** The average over a period of trends, such as `"1d:now/d"`. */
  trendavg: trend,
  /** How many values a period of trends stands for. */
  trendcount: trend,
  /** The highest value in a period of trends. */
  trendmax: trend,
  /** The lowest value in a period of trends. */
  trendmin: trend,
  /** The share of anomalies, from 0 to 1, in the detection time at the end of a period of trends. */
  trendstl: on(
    numeric,
    p.trendPeriod,
    p.hours("detection", 1),
    p.hours("season", 2),
    p.optional(p.deviations),
    p.optional(p.mode("mad", "stddevpop", "stddevsamp")),
    p.optional(p.seasonalWindow),
  ),
  /** The sum over a period of trends. */
  trendsum: trend,
  /** The population variance of the values in the period. */
  varpop: statistic,
  /** The sample variance of the values in the period. */
  varsamp: statistic,
} as const satisfies Record<string, ZabbixFunction>;

const recent = p.duration("period");
const eachOverTime = { ...on(numeric, recent), result: "list" } as const;

/** The functions whose first argument is a query for many items. Only calculated items have them. */
export const foreachFunctions = {
  /** Each item's average in the period. */
  avg_foreach: eachOverTime,
  /** A percentile of the histogram whose buckets the items are. */
  bucket_percentile: on(numeric, recent, p.percentage),
  /** Each bucket's bound and rate, for `expr.histogramQuantile`. The number says which key parameter is the bound. */
  bucket_rate_foreach: { ...on(numeric, recent, p.optional(p.positive("parameter"))), result: "buckets" },
  /** How many values each item has in the period. Matching needs Zabbix 7.0. */
  count_foreach: { ...on(any, recent, p.optional(p.operator, "7.0"), p.optional(p.pattern, "7.0")), result: "list" },
  /** 1 for each enabled item. */
  exists_foreach: { ...on(any), result: "list" },
  /** How many enabled items there are. */
  item_count: on(any),
  /** Each item's newest value. From Zabbix 7.0, a period leaves out older values; 6.0 ignores it. */
  last_foreach: { ...on(any, p.optional(recent)), result: "list" },
  /** Each item's highest value in the period. */
  max_foreach: eachOverTime,
  /** Each item's lowest value in the period. */
  min_foreach: eachOverTime,
  /** The sum of each item's values in the period. */
  sum_foreach: eachOverTime,
} as const satisfies Record<string, ZabbixFunction>;

const constant = takes();
const unary = takes(p.number());
const binary = takes(p.number(), p.number());
const measure = takes(p.text());
const aggregate = { ...takes(p.number(), p.numbers), aggregates: true } as const;
const listStatistic = { ...takes(p.list, p.optional(p.number())), aggregates: true, since: "7.0" } as const;
const trimming = { ...takes(p.text(), p.optional(p.text("characters"))), result: "text" } as const;
const cutting = { ...takes(p.text(), p.number("count")), result: "text" } as const;
const rounding = takes(p.number(), p.number("decimals"));
const extraction = {
  ...takes(p.text(), p.text("path"), p.optional(p.text("default"))),
  result: "text",
  since: "7.0",
} as const;

/** The functions whose arguments are expressions. */
export const valueFunctions = {
  /** The absolute value. */
  abs: unary,
  /** The arccosine, in radians. */
  acos: unary,
  /** The code of the first character. */
  ascii: measure,
  /** The arcsine, in radians. */
  asin: unary,
  /** The arctangent, in radians. */
  atan: unary,
  /** The arctangent of an ordinate and an abscissa, in radians. */
  atan2: binary,
  /** The average of the values. */
  avg: aggregate,
  /** 1 when the value lies between the two bounds, which are included. */
  between: takes(p.number(), p.number("min"), p.number("max")),
  /** Bitwise and. */
  bitand: binary,
  /** The length in bits. */
  bitlength: measure,
  /** Bitwise shift to the left. */
  bitlshift: binary,
  /** Bitwise not. */
  bitnot: unary,
  /** Bitwise or. */
  bitor: binary,
  /** Bitwise shift to the right. */
  bitrshift: binary,
  /** Bitwise exclusive or. */
  bitxor: binary,
  /** The length in bytes. */
  bytelength: measure,
  /** The cube root. */
  cbrt: unary,
  /** Rounds up to a whole number. */
  ceil: unary,
  /** The character with this code. */
  char: { ...unary, result: "text" },
  /** Joins the texts. */
  concat: { ...takes(p.text(), p.text(), p.texts), result: "text" },
  /** The cosine of an angle in radians. */
  cos: unary,
  /** The hyperbolic cosine. */
  cosh: unary,
  /** The cotangent of an angle in radians. */
  cot: unary,
  /** How many values the list has, or how many of them match. Matching needs Zabbix 7.0. */
  count: {
    ...takes(p.list, p.optional(p.operator, "7.0"), p.optional(p.pattern, "7.0")),
    aggregates: true,
    calculatedOnly: true,
  },
  /** Today, as YYYYMMDD. */
  date: { ...constant, result: "text" },
  /** The day of the month, from 1 to 31. */
  dayofmonth: constant,
  /** The day of the week, from 1 (Monday) to 7. */
  dayofweek: constant,
  /** Turns radians into degrees. */
  degrees: unary,
  /** Euler's number. */
  e: constant,
  /** Euler's number to this power. */
  exp: unary,
  /** Euler's number to this power, less 1. */
  expm1: unary,
  /** Rounds down to a whole number. */
  floor: unary,
  /** A quantile, from 0 to 1, of a histogram: the result of `bucketRate`, or pairs of bound and rate. */
  histogram_quantile: { ...takes(p.number("quantile"), p.buckets), calculatedOnly: true },
  /** 1 when the value equals one of the others. */
  in: takes(p.text("value"), p.text("value"), p.texts),
  /** Replaces `length` characters from `start`, which counts from 1. */
  insert: { ...takes(p.text(), p.number("start"), p.number("length"), p.text("replacement")), result: "text" },
  /** What a JSONPath finds in the text. Needs Zabbix 7.0. */
  jsonpath: extraction,
  /** The kurtosis of the list. Needs Zabbix 7.0. */
  kurtosis: listStatistic,
  /** The first characters. */
  left: cutting,
  /** The length in characters. */
  length: measure,
  /** The natural logarithm. */
  log: unary,
  /** The decimal logarithm. */
  log10: unary,
  /** Removes white space, or the given characters, from the start. */
  ltrim: trimming,
  /** The median absolute deviation of the list. Needs Zabbix 7.0. */
  mad: listStatistic,
  /** The highest of the values. */
  max: aggregate,
  /** `length` characters from `start`, which counts from 1. */
  mid: { ...takes(p.text(), p.number("start"), p.number("length")), result: "text" },
  /** The lowest of the values. */
  min: aggregate,
  /** The remainder of a division. */
  mod: binary,
  /** The seconds since 1970. */
  now: constant,
  /** The number π. */
  pi: constant,
  /** Raises to a power. */
  power: binary,
  /** Turns degrees into radians. */
  radians: unary,
  /** A random whole number. */
  rand: constant,
  /** The text, this many times. */
  repeat: cutting,
  /** Replaces every occurrence of one text with another. */
  replace: { ...takes(p.text(), p.text("search"), p.text("replacement")), result: "text" },
  /** The last characters. */
  right: cutting,
  /** Rounds to this many decimals. */
  round: rounding,
  /** Removes white space, or the given characters, from the end. */
  rtrim: trimming,
  /** The sign: -1, 0 or 1. */
  signum: unary,
  /** The sine of an angle in radians. */
  sin: unary,
  /** The hyperbolic sine. */
  sinh: unary,
  /** The skewness of the list. Needs Zabbix 7.0. */
  skewness: listStatistic,
  /** The square root. */
  sqrt: unary,
  /** The population standard deviation of the list. Needs Zabbix 7.0. */
  stddevpop: listStatistic,
  /** The sample standard deviation of the list. Needs Zabbix 7.0. */
  stddevsamp: listStatistic,
  /** The sum of the values. */
  sum: aggregate,
  /** The sum of the squares of the list. Needs Zabbix 7.0. */
  sumofsquares: listStatistic,
  /** The tangent of an angle in radians. */
  tan: unary,
  /** The time of day, as HHMMSS. */
  time: { ...constant, result: "text" },
  /** Removes white space, or the given characters, from both ends. */
  trim: trimming,
  /** Cuts to this many decimals. */
  truncate: rounding,
  /** The population variance of the list. Needs Zabbix 7.0. */
  varpop: listStatistic,
  /** The sample variance of the list. Needs Zabbix 7.0. */
  varsamp: listStatistic,
  /** What an XPath finds in the text. Needs Zabbix 7.0. */
  xmlxpath: extraction,
} as const satisfies Record<string, ZabbixFunction>;

const tableOf = (...tables: Record<string, ZabbixFunction>[]): ReadonlyMap<string, ZabbixFunction> =>
  new Map(tables.flatMap((table) => Object.entries(table)));

const queries = Object.entries(foreachFunctions).map(([name, entry]) => ({
  [name]: { ...entry, calculatedOnly: true },
}));

/** By the kind of node that calls them: `avg` is one function of an item, and another of values. */
export const functions = { history: tableOf(historyFunctions, ...queries), call: tableOf(valueFunctions) };

/** A call as the manual would show it: `count(/host/key, period, [operator], [pattern])`. */
export function signatureOf(name: string, { reads, parameters }: ZabbixFunction): string {
  const names = parameters.map(({ name, optional, repeated }) => {
    const shown = repeated ? `${name}…` : name;
    return optional ? `[${shown}]` : shown;
  });
  return `${name}(${[...(reads ? ["/host/key"] : []), ...names].join(", ")})`;
}
