import { z } from "zod";
import { itemTypeCodes, itemTypesSince } from "../../catalog/codes";
import type { Opaque } from "../../core/input";
import { isTree, textOf, type Tree } from "../../core/tree";
import { name, words, yesNo, type Condition, type Field } from "../../declare/fields";
import {
  conditionalEntry,
  identityFields,
  implies,
  interval,
  itemKey,
  lacksWord,
  orNamedBy,
  pairs,
  requiredSetting,
  setting,
  statusWord,
  time,
  type Complain,
} from "./fields";
import { connectionFields, httpAuthentication, requestFields } from "./http";
import type { Exported } from "./mapping";
import { steps } from "./steps";

/** An item or a discovery rule, where its key is wanted. */
export interface Keyed extends Opaque {
  readonly key: unknown;
}

/** An item or a discovery rule of the same template or host, or its key. */
export const keyOf: Field<string, string | Keyed> = orNamedBy("key", z.string().min(1));

/** What items and discovery rules of every type have. */
export const collectorFields = {
  /** The key, unique on the template or host. Changing it deletes the collected history, unless `renamedFrom` is set. */
  key: itemKey,
  /** The name shown. */
  name: name(),
  /** The key before it was changed: keeps the object, and so its history, under the new key. */
  renamedFrom: itemKey.optional(),
  /** What is collected, for people. */
  description: z.string().optional(),
  /** Whether data is collected. */
  status: statusWord.optional(),
  /** The steps that each value goes through, from `preprocess`. */
  preprocessing: steps.optional(),
  ...identityFields,
};

export const polled = {
  /** How often to collect, with flexible and scheduling intervals after semicolons. */
  delay: interval.optional(),
};

