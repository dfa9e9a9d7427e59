import { z } from "zod";
import type { Named } from "../../core/input";
import { snakeCase } from "../../core/text";
import { textOf, type Tree } from "../../core/tree";
import type { Version } from "../../core/version";
import { ref, scalar, severity, words, type Field } from "../../declare/fields";
import { checkTypes } from "../server/networkDiscovery";
import { labelField } from "./filter";

/** The kinds of action, each with its event source in the API. */
export const eventSources = {
  TriggerAction: 0,
  DiscoveryAction: 1,
  AutoregistrationAction: 2,
  InternalAction: 3,
  ServiceAction: 4,
};
export type ActionKind = keyof typeof eventSources;

/** Each operator's code, and its method in the builder, which is also how a report words it. */
export const operators = {
  EQUAL: [0, "is"],
  NOT_EQUAL: [1, "isNot"],
  LIKE: [2, "contains"],
  NOT_LIKE: [3, "doesNotContain"],
  IN: [4, "in"],
  MORE_EQUAL: [5, "atLeast"],
  LESS_EQUAL: [6, "atMost"],
  NOT_IN: [7, "notIn"],
  REGEXP: [8, "matches"],
  NOT_REGEXP: [9, "doesNotMatch"],
  YES: [10, "yes"],
  NO: [11, "no"],
} as const;
export type Operator = keyof typeof operators;

const equality = ["EQUAL", "NOT_EQUAL"] as const;
const likeness = ["LIKE", "NOT_LIKE"] as const;
const bounds = ["MORE_EQUAL", "LESS_EQUAL"] as const;
const patterns = [...likeness, "REGEXP", "NOT_REGEXP"] as const;

const ofHosts = ["TriggerAction", "InternalAction"] as const;
const ofTags = [...ofHosts, "ServiceAction"] as const;
const ofNewHosts = ["DiscoveryAction", "AutoregistrationAction"] as const;

const text = scalar().refine((it) => it.length <= 255, "must have at most 255 characters");
const someText = text.refine(Boolean, "must not be empty");
const listOf = (entry: string, separator: string, example: string): Field<string, string | number> =>
  text.refine((it) => new RegExp(`^${entry}(${separator}${entry})*$`).test(it), `must be written as in "${example}"`);

const periods = listOf(String.raw`([1-7](-[1-7])?,\d?\d:[0-5]\d-\d?\d:[0-5]\d|\{\$.+\})`, ";", "1-5,09:00-18:00");
const addresses = listOf(
  String.raw`[\da-fA-F]*[.:][\da-fA-F.:-]+(/\d+)?`,
  String.raw`,\s*`,
  "192.0.2.1-127,198.51.100.0/24",
);
const ports = listOf(String.raw`\d{1,5}(-\d{1,5})?`, ", *", "22,8000-8080");

/** The API's `value` is the id of what these fields name together; the provider finds it. */
const unmapped = { api: false } as const;

export interface ConditionRow {
  code: number;
  kinds: readonly ActionKind[];
  operators: readonly Operator[];
  /** In the order of the builder's parameters. */
  fields: Record<string, z.ZodType>;
  since?: Version;
}

function valued<const Kinds, const Operators, Value extends z.ZodType>(
  code: number,
  kinds: Kinds,
  allowed: Operators,
  value: Value,
) {
  const fields = {
    /** What the event is compared with. */
    value,
  };
  return { code, kinds, operators: allowed, fields };
}

