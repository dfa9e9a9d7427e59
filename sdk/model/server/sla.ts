import { z } from "zod";
import { entries, textOf, type Tree, type Value } from "../../core/tree";
import { declare } from "../../declare/declaration";
import { name, set, status, words } from "../../declare/fields";
import { clock, clockOf, instant, secondsInDay, secondsOfClock, someOf, weekdays } from "./calendar";
import { longText, operator, tagTests } from "../../declare/valueFields";

/** The API counts seconds from the start of Sunday. */
const startOf = (day: string): number => ((weekdays.indexOf(day as "MONDAY") + 1) % 7) * secondsInDay;

export function spansOf(schedule: Value): { period_from: number; period_to: number }[] {
  return entries(schedule).flatMap(({ days, from, to }) =>
    (days as string[]).map((day) => ({
      period_from: startOf(day) + secondsOfClock(textOf(from)),
      period_to: startOf(day) + secondsOfClock(textOf(to)),
    })),
  );
}

/** Spans cut at each midnight, with the days that have the same hours together. */
export function scheduleOf(spans: Value): Tree[] {
  const pieces = weekdays.flatMap((day) =>
    entries(spans).flatMap((span) => {
      const from = Math.max(Number(span.period_from) - startOf(day), 0);
      const to = Math.min(Number(span.period_to) - startOf(day), secondsInDay);
      return from < to ? { day, from: clockOf(from), to: clockOf(to) } : [];
    }),
  );
  return [...Map.groupBy(pieces, ({ from, to }) => from + to).values()].map((alike) => ({
    days: [...new Set(alike.map(({ day }) => day))],
    from: alike[0]!.from,
    to: alike[0]!.to,
  }));
}

const hours = z
  .strictObject({
    /** The days of the week. */
    days: someOf(weekdays, "day").min(1),
    /** When the hours start, in the SLA's time zone. */
    from: clock("24:00", 1).default("00:00"),
    /** When they end. */
    to: clock("24:00", 1).default("24:00"),
  })
  .refine(({ from, to }) => from < to, { path: ["to"], error: "must be after from; split hours that pass midnight" });

const downtime = z
  .strictObject({
    /** What it is for. */
    name: name(),
    /** When it starts: a day, which starts at midnight UTC, or a time with its zone. */
    from: instant(1).meta({ api: "period_from" }),
    /** When it ends. */
    to: instant(1).meta({ api: "period_to" }),
  })
  .refine(({ from, to }) => Date.parse(from) < Date.parse(to), { path: ["to"], error: "must be after from" });

export const sla = declare({
  kind: "Sla",
  noun: "SLA",
  args: z.strictObject({
    /** The name. Default: the Pulumi name. */
    name: name().optional(),
    /** The objective, as a percentage with up to four decimals. */
    slo: z
      .number()
      .min(0)
      .max(100)
      .refine((slo) => Number(slo.toFixed(4)) === slo, "must have four decimals at most"),
    /** The period that is reported on. */
    period: words({ DAILY: 0, WEEKLY: 1, MONTHLY: 2, QUARTERLY: 3, ANNUALLY: 4 }).default("WEEKLY"),
    /** The day from which it counts, such as `2027-01-01`. */
    effectiveDate: instant(1),
    /** The time zone of its periods and its schedule, such as `Europe/Riga`. `system` is the site's. */
    timezone: name(50).default("system"),
    /** It covers the services that pass any of these tests. */
    serviceTags: tagTests(operator("EQUAL", "LIKE")).min(1).meta({ select: "selectServiceTags", noun: "service tag" }),
    /** The hours that count. Default: all. */
    schedule: set(hours, "from", "to")
      .transform((given) => scheduleOf(spansOf(given)))
      .default([])
      .meta({ select: "selectSchedule", noun: "hours", convert: { write: spansOf, read: scheduleOf } }),
    /** Planned downtimes, which do not count. */
    excludedDowntimes: set(downtime, "name").default([]).meta({ select: "selectExcludedDowntimes", noun: "downtime" }),
    /** Whether it is calculated. */
    status: status({ DISABLED: 0, ENABLED: 1 }).default("ENABLED"),
    /** What it is for. */
    description: longText(),
  }),
});
