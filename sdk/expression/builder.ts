// oxlint-disable typescript/no-unsafe-declaration-merging -- addMethods gives the classes what the interfaces declare
import { valueFunctions, type ZabbixFunction } from "../catalog/functions";
import type { ArgumentsOf, Computed, NumericOperand, Operand } from "../catalog/parameters";
import { camelCase } from "../core/text";
import { callDraft, draftOf, type Draft } from "./draft";
import type { Operator } from "./tree";

/** A function's name in the builder: Zabbix's in camel case, without `_foreach`. */
export type MethodName<Name> = Name extends `${infer Stem}_foreach`
  ? MethodName<Stem>
  : Name extends `${infer Head}_${infer Tail}`
    ? `${Head}${Capitalize<Tail>}`
    : Name;

export const methodName = (name: string): string => camelCase(name.replace(/_foreach$/, ""));

/** Gives a class a method for each function of a catalog table that passes `wanted`. */
export function addMethods<Self>(
  { prototype }: { prototype: Self },
  table: Record<string, ZabbixFunction>,
  call: (self: Self, name: string, args: unknown[]) => unknown,
  wanted: (entry: ZabbixFunction) => unknown = () => true,
): void {
  for (const [name, entry] of Object.entries(table)) {
    if (!wanted(entry)) continue;
    Object.defineProperty(prototype, methodName(name), {
      value(this: Self, ...args: unknown[]) {
        return call(this, name, args);
      },
    });
  }
}

export function chain(operator: Operator, first: Draft, others: unknown[]): Draft {
  return others.reduce<Draft>((left, right) => ({ kind: "binary", operator, left, right: draftOf(right) }), first);
}

/** A value of the builder. It holds plain data, and never changes. */
export abstract class Built {
  constructor(readonly draft: Draft) {
    Object.freeze(this);
  }
}

type Values = typeof valueFunctions;
type AfterFirst<Name extends keyof Values> = Values[Name]["parameters"] extends readonly [unknown, ...infer Rest]
  ? ArgumentsOf<Rest>
  : never;
type TakesValue<Name extends keyof Values> =
  ArgumentsOf<Values[Name]["parameters"]> extends [infer First, ...unknown[]]
    ? Computed<"value"> extends First
      ? MethodName<Name>
      : never
    : never;

type ValueMethods = { readonly [Name in keyof Values as TakesValue<Name>]: (...args: AfterFirst<Name>) => Expression };

export interface Expression extends Computed<"value">, ValueMethods {}

/** A trigger expression or a formula, or a part of one. It learns its host when a template or a host compiles it. */
export class Expression extends Built {
  /** `=`. Zabbix takes numbers within 0.000001 of each other as equal. */
  eq(other: Operand): Expression {
    return combine("=", this, other);
  }
  /** `<>` */
  ne(other: Operand): Expression {
    return combine("<>", this, other);
  }
  /** `>` */
  gt(other: NumericOperand): Expression {
    return combine(">", this, other);
  }
  /** `>=` */
  ge(other: NumericOperand): Expression {
    return combine(">=", this, other);
  }
  /** `<` */
  lt(other: NumericOperand): Expression {
    return combine("<", this, other);
  }
  /** `<=` */
  le(other: NumericOperand): Expression {
    return combine("<=", this, other);
  }
  /** `+` */
  plus(other: NumericOperand): Expression {
    return combine("+", this, other);
  }
  /** `-` */
  minus(other: NumericOperand): Expression {
    return combine("-", this, other);
  }
  /** `*` */
  times(other: NumericOperand): Expression {
    return combine("*", this, other);
  }
  /** `/` */
  dividedBy(other: NumericOperand): Expression {
    return combine("/", this, other);
  }
  /** 1 when this and all the others are not 0. */
  and(...others: NumericOperand[]): Expression {
    return combine("and", this, ...others);
  }
  /** 1 when this or one of the others is not 0. */
  or(...others: NumericOperand[]): Expression {
    return combine("or", this, ...others);
  }
  /** 1 when all of this is 0. */
  not(): Expression {
    return new Expression({ kind: "unary", operator: "not", operand: this.draft });
  }
  /** The value with the opposite sign. */
  negated(): Expression {
    return new Expression({ kind: "unary", operator: "-", operand: this.draft });
  }
  /** Parentheses for the reader, or to match existing text. Those that the meaning needs are added anyway. */
  parenthesized(): Expression {
    return new Expression({ kind: "group", operand: this.draft });
  }
}

function combine(operator: Operator, first: Expression, ...others: unknown[]): Expression {
  return new Expression(chain(operator, first.draft, others));
}

type ListMethods = {
  readonly [Name in keyof Values as Values[Name] extends { aggregates: true } ? Name : never]: (
    ...args: Name extends "count" ? AfterFirst<Name> : []
  ) => Expression;
};

export interface ValueList extends Computed<"list">, ListMethods {}

/** One value for each item that a query finds. A method such as `sum()` makes one value of them. */
export class ValueList extends Built {}

const callOn = (self: Built, name: string, args: unknown[]): Expression =>
  new Expression(callDraft(name, [self, ...args]));

addMethods(Expression, valueFunctions, callOn, ({ parameters: [first] }) => first && first.name !== "list");
addMethods(ValueList, valueFunctions, callOn, ({ aggregates }) => aggregates);