/** Every type of condition: its code, the actions that have it, its operators and what it compares with. */
export const conditionTypes = {
  /** The event's host is in this group. */
  HOST_GROUP: valued(0, ofHosts, equality, ref("HostGroup")),
  /** The event's host. */
  HOST: valued(1, ofHosts, equality, ref("Host")),
  /** The event's trigger, or the template's trigger that it is inherited from. */
  TRIGGER: {
    code: 2,
    kinds: ["TriggerAction"],
    operators: equality,
    fields: {
      /** The host or template that has the trigger. */
      host: (z.string().min(1) as Field<string, string | Named<"Host" | "Template">>).meta(unmapped),
      /** The trigger's name. */
      value: z.string().min(1).meta(unmapped),
      /** The trigger's severity; needed only when several there have that name. */
      priority: severity().meta(unmapped).optional(),
    },
  },
  /** The name of the problem. */
  EVENT_NAME: valued(3, ["TriggerAction"], likeness, someText),
  /** The severity of the problem. */
  SEVERITY: valued(4, ["TriggerAction"], [...equality, ...bounds], severity()),
  /** When the event happens, as in `1-5,09:00-18:00`. */
  TIME_PERIOD: valued(6, ["TriggerAction"], ["IN", "NOT_IN"], periods),
  /** The discovered address, among ranges such as `192.0.2.1-127,198.51.100.0/24`. */
  HOST_IP: valued(7, ["DiscoveryAction"], equality, addresses),
  /** The type of the discovered service. */
  SERVICE_TYPE: valued(8, ["DiscoveryAction"], equality, words(checkTypes)),
  /** The port of the discovered service, among ranges such as `22,8000-8080`. */
  SERVICE_PORT: valued(9, ["DiscoveryAction"], equality, ports),
  /** What discovery found out. */
  DISCOVERY_STATUS: valued(10, ["DiscoveryAction"], ["EQUAL"], words({ UP: 0, DOWN: 1, DISCOVERED: 2, LOST: 3 })),
  /** The seconds for which the host or service has been up, or down. */
  UPTIME: valued(11, ["DiscoveryAction"], bounds, z.int().min(0).max(2_592_000)),
  /** What the agent or SNMP check answered. */
  RECEIVED_VALUE: valued(12, ["DiscoveryAction"], [...equality, ...bounds, ...likeness], text),
  /** The event's trigger or item is inherited from this template. */
  TEMPLATE: valued(13, ofHosts, equality, ref("Template")),
  /** Whether the problem is suppressed, as by a maintenance. */
  SUPPRESSED: { code: 16, kinds: ["TriggerAction"], operators: ["YES", "NO"], fields: {} },
  /** The network discovery rule. */
  DISCOVERY_RULE: valued(18, ["DiscoveryAction"], equality, ref("NetworkDiscovery")),
  /** One check of a network discovery rule. */
  DISCOVERY_CHECK: {
    code: 19,
    kinds: ["DiscoveryAction"],
    operators: equality,
    fields: {
      /** The rule that has the check. */
      rule: ref("NetworkDiscovery").meta(unmapped),
      /** The check's type, ports and key, as in `HTTP 80`, `ICMP` or `ZABBIX_AGENT 10050 system.uname`. */
      value: z.string().min(1).meta(unmapped),
    },
  },
  /** The proxy that found the host. */
  PROXY: valued(20, ofNewHosts, equality, ref("Proxy")),
  /** Whether the event is about a device or about one of its services. */
  DISCOVERY_OBJECT: valued(21, ["DiscoveryAction"], ["EQUAL"], words({ DEVICE: 1, SERVICE: 2 })),
  /** The name that the agent registers with. */
  HOST_NAME: valued(22, ["AutoregistrationAction"], patterns, someText),
  /** What has stopped working. */
  EVENT_TYPE: valued(
    23,
    ["InternalAction"],
    ["EQUAL"],
    words({ ITEM_NOT_SUPPORTED: 0, LLD_RULE_NOT_SUPPORTED: 2, TRIGGER_UNKNOWN: 4 }),
  ),
  /** The metadata that the agent registers with. */
  HOST_METADATA: valued(24, ["AutoregistrationAction"], patterns, someText),
  /** The name of one of the event's tags. */
  TAG: valued(25, ofTags, [...equality, ...likeness], someText),
  /** The value of one of the event's tags. */
  TAG_VALUE: {
    code: 26,
    kinds: ofTags,
    operators: [...equality, ...likeness],
    fields: {
      /** The tag's name. */
      tag: someText.meta({ api: "value2" }),
      /** What its value is compared with. */
      value: text,
    },
  },
  /** The event's service, or one of its parents. */
  SERVICE: valued(27, ["ServiceAction"], equality, ref("Service")),
  /** The name of the event's service. */
  SERVICE_NAME: valued(28, ["ServiceAction"], likeness, someText),
  /** The group of the proxy that found the host. Needs Zabbix 8.0. */
  PROXY_GROUP: { ...valued(29, ofNewHosts, equality, ref("ProxyGroup")), since: "8.0" },
} as const satisfies Record<string, ConditionRow>;

export type ConditionTypes = typeof conditionTypes;

const conditionOf = <Fields extends z.ZodRawShape, Type, Allowed extends z.ZodType>(
  type: Field<Type>,
  operator: Allowed,
  fields: Fields,
) =>
  z.strictObject({
    /** What is tested. */
    type,
    /** How it is compared. Default: `EQUAL`, for a type that has it. */
    operator,
    ...fields,
    ...labelField,
  });

type SchemaOf<Type, Row extends ConditionRow, Allowed = Row["operators"][number]> = "EQUAL" extends Allowed
  ? ReturnType<typeof conditionOf<Row["fields"], Type, z.ZodOptional<Field<Allowed>>>>
  : ReturnType<typeof conditionOf<Row["fields"], Type, Field<Allowed>>>;

/** The declaration of each condition that a kind of action may have. */
export type ConditionSchema<Kind extends ActionKind> = {
  [Type in keyof ConditionTypes]: Kind extends ConditionTypes[Type]["kinds"][number]
    ? SchemaOf<Type, ConditionTypes[Type]>
    : never;
}[keyof ConditionTypes];

export function conditionSchemas(kind: ActionKind): z.ZodObject[] {
  const rows = Object.entries<ConditionRow>(conditionTypes).filter(([, { kinds }]) => kinds.includes(kind));
  return rows.map(([type, row]) => {
    const operator = words(Object.fromEntries(row.operators.map((word) => [word, operators[word][0]])));
    return conditionOf(
      words({ [type]: row.code }).meta({ api: "conditiontype", wordsSince: row.since ? { [type]: row.since } : {} }),
      row.operators.includes("EQUAL") ? operator.default("EQUAL") : operator,
      row.fields,
    );
  });
}

/** A word of a program as plain words: `HOST_GROUP` is `host group`. */
export const spelt = (word: Tree[string]): string => textOf(word).toLowerCase().replaceAll("_", " ");

export function describeCondition({ type, operator, tag, value, host, rule }: Tree): string {
  const method = operators[operator as Operator]?.[1] ?? operator;
  const owner = host ?? rule;
  const parts = [spelt(type), tag, spelt(snakeCase(textOf(method))), value, owner && `of ${textOf(owner)}`];
  return parts.map(textOf).filter(Boolean).join(" ");
}