const takesTimeout: Condition[] = [
  {
    text: "an snmpOid of the form get[…] or walk[…]",
    holds: ({ type, snmpOid }) => type !== "SNMP_AGENT" || /^(get|walk)\[/.test(textOf(snmpOid)),
  },
  {
    text: "keys other than icmpping… and vmware.…",
    holds: ({ type, key }) => type !== "SIMPLE" || !/^(icmpping|vmware\.)/.test(textOf(key)),
  },
];

const timed = {
  ...polled,
  /** How long a check may take. Default: the server's setting. Before Zabbix 7.0, only for HTTP and script checks. */
  timeout: time.optional().meta({ only: takesTimeout }),
};

export const bound = {
  /** On a host: the `interfaceRef` of the interface to use, or `""` for none. Default: the default one that fits. */
  interfaceRef: z.string().optional(),
};

const logsIn = lacksWord("authtype", "NONE");

const login = {
  /** The user to log in as. */
  username: setting.optional().meta({ only: [logsIn] }),
  /** The password. Zabbix shows it to its administrators, so prefer a secret macro. */
  password: setting.optional().meta({ only: [logsIn] }),
};

const shell = {
  ...timed,
  ...bound,
  ...login,
  /** The user to log in as. */
  username: requiredSetting,
  /** The commands to run. */
  params: z.string().min(1),
};

const script = {
  ...timed,
  /** The JavaScript to run. It gets `parameters` as JSON in `value`. */
  params: z.string().min(1),
  /** What the script is given. */
  parameters: pairs.optional(),
};

const takesTraps: Condition = {
  text: "allowTraps",
  holds: ({ type, allowTraps }) => type === "TRAP" || allowTraps === "YES",
};

const senders = {
  /** The addresses, ranges or DNS names that may send values, joined by commas. Default: any. */
  allowedHosts: setting.optional().meta({ only: [takesTraps] }),
};

/** The ways to collect that both items and discovery rules have, each with its own fields. */
export const sources = {
  ZABBIX_PASSIVE: { ...timed, ...bound },
  ZABBIX_ACTIVE: timed,
  SIMPLE: { ...timed, ...bound, ...login },
  INTERNAL: polled,
  TRAP: senders,
  EXTERNAL: { ...timed, ...bound },
  ODBC: {
    ...timed,
    ...login,
    /** The SQL query. */
    params: z.string().min(1),
  },
  IPMI: {
    ...polled,
    ...bound,
    /** The sensor. Required unless the key is `ipmi.get`. */
    ipmiSensor: setting.optional(),
  },
  SSH: {
    ...shell,
    /** How to log in. Default: `PUBLIC_KEY` when `publickey` is given, else `PASSWORD`. */
    authtype: words({ PASSWORD: 0, PUBLIC_KEY: 1 }).optional(),
    /** The public key's file, in the Zabbix server's `SSHKeyLocation`. */
    publickey: setting.optional().meta({ only: [implies("authtype", "PUBLIC_KEY")] }),
    /** The private key's file. `password` is its passphrase. */
    privatekey: setting.optional().meta({ only: [implies("authtype", "PUBLIC_KEY")] }),
  },
  TELNET: shell,
  JMX: {
    ...polled,
    ...bound,
    ...login,
    /** The JMX service URL. Default: RMI at the address and port of the host's JMX interface. */
    jmxEndpoint: requiredSetting.optional(),
  },
  SNMP_AGENT: {
    ...timed,
    ...bound,
    /** The OID, or `get[…]`, `walk[…]` or `discovery[…]`. */
    snmpOid: requiredSetting,
  },
  HTTP_AGENT: {
    ...timed,
    ...bound,
    /** The URL to request. */
    url: requiredSetting,
    /** The HTTP method. */
    requestMethod: words({ GET: 0, POST: 1, PUT: 2, HEAD: 3 }).optional(),
    ...requestFields,
    /** The request body. */
    posts: z.string().optional(),
    /** What the request body is. */
    postType: words({ RAW: 0, JSON: 2, XML: 3 }).optional(),
    /** The status codes that count as success, such as `200,210-299`; `""` for any. */
    statusCodes: setting.optional(),
    /** `JSON` stores the response as a JSON object. */
    outputFormat: words({ RAW: 0, JSON: 1 }).optional(),
    /** How to log in. Default: `BASIC` when `username` is given, else `NONE`. */
    authtype: httpAuthentication.optional(),
    ...login,
    ...connectionFields,
    /** Whether values may also be sent, as to a trapper item. */
    allowTraps: yesNo().optional(),
    ...senders,
  },
  SCRIPT: script,
  BROWSER: script,
  DEPENDENT: {
    /** The item whose every value this one takes, or its key. */
    masterItem: keyOf.meta({ asText: true, exported: { wrap: "key" } }),
  },
};

const factoryNames = {
  /** Asks the host's Zabbix agent. */
  agent: "ZABBIX_PASSIVE",
  /** Has the Zabbix agent collect and send by itself. */
  activeAgent: "ZABBIX_ACTIVE",
  /** Checks a service from the server or the proxy, with no agent: ping, a port, VMware. */
  simple: "SIMPLE",
  /** Reads Zabbix's own state. */
  internal: "INTERNAL",
  /** Takes the values that `zabbix_sender` or the API sends. */
  trapper: "TRAP",
  /** Runs a program on the server or the proxy. */
  external: "EXTERNAL",
  /** Queries a database through ODBC. */
  odbc: "ODBC",
  /** Reads an IPMI sensor. */
  ipmi: "IPMI",
  /** Runs commands over SSH. */
  ssh: "SSH",
  /** Runs commands over Telnet. */
  telnet: "TELNET",
  /** Reads a JMX attribute through the Java gateway. */
  jmx: "JMX",
  /** Polls by SNMP. */
  snmp: "SNMP_AGENT",
  /** Makes an HTTP request. */
  http: "HTTP_AGENT",
  /** Runs JavaScript on the server or the proxy. */
  script: "SCRIPT",
  /** Drives a browser with JavaScript. Needs Zabbix 7.0. */
  browser: "BROWSER",
  /** Takes each value of another item, usually to extract a part of it. */
  dependent: "DEPENDENT",
} as const satisfies Record<string, keyof typeof sources>;

/** The source behind each factory that both `item` and `discovery` have. */
export type Names = typeof factoryNames;

export const factoriesBy = (make: (type: keyof typeof sources) => unknown): unknown =>
  Object.fromEntries(Object.entries(factoryNames).map(([factory, type]) => [factory, make(type)]));

/** The arguments that a set of fields takes. */
export type InputOf<Shape extends z.ZodRawShape> = [keyof Shape] extends [never]
  ? unknown
  : z.input<z.ZodObject<Shape>>;

interface Tag<Type> {
  /** How values are collected, which decides the other fields. Default: `ZABBIX_PASSIVE`, the agent. */
  type: Type;
}

/** The union of each source's arguments with its `type`, which an agent check may leave out. */
export type Typed<Sources extends Record<string, z.ZodRawShape>, Shared> = {
  [Type in keyof Sources]: Shared &
    InputOf<Sources[Type]> &
    (Type extends "ZABBIX_PASSIVE" ? Partial<Tag<Type>> : Tag<Type>);
}[keyof Sources];

export function checkSource(args: Tree, complain: Complain): void {
  const { type, authtype } = args;
  const require = (...fields: string[]): void => {
    for (const field of fields) if (!args[field]) complain(field, "is required.");
  };
  if (args.renamedFrom === args.key) complain("renamedFrom", "must be the former key, not the present one.");
  if (type === "IPMI" && args.key !== "ipmi.get") require("ipmiSensor");
  const usesKeys = authtype === "PUBLIC_KEY" || (!authtype && (args.publickey || args.privatekey));
  if (type === "SSH" && usesKeys) require("publickey", "privatekey");
  if (args.postType === "JSON" || args.postType === "XML") require("posts");
  if (args.requestMethod === "HEAD" && (args.retrieveMode ?? "HEADERS") !== "HEADERS") {
    complain("retrieveMode", "must be HEADERS for a HEAD request.");
  }
}

export function completeSource(entry: Tree): void {
  const { type } = entry;
  if (entry.publickey) entry.authtype = "PUBLIC_KEY";
  // That is the default for SSH, which an export leaves out.
  if (entry.authtype === "PASSWORD") delete entry.authtype;
  if (type === "JMX") entry.jmx_endpoint ??= "service:jmx:rmi:///jndi/rmi://{HOST.CONN}:{HOST.PORT}/jmxrmi";
  if (type === "HTTP_AGENT" && (entry.username || entry.password)) entry.authtype ??= "BASIC";
  if (entry.request_method === "HEAD") entry.retrieve_mode ??= "HEADERS";
  if (type === "TRAP" || entry.allow_traps === "YES") entry.allowed_hosts ??= "";
}

/** The declaration of an item or a rule: one variant for each source. It is built when first used. */
export function collector(
  variants: Partial<Record<keyof typeof itemTypeCodes, z.ZodRawShape>>,
  shared: z.ZodRawShape,
  check: z.core.$ZodCheck<unknown>,
  exported: Exported,
): z.ZodType {
  return z.lazy(() => {
    const [first, ...others] = Object.entries(variants).map(([type, own]) => {
      const codes = { [type]: itemTypeCodes[type as keyof typeof itemTypeCodes] };
      const word = z.literal(type).meta({ codes, wordsSince: itemTypesSince });
      const tag = type === "ZABBIX_PASSIVE" ? word.default(type) : word;
      return conditionalEntry({ type: tag, ...shared, ...own });
    });
    const withType = (args: unknown): unknown =>
      isTree(args) ? { ...args, type: args.type ?? "ZABBIX_PASSIVE" } : args;
    return z.preprocess(withType, z.discriminatedUnion("type", [first!, ...others]).check(check)).meta({ exported });
  });
}
