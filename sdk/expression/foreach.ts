// oxlint-disable typescript/no-unsafe-declaration-merging -- addMethods gives the classes what the interfaces declare
import { foreachFunctions, functions } from "../catalog/functions";
import type { ArgumentsOf, Computed } from "../catalog/parameters";
import type { Opaque } from "../core/input";
import { addMethods, Built, chain, Expression, ValueList, type MethodName } from "./builder";
import { historyDraft, type DraftQuery } from "./draft";

export interface ItemFilter extends Computed<"filter"> {}

/** Narrows a query by host group and by tag. */
export class ItemFilter extends Built {
  /** Items that pass this filter and all the others. */
  and(...others: ItemFilter[]): ItemFilter {
    return new ItemFilter(chain("and", this.draft, others));
  }
  /** Items that pass this filter or one of the others. */
  or(...others: ItemFilter[]): ItemFilter {
    return new ItemFilter(chain("or", this.draft, others));
  }
  /** Items that do not pass this filter. */
  not(): ItemFilter {
    return new ItemFilter({ kind: "unary", operator: "not", operand: this.draft });
  }
}

type Foreach = typeof foreachFunctions;
type ResultOf<Entry> = Entry extends { result: "list" }
  ? ValueList
  : Entry extends { result: "buckets" }
    ? Computed<"buckets">
    : Expression;
type ForeachMethods = {
  readonly [Name in keyof Foreach as MethodName<Name>]: (
    ...args: ArgumentsOf<Foreach[Name]["parameters"]>
  ) => ResultOf<Foreach[Name]>;
};

export interface ItemQuery extends Opaque, ForeachMethods {}

/** Many items at once, for the formula of a calculated item. */
export class ItemQuery {
  constructor(readonly query: DraftQuery) {
    Object.freeze(this);
  }
}

addMethods(ItemQuery, foreachFunctions, ({ query }, name, args) => {
  const draft = historyDraft(name, query, args);
  return functions.history.get(name)?.result === "list" ? new ValueList(draft) : new Expression(draft);
});
