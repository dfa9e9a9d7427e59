import { z } from "zod";
import { severityCodes } from "../../catalog/codes";
import type { Shape } from "../../core/shape";
import { ref, set, severities, status, type Field } from "../../declare/fields";
import { reflect, shapeOf } from "../../declare/reflect";
import { distinct } from "../../declare/valueFields";

/** A switch that the API counts from off. */
export const offOrOn = (): Field<"ENABLED" | "DISABLED"> => status({ DISABLED: 0, ENABLED: 1 });

/** A set in which no two entries may have the same key. */
export const strictSet = <Entry extends z.ZodType>(entry: Entry, ...key: string[]): z.ZodArray<Entry> =>
  distinct(set(entry, ...key), ...key);

export const userGroupNames = () => strictSet(ref("UserGroup")).meta({ wrap: "usrgrpid", noun: "group" });

/** `currentPassword` is kept as secret as a password, but is no part of the account. */
export function accountShape(args: z.ZodType): Shape {
  const shape = shapeOf(reflect(args));
  return { field: (name, entry) => ({ ...shape.field(name, entry), ignored: name === "currentPassword" }) };
}

const mediaSeverity = z
  .enum([...severities, "INFORMATION"])
  .transform((word) => (word === "INFORMATION" ? "INFO" : word))
  .meta({ codes: Object.fromEntries(severities.map((word) => [word, 2 ** severityCodes[word]])) });

const days = "[1-7](-[1-7])?";
const time = "(([01]?\\d|2[0-3]):[0-5]\\d|24:00)";
const period = `(${days},${time}-${time}|\\{\\$.+\\})`;

/** What a user's media and a directory's media mappings share. */
export const mediaFields = {
  /** The media type. */
  type: ref("MediaType").meta({ api: "mediatypeid" }),
  /** Whether it is used. */
  active: status().default("ENABLED"),
  /** The severities to notify of; `INFORMATION` is the same as `INFO`. Default: all. */
  severity: strictSet(mediaSeverity)
    .meta({ bits: true, noun: "severity" })
    .default([...severities]),
  /** When to notify, as in `1-5,09:00-18:00;6-7,10:00-16:00`, or a macro. Default: always. */
  period: z
    .string()
    .regex(new RegExp(`^${period}(;${period})*$`), 'must be days and hours such as "1-5,09:00-18:00", or a macro')
    .default("1-7,00:00-24:00"),
};
