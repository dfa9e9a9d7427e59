import type { Input } from "@pulumi/pulumi";
import { valueFunctions } from "../catalog/functions";
import type { ArgumentsOf, MacroName, NumericOperand, Operand } from "../catalog/parameters";
import type { Named } from "../core/input";
import { chain, Expression, methodName, type MethodName } from "./builder";
import { callDraft, draftOf, withoutMacroValue, type Draft } from "./draft";
import { ItemFilter, ItemQuery } from "./foreach";
import { ItemHandle, type ItemHost } from "./item";

type Values = typeof valueFunctions;
type ValueFunctions = {
  readonly [Name in keyof Values as MethodName<Name>]: (...args: ArgumentsOf<Values[Name]["parameters"]>) => Expression;
};

const calls = Object.fromEntries(
  Object.keys(valueFunctions).map((name) => [
    methodName(name),
    (...args: unknown[]) => new Expression(callDraft(name, args)),
  ]),
) as unknown as ValueFunctions;

export interface ForeachOptions {
  /** The host whose items are read, or `"."` for the calculated item's own. Default: every host. */
  host?: ItemHost;
  /** Narrows the items, as in `expr.group("Linux servers").and(expr.tag("env", "prod"))`. */
  where?: ItemFilter;
}

const matching = (property: string, right: Draft): ItemFilter =>
  new ItemFilter({ kind: "binary", operator: "=", left: { kind: "property", text: property }, right });

const starters = {
  /** A number, a string or a declared macro, as the start of an expression: `expr.of(limit).times(2)`. */
  of: (value: Operand): Expression => new Expression(draftOf(value)),
  /** A number written exactly so, never in quotes: `"1.50"`, `"10m"`, `"060000"`. */
  number: (text: Input<string | number>): Expression => new Expression({ kind: "number", text }),
  /** A string, always in quotes. Zabbix still expands the macros in it. */
  text: (text: Input<string>): Expression => new Expression({ kind: "string", text }),
  /** A macro by its full name: `"{$LIMIT:eth0}"`, `"{#SPEED}"` or `"{TRIGGER.VALUE}"`. */
  macro: (name: Input<string>): Expression => new Expression({ kind: "macro", text: name }),
  /** An expression in Zabbix's own syntax, to combine with built ones. `//key` is an item of the own host. */
  parse: (text: Input<string>): Expression => new Expression({ kind: "source", text }),
  /** 1 when none of the conditions is 0. */
  and: (...[first, ...others]: NumericOperand[]): Expression => new Expression(chain("and", draftOf(first), others)),
  /** 1 when one of the conditions is not 0. */
  or: (...[first, ...others]: NumericOperand[]): Expression => new Expression(chain("or", draftOf(first), others)),

  /** For a calculated item: all items with this key, in which `*` stands for a whole parameter or the whole key. */
  foreach(item: Input<string> | ItemHandle, { host = "*", where }: ForeachOptions = {}): ItemQuery {
    const { key, valueType } = item instanceof ItemHandle ? item.on(host) : { key: item, valueType: undefined };
    return new ItemQuery({ host: host === "." ? undefined : host, key, valueType, filter: where && draftOf(where) });
  },
  /** For `expr.foreach`: the items of hosts in this group. */
  group: (group: Input<string> | Named<string> | MacroName): ItemFilter =>
    matching("group", { kind: "string", text: withoutMacroValue(group) }),
  /** For `expr.foreach`: the items with this tag, and with this value when one is given. */
  tag: (name: Input<string> | MacroName, value?: Input<string> | MacroName): ItemFilter =>
    matching("tag", { kind: "tag", name: withoutMacroValue(name), value: withoutMacroValue(value) }),
};

/** The parts of an expression that do not start from an item: Zabbix's value functions, constants and queries. */
export const expr: ValueFunctions & Readonly<typeof starters> = Object.freeze({ ...calls, ...starters });
