import { z } from "zod";
import { Refusal } from "../../core/refusal";
import { quote } from "../../core/text";
import { textOf, type Tree } from "../../core/tree";
import { declare, referencesIn } from "../../declare/declaration";
import { name, ref, words, writeOnly, yesNo } from "../../declare/fields";
import { timeBetween } from "../../declare/valueFields";
import { authentication } from "./authentication";
import { accountShape, mediaFields, userGroupNames } from "./fields";

const address = z.string().min(1);

const media = z.strictObject({
  ...mediaFields,
  /** The recipient. An email media type also takes a list. */
  sendto: z
    .union([address, z.array(address).min(1)])
    .transform((to) => (Array.isArray(to) && to.length === 1 ? to[0]! : to))
    .meta({ key: [], noun: "address" }),
});

const passwordFields = {
  /** The password. It is sent only when it changes, as that ends the user's sessions. Default: left as it is. */
  password: writeOnly().min(1).max(255).meta({ api: "passwd", secrecy: "writeOnly" }).optional(),
  /** The password as it is now. Needed only to change that of the token's own user, when this stack did not set it. */
  currentPassword: writeOnly().meta({ api: false }).optional(),
};

const args = z.strictObject({
  /** The name to log in with. Defaults to the Pulumi name. */
  username: name(100).optional(),
  ...passwordFields,
  /** The role. */
  role: ref("Role").meta({ api: "roleid" }),
  /** All the groups that the user is in. Zabbix 6.0 needs at least one. */
  groups: userGroupNames().meta({ api: "usrgrps", select: "selectUsrgrps" }).default([]),
  /** All the ways to notify the user. */
  medias: z
    .array(media)
    .meta({
      key: ["type", "sendto"],
      select: "selectMedias",
      noun: "media",
      entryId: { api: "mediaid", since: "7.0", likeness: [["type"]] },
    })
    .default([]),
  /** The first name. */
  firstName: z.string().max(100).meta({ api: "name" }).default(""),
  /** The last name. */
  surname: z.string().max(100).default(""),
  /** The page shown after login. Default: left to the user. */
  url: z.string().optional(),
  /** Whether the browser stays logged in. Default: left to the user. */
  autologin: yesNo().optional(),
  /** The idle time that ends a session, from `90s` to `1d`, or `0` for never. Default: left to the user. */
  autologout: timeBetween("90s", "1d", { orZero: true }).optional(),
  /** The language, such as `en_US`, or `default` for the server's. Default: left to the user. */
  lang: z.string().min(1).optional(),
  /** How often pages reload, up to `1h`. Default: left to the user. */
  refresh: timeBetween("0", "1h").optional(),
  /** The theme; `DEFAULT` is the server's. Default: left to the user. */
  theme: words({
    DEFAULT: "default",
    BLUE: "blue-theme",
    DARK: "dark-theme",
    HIGH_CONTRAST_LIGHT: "hc-light",
    HIGH_CONTRAST_DARK: "hc-dark",
  }).optional(),
  /** The length of the frontend's lists. Default: left to the user. */
  rowsPerPage: z.number().int().min(1).max(999_999).optional(),
  /** The time zone, such as `Europe/Riga`, or `default` for the server's. Default: left to the user. */
  timezone: z.string().min(1).optional(),
});

const claimPassword = ({ username = stockLogin.user, password }: Tree): { what: string }[] =>
  password ? [{ what: `the password of user ${quote(textOf(username))}` }] : [];

const superAdminArgs = z.strictObject({
  /** The new name of the account that Zabbix ships as `Admin`. Default: left as it is. */
  username: name(100).optional(),
  ...passwordFields,
});

export const stockLogin = { user: "Admin", password: "zabbix" };

export const superAdmin = declare({
  kind: "SuperAdmin",
  noun: "the default super admin",
  singleton: true,
  args: superAdminArgs,
  shape: () => accountShape(superAdminArgs),
  claims: ({ body }) => claimPassword(body),
  provides: ({ body }) => (body.username ? [{ kind: "User", name: textOf(body.username) }] : []),
  login({ body }, configured) {
    const login = { user: textOf(body.username) || configured, password: textOf(body.password) };
    return configured === stockLogin.user || configured === body.username ? login : undefined;
  },
});

export const user = declare({
  kind: "User",
  noun: "user",
  namedBy: "username",
  args,
  compile(given, context) {
    if (given.autologin === "YES" && Number.parseInt(given.autologout ?? "0") !== 0) {
      throw new Refusal("autologin and autologout exclude each other. Turn one of them off.");
    }
    return { name: context.name, body: { ...given, username: context.name } };
  },
  references: ({ body }) => [
    ...referencesIn(args, body),
    // These set the rules for passwords, and may give an existing account this name.
    ...[authentication, superAdmin].map(({ kind, noun }) => ({ kind, name: noun, field: "", optional: true })),
  ],
  shape: () => accountShape(args),
  claims: ({ body }) => claimPassword(body),
  login: (spec, configured) =>
    spec.name === configured && spec.body.password
      ? { user: configured, password: textOf(spec.body.password) }
      : undefined,
});
