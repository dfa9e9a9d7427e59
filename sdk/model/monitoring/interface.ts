import { isIP } from "node:net";
import { z } from "zod";
import { interfaceTypeCodes } from "../../catalog/codes";
import { isTree, textOf, type Tree } from "../../core/tree";
import { words, yesNo, type Field } from "../../declare/fields";
import {
  conditionalEntry,
  hasWord,
  implies,
  lacksWord,
  rawField,
  rules,
  setting,
  without,
  type Complain,
} from "./fields";

const defaultPorts: Record<string, string> = { ZABBIX: "10050", SNMP: "161", JMX: "12345", IPMI: "623" };

const version3 = hasWord("version", ["SNMPV3"]);
const olderVersion = lacksWord("version", "SNMPV3", "the versions SNMPV1 and SNMPV2");

const details = conditionalEntry({
  /** The protocol. */
  version: words({ SNMPV1: 1, SNMPV2: 2, SNMPV3: 3 }).optional(),
  /** The community of versions 1 and 2. Default: `{$SNMP_COMMUNITY}`. */
  community: setting.optional().meta({ only: [olderVersion] }),
  /** Whether requests are combined. */
  bulk: yesNo().optional(),
  /** The most values in one reply to a bulk request. */
  maxRepetitions: z.int().min(1).meta({ since: "6.4" }).optional(),
  /** How often a request is repeated. */
  retries: z.int().min(0).meta({ since: "8.0" }).optional(),
  /** The context of version 3. */
  contextname: setting.optional().meta({ only: [version3] }),
  /** The user of version 3. */
  securityname: setting.optional().meta({ only: [version3] }),
  /** The protection of version 3. Default: as much as the passphrases given allow. */
  securitylevel: words({ NOAUTHNOPRIV: 0, AUTHNOPRIV: 1, AUTHPRIV: 2 }).optional(),
  /** The authentication protocol. */
  authprotocol: words({ MD5: 0, SHA1: 1, SHA224: 2, SHA256: 3, SHA384: 4, SHA512: 5 }).optional(),
  /** The authentication passphrase. */
  authpassphrase: setting.optional().meta({ only: [version3] }),
  /** The privacy protocol. */
  privprotocol: words({ DES: 0, AES128: 1, AES192: 2, AES256: 3, AES192C: 4, AES256C: 5 }).optional(),
  /** The privacy passphrase. */
  privpassphrase: setting.optional().meta({ only: [version3] }),
});

const fields = conditionalEntry({
  /** What answers there; `ZABBIX` is the agent. Default: `SNMP` when `details` is given, else `ZABBIX`. */
  type: words(interfaceTypeCodes).optional(),
  /** The IP address. Default: none, and then `dns` is required. */
  ip: setting
    .refine((ip) => ip === "" || ip.includes("{") || isIP(ip) > 0, "must be an IP address or a macro; dns takes a name")
    .optional(),
  /** The DNS name. */
  dns: setting.optional(),
  /** Whether to connect to `ip` rather than to `dns`. Default: yes, when there is an `ip`. */
  useip: yesNo().optional(),
  /** The port. Default: 10050 for an agent, 161 for SNMP, 623 for IPMI and 12345 for JMX. */
  port: setting
    .refine(
      (port) => /^\{.+\}$/.test(port) || (/^\d+$/.test(port) && Number(port) < 65536),
      "must be a port or a macro",
    )
    .optional(),
  /** Whether items use this interface among those of its type. Default: the first of each type. */
  default: yesNo().optional(),
  /** The settings of an SNMP interface. */
  details: details.optional().meta({ only: [implies("type", "SNMP")] }),
  /** On a host: a label of your choice, by which an item's `interfaceRef` picks this interface. */
  interfaceRef: z.string().min(1).optional(),
  ...rawField,
});
export interface InterfaceArgs extends z.input<typeof fields> {}

function checkInterface(args: Tree, complain: Complain): void {
  if (!args.ip && (args.useip === "YES" || !args.dns)) complain("ip", "is required, unless Zabbix connects to dns.");
  if (!args.dns && args.useip === "NO") complain("dns", "is required when useip is off.");
}

function complete(entry: Tree): void {
  entry.type ??= entry.details ? "SNMP" : "ZABBIX";
  entry.port ??= defaultPorts[textOf(entry.type)];
  entry.ip ??= "";
  if (!entry.ip) entry.useip = "NO";
  if (entry.type !== "SNMP") return;
  const snmp = (entry.details ??= {}) as Tree;
  if (snmp.version !== "SNMPV3") snmp.community ??= "{$SNMP_COMMUNITY}";
  else if (snmp.authpassphrase) snmp.securitylevel ??= snmp.privpassphrase ? "AUTHPRIV" : "AUTHNOPRIV";
}

function spellOut(given: Tree): Tree {
  const entry: Tree = { ip: "127.0.0.1", port: "10050", ...given };
  if (isTree(entry.details) && entry.details.authpassphrase) {
    entry.details = { securitylevel: "NOAUTHNOPRIV", ...entry.details };
  }
  return without(entry, { ip: "", port: defaultPorts[textOf(entry.type ?? "ZABBIX")], useip: entry.ip ? "YES" : "NO" });
}

const typeOf = (args: Tree): string => textOf(args.type ?? (args.details ? "SNMP" : "ZABBIX"));

export const interfaces = z
  .array(fields.check(rules(checkInterface)).meta({ exported: { complete, spellOut } }))
  .superRefine((list, context) => {
    for (const [type, members] of Map.groupBy(list as Tree[], typeOf)) {
      const count = members.filter((member) => member.default === "YES").length;
      if (count > 1 || members.every((member) => member.default === "NO")) {
        context.addIssue({ code: "custom", message: `must have exactly one default of the type ${type}` });
      }
    }
  }) as Field<Tree[], InterfaceArgs[]>;

/** Makes one interface of each type the default, and no other. */
export function chooseDefaults(list: Tree[]): void {
  for (const members of Map.groupBy(list, typeOf).values()) {
    const chosen = members.find((it) => it.default === "YES") ?? members.find((it) => it.default === undefined);
    for (const member of members) member.default = member === chosen ? "YES" : "NO";
  }
}
