// Dates and times as a program spells them, each in one spelling, and as the API's numbers.
import { z } from "zod";
import { textOf, type Value } from "../../core/tree";
import { scalar, set, words, type Field } from "../../declare/fields";
import { secondsOf } from "../../declare/valueFields";

export const secondsInDay = 86400;

/** The latest time that Zabbix can store. */
export const lastSecond = 2 ** 31 - 1;

/** Text that the API holds as a number. `parse` gives no number for what is wrong. */
function heldAsNumber(expected: string, parse: (text: string) => number, print: (count: number) => string) {
  return scalar()
    .refine((text) => !Number.isNaN(parse(text)), { error: `must be ${expected}`, abort: true })
    .transform((text) => print(parse(text)))
    .meta({ convert: { write: (value: Value) => parse(textOf(value)), read: (raw: Value) => print(Number(raw)) } });
}

const isoInstant = z.union([
  z.iso.date(),
  z.iso.datetime({ offset: true }),
  z.iso.datetime({ offset: true, precision: -1 }),
]);

/** A day, which starts at midnight UTC, or a time with its zone. It is rounded down to `step` seconds. */
export const instant = (step: number): Field<string> =>
  heldAsNumber(
    'a day such as "2027-03-14", or a time with its zone such as "2027-03-14T22:00+01:00", from 1970 to 2037',
    (text) => {
      const seconds = isoInstant.safeParse(text).success ? Date.parse(text) / 1000 : NaN;
      return seconds >= 0 && seconds <= lastSecond ? Math.floor(seconds / step) * step : NaN;
    },
    (seconds) =>
      new Date(seconds * 1000)
        .toISOString()
        .replace(/(:00)?\.000Z$/, "Z")
        .replace("T00:00Z", ""),
  ) as Field<string>;

export function secondsOfClock(text: string): number {
  const [, hours, minutes, seconds = 0] = /^(\d\d?):([0-5]\d)(?::([0-5]\d))?$/.exec(text) ?? [];
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
}

export function clockOf(seconds: number): string {
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts
    .map((part) => String(part).padStart(2, "0"))
    .join(":")
    .replace(/:00$/, "");
}

/** A time of day up to `latest`, rounded down to `step` seconds. */
export const clock = (latest: string, step: number): Field<string> =>
  heldAsNumber(
    `a time of day from "00:00" to "${latest}"`,
    (text) => {
      const seconds = Math.floor(secondsOfClock(text) / step) * step;
      return seconds <= secondsOfClock(latest) ? seconds : NaN;
    },
    clockOf,
  ) as Field<string>;

/** How long a maintenance lasts, rounded down to the minute. */
export const length = (): Field<string, string | number> =>
  heldAsNumber(
    'a time such as "90m", "2h" or "1d", from 5m to 999d',
    (text) => {
      const seconds = /^\d+[smhdw]?$/.test(text) ? secondsOf(text) : NaN;
      return seconds >= 300 && seconds < 1000 * secondsInDay ? seconds - (seconds % 60) : NaN;
    },
    (seconds) => {
      const unit = ["d", "h", "m"].find((it) => seconds % secondsOf(`1${it}`) === 0) ?? "s";
      return `${seconds / secondsOf(`1${unit}`)}${unit}`;
    },
  );

export const weekdays = ["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY", "SUNDAY"] as const;

// prettier-ignore
export const months = [
  "JANUARY", "FEBRUARY", "MARCH", "APRIL", "MAY", "JUNE", "JULY", "AUGUST", "SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER",
] as const;

/** Some of these words, which the API holds as the bits of a number, the first word lowest. */
export function someOf<const Word extends string>(all: readonly Word[], noun: string): z.ZodArray<Field<Word>> {
  const codes = Object.fromEntries(all.map((word, index) => [word, 2 ** index])) as Record<Word, number>;
  return set(words(codes))
    .overwrite((given) => all.filter((word) => given.includes(word)))
    .meta({ bits: true, noun });
}
