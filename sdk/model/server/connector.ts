import { conditional } from "../../declare/conditional";
import { declare } from "../../declare/declaration";
import { name, secret, status, words, yesNo } from "../../declare/fields";
import { someOf } from "./calendar";
import {
  between,
  comparisons,
  longText,
  operator,
  tagsEvaltype,
  tagTests,
  text,
  timeBetween,
} from "../../declare/valueFields";

const loggedIn = { only: { authtype: ["BASIC", "NTLM", "KERBEROS", "DIGEST"] } };

export const connector = declare({
  kind: "Connector",
  noun: "connector",
  since: "6.4",
  args: conditional({
    /** The name. Default: the Pulumi name. */
    name: name().optional(),
    /** Where the data goes. */
    url: name(2048),
    /** What is sent. */
    dataType: words({ ITEM_VALUES: 0, EVENTS: 1 }).default("ITEM_VALUES"),
    /** The types of the values that are sent. Default: all but `BINARY`. */
    itemValueType: someOf(["FLOAT", "CHAR", "LOG", "UNSIGNED", "TEXT", "BINARY"], "value type")
      .min(1)
      .default(["FLOAT", "CHAR", "LOG", "UNSIGNED", "TEXT"])
      .meta({ only: { dataType: ["ITEM_VALUES"] }, since: "7.0" }),
    /** Only data with these tags is sent. Default: all data. */
    tags: tagTests(operator(...comparisons, "EXISTS", "NOT_EXISTS"))
      .default([])
      .meta({ select: "selectTags", noun: "tag" }),
    /** How `tags` combine. `AND_OR` means or within a tag name, and between names. */
    tagsEvaltype: tagsEvaltype(),
    /** How Zabbix logs in. */
    authtype: words({ NONE: 0, BASIC: 1, NTLM: 2, KERBEROS: 3, DIGEST: 4, BEARER: 5 }).default("NONE"),
    /** The user. */
    username: text().meta(loggedIn),
    /** That user's password. */
    password: secret().max(255).default("").meta(loggedIn),
    /** The token. Required for `BEARER`. */
    token: secret()
      .max(128)
      .default("")
      .meta({ only: { authtype: ["BEARER"] }, required: true }),
    /** The most records in one request; 0 for no limit. */
    maxRecords: between(0, 2 ** 31 - 1).default(0),
    /** How many requests run at once. */
    maxSenders: between(1, 100).default(1),
    /** How often a request is tried. */
    maxAttempts: between(1, 5).default(1),
    /** The pause between attempts. */
    attemptInterval: timeBetween("0", "10s")
      .default("5s")
      .meta({ only: { maxAttempts: ["2", "3", "4", "5"] }, since: "7.0" }),
    /** How long a request may take. */
    timeout: timeBetween("1s", "60s", { orMacro: true }).default("5s"),
    /** The HTTP proxy, as `[protocol://][user[:password]@]host[:port]`. Pass one with a password as a Pulumi secret. */
    httpProxy: text(),
    /** Checks who signed the receiver's certificate. */
    verifyPeer: yesNo().default("YES"),
    /** Checks the name in the receiver's certificate. */
    verifyHost: yesNo().default("YES"),
    /** The file name of the client certificate. */
    sslCertFile: text(),
    /** The file name of its private key. */
    sslKeyFile: text(),
    /** That key's password. */
    sslKeyPassword: secret().max(64).default(""),
    /** Whether data is sent. */
    status: status({ DISABLED: 0, ENABLED: 1 }).default("ENABLED"),
    /** What it is for. */
    description: longText(),
  }),
});
