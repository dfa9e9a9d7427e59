import { z } from "zod";
import { secret } from "../declare/fields";

const flag = (): z.ZodType<boolean, string | boolean> =>
  z.union([z.boolean(), z.stringbool()], "must be true or false");

/** The keys of the `zabbix:` configuration. Each also has a variable: `caFile` has `ZABBIX_CA_FILE`. */
export const settings = z.object({
  /** The Zabbix site, with or without a subpath or `api_jsonrpc.php`. `user:password@` in it is sent as HTTP Basic. */
  url: z.string(),
  /** An API token. */
  token: secret().optional(),
  /** The user to log in as, when there is no token. */
  user: z.string().optional(),
  /** That user's password. */
  password: secret().optional(),
  /** Lets the stack take over objects that already exist. */
  adopt: flag().default(false),
  /** Refuses every change that would delete or hide collected history, the deletion of a host included. */
  protectHistory: flag().default(false),
  /** Lifts the refusals that protect history and other people's objects, with a warning for each. */
  force: flag().default(false),
  /** A file that gets the differences of each run as JSON lines. */
  report: z.string().optional(),
  /** Seconds to wait for each reply. */
  timeout: z.coerce.number("must be a number of seconds").positive("must be above 0").default(300),
  /** A PEM file of certificate authorities to trust, beside the usual ones. */
  caFile: z.string().optional(),
  /** A PEM file with a client certificate. */
  certFile: z.string().optional(),
  /** A PEM file with the client certificate's key, when `certFile` lacks it. */
  keyFile: z.string().optional(),
  /** Accepts any server certificate, which lets a third party read the credentials. Prefer `caFile`. */
  insecure: flag().default(false),
  /** The URL of an HTTP proxy. Without it, `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY` apply. */
  proxy: z.string().optional(),
  /** The text that UUIDs are derived under; by default zbxtemplar's, `Zbx Templar`. Changing it changes them all. */
  uuidNamespace: z.string().optional(),
});

export type Settings = z.output<typeof settings>;
export type SettingName = keyof Settings;

export const variableOf = (name: string): string => `ZABBIX_${name.replace(/[A-Z]/g, "_$&").toUpperCase()}`;

const otherWayToLogIn: Partial<Record<SettingName, SettingName>> = { token: "user", user: "token" };

/** A setting as text. The stack's configuration wins over the environment, and so does its way of logging in. */
export function settingText(name: SettingName, configured: (name: string) => string | undefined): string | undefined {
  const own = configured(name);
  if (own) return own;
  const rival = otherWayToLogIn[name];
  if (rival && configured(rival)) return undefined;
  return process.env[variableOf(name)] || undefined;
}
