import { z } from "zod";
import { isBlank, textOf } from "../../core/tree";
import { conditional } from "../../declare/conditional";
import { declare } from "../../declare/declaration";
import { name, ref, set, words } from "../../declare/fields";
import { rules } from "../monitoring/fields";
import { clock, instant, length, months, someOf, weekdays } from "./calendar";
import { between, comparisons, distinct, longText, operator, tagsEvaltype, tagTests } from "../../declare/valueFields";

const monthly = { only: { type: ["MONTHLY"] } };
const collecting = { only: { maintenanceType: ["WITH_DATA"] } };

const timeperiod = conditional({
  /** How it repeats. */
  type: words({ ONE_TIME: 0, DAILY: 2, WEEKLY: 3, MONTHLY: 4 }).default("ONE_TIME").meta({ api: "timeperiod_type" }),
  /** When it starts, with a zone, as in `2027-03-14T22:00+01:00`. Required for `ONE_TIME`. */
  startDate: instant(60)
    .optional()
    .meta({ only: { type: ["ONE_TIME"] }, required: true }),
  /** When a repeating period starts, in the time zone of the Zabbix server's machine. */
  startTime: clock("23:59", 60)
    .default("00:00")
    .meta({ only: { type: ["DAILY", "WEEKLY", "MONTHLY"] } }),
  /** How long it lasts. */
  period: length().default("1h"),
  /** Every how many days or weeks, counted from `activeSince`. */
  every: between(1, 999)
    .default(1)
    .meta({ only: { type: ["DAILY", "WEEKLY"] } }),
  /** The days of the week. Required for `WEEKLY`; `MONTHLY` needs them or `day`. */
  dayofweek: someOf(weekdays, "day")
    .default([])
    .meta({ only: { type: ["WEEKLY", "MONTHLY"] } }),
  /** Which of a month's such days. */
  week: words({ FIRST: 1, SECOND: 2, THIRD: 3, FOURTH: 4, LAST: 5 })
    .default("FIRST")
    .meta({ api: "every", only: { type: ["MONTHLY"], dayofweek: [] } }),
  /** The day of the month. */
  day: between(1, 31)
    .optional()
    .meta({ ...monthly, convert: { write: Number, read: (raw) => Number(raw) || undefined } }),
  /** The months. Default: all. */
  month: someOf(months, "month")
    .min(1)
    .default([...months])
    .meta(monthly),
}).check(
  rules(({ type, dayofweek, day, every }, complain) => {
    if (type === "WEEKLY" && isBlank(dayofweek)) complain("dayofweek", "is required with type WEEKLY.");
    if (type === "WEEKLY" && Number(every) > 99) complain("every", "must be 99 weeks at most.");
    if (type === "MONTHLY" && isBlank(dayofweek) === isBlank(day)) complain("day", "give either it or dayofweek.");
  }),
);

const eventName = z.strictObject({
  /** `LIKE` means "contains". */
  operator: operator("LIKE", "NOT_LIKE").default("LIKE"),
  /** A part of the problem's name. */
  value: z.string().min(1),
});

export const maintenance = declare({
  kind: "Maintenance",
  noun: "maintenance",
  args: conditional({
    /** The name. Default: the Pulumi name. */
    name: name(128).optional(),
    /** Whether data is still collected. With `NO_DATA` the history has a gap. */
    maintenanceType: words({ WITH_DATA: 0, NO_DATA: 1 }).default("WITH_DATA"),
    /** From when the periods count: a day, which starts at midnight UTC, or a time with its zone. */
    activeSince: instant(60),
    /** Until when they count. */
    activeTill: instant(60),
    /** The periods. Zabbix rounds every time down to the minute. */
    timeperiods: set(timeperiod, "type", "startDate", "startTime")
      .min(1)
      .meta({ select: "selectTimeperiods", noun: "period" }),
    /** The groups whose hosts it covers. */
    groups: distinct(set(ref("HostGroup")))
      .default([])
      .meta({ wrap: "groupid", noun: "group" }),
    /** The hosts that it covers. */
    hosts: distinct(set(ref("Host")))
      .default([])
      .meta({ select: "selectHosts", wrap: "hostid", noun: "host" }),
    /** Suppresses only problems with these tags. `NOT_EQUAL` and `NOT_LIKE` need Zabbix 8.0. Default: all problems. */
    tags: tagTests(operator(...comparisons).meta({ wordsSince: { NOT_EQUAL: "8.0", NOT_LIKE: "8.0" } }))
      .default([])
      .meta({ ...collecting, select: "selectTags", noun: "tag" }),
    /** How `tags` combine. `AND_OR` means or within a tag name, and between names. */
    tagsEvaltype: tagsEvaltype().meta(collecting),
    /** Suppresses only problems with such names. */
    eventNames: set(eventName, "value")
      .default([])
      .meta({ ...collecting, select: "selectEventNames", noun: "event name", since: "8.0" }),
    /** What it is for. */
    description: longText(),
  }).check(
    rules(({ activeSince, activeTill, groups, hosts }, complain) => {
      if (Date.parse(textOf(activeTill)) <= Date.parse(textOf(activeSince)))
        complain("activeTill", "must be after activeSince.");
      if (isBlank(groups) && isBlank(hosts)) complain("groups", "is required unless there are hosts.");
    }),
  ),
});
