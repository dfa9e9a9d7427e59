import { z } from "zod";
import { quote } from "../core/text";
import { isTree, textOf, type Value } from "../core/tree";
import { conditional } from "./conditional";
import { duration, scalar, set, words, type Field } from "./fields";

export const text = (limit = 255): z.ZodDefault<z.ZodString> => z.string().max(limit).default("");
export const longText = (): z.ZodDefault<z.ZodString> => text(65535);
export const between = (least: number, most: number): z.ZodInt => z.int().min(least).max(most);

export const port = (): Field<string, string | number> =>
  scalar().refine(
    (value) => (/^\d+$/.test(value) ? Number(value) <= 65535 : /^(\{\$.+\})?$/.test(value)),
    "must be a port from 0 to 65535, or a macro",
  );

const unitSeconds: Record<string, number> = { w: 604800, d: 86400, h: 3600, m: 60, s: 1 };

/** A time such as `90m` in seconds; not a number for a macro. */
export const secondsOf = (time: string): number => Number.parseInt(time) * (unitSeconds[time.at(-1)!] ?? 1);

/** A time within these bounds. Zabbix takes a macro for only some of them. */
export function timeBetween(least: string, most: string, { orMacro = false, orZero = false } = {}) {
  const fits = (seconds: number): boolean => {
    if (Number.isNaN(seconds)) return orMacro;
    return (orZero && seconds === 0) || (seconds >= secondsOf(least) && seconds <= secondsOf(most));
  };
  return duration().refine(
    (time) => fits(secondsOf(time)),
    `must be ${orZero ? "0 or " : ""}from ${least} to ${most}${orMacro ? ", or a macro" : ""}`,
  );
}

export const operatorCodes = { EQUAL: 0, NOT_EQUAL: 1, LIKE: 2, NOT_LIKE: 3, EXISTS: 12, NOT_EXISTS: 13 };
type Operator = keyof typeof operatorCodes;

export const operator = <Word extends Operator>(...allowed: Word[]): Field<Word> =>
  words(Object.fromEntries(allowed.map((word) => [word, operatorCodes[word]])) as Record<Word, number>);

export const comparisons = ["EQUAL", "NOT_EQUAL", "LIKE", "NOT_LIKE"] as const;

/** Tests of tags, with these operators. */
export function tagTests<Word extends Operator>(operators: Field<Word | "EQUAL">) {
  const test = conditional({
    /** The tag's name. */
    tag: z.string().min(1).max(255),
    /** How the value is compared; `LIKE` means "contains". */
    operator: operators.default("EQUAL" as never),
    /** The value. Default: empty. */
    value: scalar()
      .default("")
      .meta({ only: { operator: [...comparisons] } }),
  });
  return distinct(set(test, "tag"), "tag", "operator", "value");
}

export const tagsEvaltype = (): z.ZodDefault<Field<"AND_OR" | "OR">> => words({ AND_OR: 0, OR: 2 }).default("AND_OR");

export const parameter = z.strictObject({
  /** The name under which the script finds the value. */
  name: z.string().min(1).max(255),
  /** The value, which may hold macros. Default: empty. */
  value: scalar().default(""),
});

/** The time limits of the item types, which a proxy may override. `field` gets the value of a new installation. */
export function itemTimeouts<Timeout extends z.ZodType>(
  field: (time: Field<string, string | number>, stock: string) => Timeout,
) {
  const timeout = (stock = "3s", since = "7.0"): Timeout =>
    field(timeBetween("1s", "10m", { orMacro: true }), stock).meta({ since });
  return {
    /** The time limit of Zabbix agent items. Zabbix starts with `3s`. */
    timeoutZabbixAgent: timeout(),
    /** The time limit of simple checks. Zabbix starts with `3s`. */
    timeoutSimpleCheck: timeout(),
    /** The time limit of SNMP `walk[]` and `get[]` items. Zabbix starts with `3s`. */
    timeoutSnmpAgent: timeout(),
    /** The time limit of external checks. Zabbix starts with `3s`. */
    timeoutExternalCheck: timeout(),
    /** The time limit of database items. Zabbix starts with `3s`. */
    timeoutDbMonitor: timeout(),
    /** The time limit of HTTP items. Zabbix starts with `3s`. */
    timeoutHttpAgent: timeout(),
    /** The time limit of SSH items. Zabbix starts with `3s`. */
    timeoutSshAgent: timeout(),
    /** The time limit of Telnet items. Zabbix starts with `3s`. */
    timeoutTelnetAgent: timeout(),
    /** The time limit of script items. Zabbix starts with `3s`. */
    timeoutScript: timeout(),
    /** The time limit of browser items. Zabbix starts with `60s`. */
    timeoutBrowser: timeout("60s"),
    /** The time limit of telemetry queries. */
    timeoutTelemetryQuery: timeout("3s", "8.0"),
  };
}

/** The same list, which refuses two entries that agree in these fields. */
export function distinct<List extends z.ZodArray>(list: List, ...fields: string[]): List {
  return list.superRefine((given, context) => {
    const keys = (given as Value[]).map((entry) =>
      (isTree(entry) ? fields.map((field) => textOf(entry[field])) : [textOf(entry)]).filter(Boolean).join(" "),
    );
    for (const key of new Set(keys.filter((it, index) => keys.indexOf(it) < index))) {
      context.addIssue({ code: "custom", message: `has ${quote(key)} twice. Keep one of them.` });
    }
  });
}
