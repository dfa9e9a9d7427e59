import { z } from "zod";
import { entries, textOf, type Tree } from "../../core/tree";
import { conditional } from "../../declare/conditional";
import { declare } from "../../declare/declaration";
import { name, ref, scalar, secret, set, status, words, yesNo } from "../../declare/fields";
import { rules } from "../monitoring/fields";
import { between, text, timeBetween } from "../../declare/valueFields";

// prettier-ignore
export const checkTypes = {
  SSH: 0, LDAP: 1, SMTP: 2, FTP: 3, HTTP: 4, POP: 5, NNTP: 6, IMAP: 7, TCP: 8, ZABBIX_AGENT: 9, SNMPV1: 10, SNMPV2: 11,
  ICMP: 12, SNMPV3: 13, HTTPS: 14, TELNET: 15,
};

// prettier-ignore
const usualPorts: Record<string, string> = {
  SSH: "22", LDAP: "389", SMTP: "25", FTP: "21", HTTP: "80", POP: "110", NNTP: "119", IMAP: "143", ZABBIX_AGENT: "10050",
  SNMPV1: "161", SNMPV2: "161", SNMPV3: "161", HTTPS: "443", TELNET: "23",
};

const withValue = ["ZABBIX_AGENT", "SNMPV1", "SNMPV2", "SNMPV3"];
const snmp3 = { only: { type: ["SNMPV3"] } };
const authenticated = { only: { snmpv3Securitylevel: ["AUTHNOPRIV", "AUTHPRIV"] } };
const encrypted = { only: { snmpv3Securitylevel: ["AUTHPRIV"] } };

const check = conditional({
  /** The service to look for. */
  type: words(checkTypes),
  /** The ports, such as `80,8000-8010`. Default: the service's usual one. Required for `TCP`. */
  ports: scalar()
    .refine((ports) => /^\d+(-\d+)?(,\d+(-\d+)?)*$/.test(ports), 'must be ports such as "80,8000-8010"')
    .optional()
    .meta({ only: { type: ["TCP", ...Object.keys(usualPorts)] } }),
  /** The agent's item key, or the OID. Required for those checks. */
  key: text(2048).meta({ api: "key_", only: { type: withValue }, required: true }),
  /** The community. Required for `SNMPV1` and `SNMPV2`. */
  snmpCommunity: secret()
    .default("")
    .meta({ only: { type: ["SNMPV1", "SNMPV2"] }, required: true }),
  /** The SNMP context. */
  snmpv3Contextname: text().meta(snmp3),
  /** The SNMP user. */
  snmpv3Securityname: text(64).meta(snmp3),
  /** Whether requests are authenticated, and encrypted. */
  snmpv3Securitylevel: words({ NOAUTHNOPRIV: 0, AUTHNOPRIV: 1, AUTHPRIV: 2 }).default("NOAUTHNOPRIV").meta(snmp3),
  /** The authentication protocol. */
  snmpv3Authprotocol: words({ MD5: 0, SHA1: 1, SHA224: 2, SHA256: 3, SHA384: 4, SHA512: 5 })
    .default("MD5")
    .meta(authenticated),
  /** The authentication passphrase. */
  snmpv3Authpassphrase: secret().max(64).default("").meta(authenticated),
  /** The privacy protocol. */
  snmpv3Privprotocol: words({ DES: 0, AES128: 1, AES192: 2, AES256: 3, AES192C: 4, AES256C: 5 })
    .default("DES")
    .meta(encrypted),
  /** The privacy passphrase. */
  snmpv3Privpassphrase: secret().max(64).default("").meta(encrypted),
  /** Counts a ping that another address answers. */
  allowRedirect: yesNo()
    .default("NO")
    .meta({ only: { type: ["ICMP"] }, since: "7.0" }),
  /** Tells devices apart by this check's value, not by their IP address. For one check at most. */
  uniq: yesNo()
    .default("NO")
    .meta({ only: { type: withValue } }),
  /** Where a new host gets its name: `VALUE` in one check, or else the same word in all. */
  hostSource: words({ DNS: 1, IP: 2, VALUE: 3 }).default("DNS"),
  /** Likewise its visible name; `HOST_NAME` leaves it the same as the name. */
  nameSource: words({ HOST_NAME: 0, DNS: 1, IP: 2, VALUE: 3 }).default("HOST_NAME"),
}).check(
  rules((args, complain) => {
    if (args.type !== "ICMP") args.ports ??= usualPorts[textOf(args.type)];
    if (args.type === "TCP" && !args.ports) complain("ports", "is required with type TCP.");
    for (const field of ["hostSource", "nameSource"]) {
      if (args[field] !== "VALUE" || withValue.includes(textOf(args.type))) continue;
      complain(field, `must not be VALUE, as only these checks have one: ${withValue.join(", ")}.`);
    }
  }),
);

/** What a report or an action calls a check, as in `ZABBIX_AGENT 10050 system.uname`, `HTTP 80` or `ICMP`. */
export const checkName = ({ type, ports, key }: Tree): string =>
  [type, ports, key].map(textOf).filter(Boolean).join(" ");

export const networkDiscovery = declare({
  kind: "NetworkDiscovery",
  noun: "network discovery rule",
  args: z
    .strictObject({
      /** The name. Default: the Pulumi name. */
      name: name().optional(),
      /** The addresses to scan, such as `192.0.2.1-254,198.51.100.0/24`. */
      iprange: name(2048),
      /** What to look for. A check keeps its identity, and what it has found, as long as it keeps its type. */
      checks: set(check, "type", "ports", "key")
        .min(1)
        .meta({
          api: "dchecks",
          select: "selectDChecks",
          noun: "check",
          entryId: { api: "dcheckid", likeness: [["type", "key"], ["type"]] },
        }),
      /** The time between scans. */
      delay: timeBetween("1s", "1w", { orMacro: true }).default("1h"),
      /** The proxy that scans. Default: the server. */
      proxy: ref("Proxy").optional().meta({ api: "proxyid" }),
      /** How many checks of a type run at once; 0 for no limit. */
      concurrencyMax: between(0, 999).default(0).meta({ since: "7.0" }),
      /** Whether it scans. */
      status: status().default("ENABLED"),
    })
    .check(
      rules((rule, complain) => {
        for (const [field, word] of Object.entries({ uniq: "YES", hostSource: "VALUE", nameSource: "VALUE" })) {
          const count = entries(rule.checks).filter((it) => it[field] === word).length;
          if (count > 1) complain("checks", `${count} have ${field} ${word}. Keep it in one of them.`);
        }
      }),
    ),
});
