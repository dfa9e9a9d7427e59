import type { z } from "zod";
import type { Inputs, Opaque } from "../../core/input";
import {
  conditionTypes,
  operators,
  type ActionKind,
  type ConditionRow,
  type ConditionTypes,
  type Operator,
} from "./conditions";
import { Refusal } from "../../core/refusal";
import { camelCase, labelAt } from "../../core/text";
import { joined, negated, parseFormula, printFormula, relabelled, type Formula } from "./conditionFormula";

declare const fits: unique symbol;
declare const single: unique symbol;

/** What an event must be like for an action of this kind to run. */
export interface Condition<in Kind extends ActionKind = "TriggerAction"> extends Opaque {
  readonly [fits]: (kind: Kind) => void;
  /** This and all the others hold. */
  and<Both extends ActionKind>(this: Condition<Both>, ...others: Condition<Both>[]): Condition<Both>;
  /** This or one of the others holds. */
  or<Both extends ActionKind>(this: Condition<Both>, ...others: Condition<Both>[]): Condition<Both>;
  /** This does not hold. */
  not(): Condition<Kind>;
}

/** A condition that is not made of others, and so can be an entry of `conditions`. */
export interface SingleCondition<in Kind extends ActionKind> extends Condition<Kind> {
  readonly [single]: true;
}

/** Its own fields are the plain form of the argument `condition`. */
class Built {
  declare readonly conditions?: Built[];
  declare readonly formula?: string;

  constructor(fields: object) {
    Object.freeze(Object.assign(this, fields));
  }

  and(...others: unknown[]): Built {
    return combined([this, ...others], (parts) => joined("and", parts));
  }

  or(...others: unknown[]): Built {
    return combined([this, ...others], (parts) => joined("or", parts));
  }

  not(): Built {
    return combined([this], ([part]) => negated(part!));
  }
}

function combined(operands: unknown[], combine: (parts: Formula[]) => Formula): Built {
  const conditions: Built[] = [];
  const parts = operands.map((operand) => {
    if (!(operand instanceof Built)) throw new Refusal("and() and or() take conditions, such as condition.host(…).");
    const own = operand.conditions ?? [operand];
    const labels = new Map(own.map((it, index) => [labelAt(index), labelAt(conditions.push(it) - 1)]));
    return relabelled(parseFormula(operand.formula ?? "A"), (label) => labels.get(label)!);
  });
  return new Built({ type: "FORMULA", conditions, formula: printFormula(combine(parts)) });
}

type Given<Schema> = Inputs<z.input<Schema>>;

type ParametersOf<Fields> = Fields extends { host: infer Host; value: infer Name; priority: infer Priority }
  ? [hostOrTemplate: Given<Host>, name: Given<Name>, priority?: Given<Priority>]
  : Fields extends { rule: infer Rule; value: infer Check }
    ? [rule: Given<Rule>, check: Given<Check>]
    : Fields extends { tag: infer Tag; value: infer Value }
      ? [tag: Given<Tag>, value: Given<Value>]
      : Fields extends { value: infer Value }
        ? [value: Given<Value>]
        : [];

type Maker<Row extends ConditionRow> = (
  ...values: ParametersOf<Row["fields"]>
) => SingleCondition<Row["kinds"][number]>;

type Makers<Row extends ConditionRow> = {
  readonly [Word in Row["operators"][number] as (typeof operators)[Word][1]]: Maker<Row>;
} & ("EQUAL" extends Row["operators"][number] ? Maker<Row> : unknown);

type CamelCase<Name extends string> = Name extends `${infer Head}_${infer Rest}`
  ? `${Head}${Capitalize<CamelCase<Rest>>}`
  : Name;

function makers(type: string, row: ConditionRow): object {
  const maker =
    (operator: Operator) =>
    (...values: unknown[]): Built =>
      new Built({ type, operator, ...Object.fromEntries(Object.keys(row.fields).map((it, at) => [it, values[at]])) });
  const methods = Object.fromEntries(row.operators.map((word) => [operators[word][1], maker(word)]));
  return Object.assign(row.operators.includes("EQUAL") ? maker("EQUAL") : {}, methods);
}

/** The conditions of actions. Each has a method for each of its operators; calling it directly means `is`. */
export const condition = Object.fromEntries(
  Object.entries<ConditionRow>(conditionTypes).map(([type, row]) => [camelCase(type.toLowerCase()), makers(type, row)]),
) as { readonly [Type in keyof ConditionTypes as CamelCase<Lowercase<Type>>]: Makers<ConditionTypes[Type]> };
