import { normalize } from "node:path";
import { z } from "zod";
import { lastSecond } from "../server/calendar";
import { plainShape } from "../../core/shape";
import { quote } from "../../core/text";
import { textOf, type Value } from "../../core/tree";
import { declare } from "../../declare/declaration";
import { name, ref, scalar, status } from "../../declare/fields";

const never = "NEVER";

const dateOf = (seconds: Value): string =>
  Number(seconds) === 0 ? never : new Date(Number(seconds) * 1000).toISOString().replace(".000", "");

export const secondsOf = (date: Value): number => (date === never ? 0 : Math.floor(Date.parse(textOf(date)) / 1000));

const isoDate = z.union([z.iso.date(), z.iso.datetime({ offset: true })]);

/** The seconds since 1970 that a date or a number stands for; not a number for anything else. */
function secondsIn(given: string | number): number {
  if (isoDate.safeParse(given).success) return secondsOf(given);
  return /^\d+$/.test(String(given)) ? Number(given) : NaN;
}

const expiry = z
  .union([z.string(), z.number()])
  .transform((given, context) => {
    if (given === never) return never;
    const seconds = secondsIn(given);
    if (seconds > 0 && seconds <= lastSecond) return dateOf(seconds);
    const message = 'must be "NEVER", or a date before 2038 such as "2030-01-31" or "2030-01-31T12:00:00Z"';
    context.issues.push({ code: "custom", message, input: given });
    return z.NEVER;
  })
  .meta({ convert: { write: secondsOf, read: dateOf } });

/** A token's name is unique only for its user. */
export const tokenName = (user: Value | undefined, token: Value | undefined): string =>
  `${textOf(user)}/${textOf(token)}`;

export const apiToken = declare({
  kind: "ApiToken",
  noun: "API token",
  qualifiedName: true,
  secretOutputs: ["token"],
  args: z.strictObject({
    /** The name, unique among the user's tokens. Defaults to the Pulumi name. */
    name: name(64).optional(),
    /** The owner. Another owner means another token: the old value stops working. */
    user: ref("User").meta({ api: "userid" }),
    /** What the token is for. */
    description: z.string().default(""),
    /** Whether it is accepted. */
    status: status().default("ENABLED"),
    /** An ISO date (midnight UTC), an ISO time with its zone, or seconds since 1970. */
    expiresAt: expiry.default(never),
    /** Any text or number. When it changes, the token gets a new value and the old one stops working. */
    rotate: scalar().meta({ api: false }).optional(),
    /** A file, relative to the program, that gets the value with mode 0600. Another's file is never overwritten. */
    storeAt: z
      .string()
      .min(1)
      .transform((path) => normalize(path))
      .meta({ api: false })
      .optional(),
  }),
  // `token` stands for the value, which only the state has: as a write-only field, it is watched through the audit log.
  compile: (args) => ({ name: tokenName(args.user, args.name), body: { ...args, token: "*" } }),
  claims: ({ body }) => (body.storeAt ? [{ what: `the file ${quote(textOf(body.storeAt))}` }] : []),
  shape: () => ({ field: (field) => (field === "token" ? { ...plainShape, secrecy: "writeOnly" } : plainShape) }),
});
