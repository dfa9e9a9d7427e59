import { z } from "zod";
import { textOf } from "../../core/tree";
import { encryptionFields, encryptionOf, pskClaims } from "../access/encryption";
import { conditional } from "../../declare/conditional";
import { declare } from "../../declare/declaration";
import { name, ref, scalar, words, yesNo } from "../../declare/fields";
import { itemTimeouts, longText, port, text, timeBetween } from "../../declare/valueFields";

const active = { only: { operatingMode: ["ACTIVE"] } };
const passive = { only: { operatingMode: ["PASSIVE"] } };

export const proxy = declare({
  kind: "Proxy",
  noun: "proxy",
  args: conditional({
    /** The name, as `Hostname` in the proxy's configuration file. Default: the Pulumi name. */
    name: name(128)
      .regex(/^[\w. -]*$/, "must hold only letters, digits, spaces, dots, dashes and underscores")
      .optional(),
    /** An `ACTIVE` proxy connects to the server; the server connects to a `PASSIVE` one. */
    operatingMode: words({ ACTIVE: 0, PASSIVE: 1 }).default("ACTIVE"),
    /** The only addresses, ranges and DNS names that an active proxy may connect from, with commas between. */
    allowedAddresses: text().meta(active),
    /** The IP address or DNS name of a passive proxy. */
    address: name().default("127.0.0.1").meta(passive),
    /** The port of a passive proxy. */
    port: port().default("10051").meta(passive),
    ...encryptionFields,
    /** How the server connects to a passive proxy. */
    connect: encryptionFields.connect.meta(passive),
    /** The connections from an active proxy that the server accepts. */
    accept: encryptionFields.accept.default(["UNENCRYPTED"]).meta(active),
    /** The group that it shares hosts with. */
    proxyGroup: ref("ProxyGroup").optional().meta({ api: "proxy_groupid", since: "7.0" }),
    /** Where active agents reach it. Required with `proxyGroup`. */
    localAddress: text().meta({ only: { proxyGroup: [] }, required: true, since: "7.0" }),
    /** The port for active agents. */
    localPort: port()
      .default("10051")
      .meta({ only: { proxyGroup: [] }, since: "7.0" }),
    /** Uses the `timeout…` fields, all of them, in place of the server's settings. */
    customTimeouts: yesNo().default("NO").meta({ since: "7.0" }),
    ...itemTimeouts((time, stock) => time.default(stock).meta({ only: { customTimeouts: ["YES"] } })),
    /** What it is for. */
    description: longText(),
  }),
  compile: (args, context) => ({ name: context.name, body: { ...encryptionOf(args), accept: args.accept } }),
  claims: ({ body }) => pskClaims(body),
  sharedKey: ({ body }) => textOf(body.pskIdentity) || undefined,
});

export const proxyGroup = declare({
  kind: "ProxyGroup",
  noun: "proxy group",
  since: "7.0",
  args: z.strictObject({
    /** The name. Default: the Pulumi name. */
    name: name().optional(),
    /** How long a proxy may be silent before its hosts move to the others. */
    failoverDelay: timeBetween("10s", "15m", { orMacro: true }).default("1m"),
    /** How many proxies must be online for the group to be. */
    minOnline: scalar()
      .refine((value) => /^([1-9]\d{0,2}|1000|\{\$.+\})$/.test(value), "must be from 1 to 1000, or a macro")
      .default("1"),
    /** What it is for. */
    description: longText(),
  }),
});
