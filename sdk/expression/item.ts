// oxlint-disable typescript/no-unsafe-declaration-merging -- addMethods gives the classes what the interfaces declare
import type { Input } from "@pulumi/pulumi";
import { historyFunctions, type ValueType } from "../catalog/functions";
import type { ArgumentsOf } from "../catalog/parameters";
import type { Named, Opaque } from "../core/input";
import { addMethods, Expression } from "./builder";
import { historyDraft } from "./draft";

declare const holds: unique symbol;

interface Holding<Type> {
  readonly [holds]?: Type;
}

/** Passes an item that may be of a type that the function reads. Otherwise the compiler's error shows the reason. */
type Readable<Type, Reads> = [Extract<Type, Reads>] extends [never]
  ? { "this function needs an item whose valueType is": Reads }
  : unknown;

type History = typeof historyFunctions;
type HistoryMethods = {
  readonly [Name in keyof History]: <Type>(
    this: Holding<Type> & Readable<Type, History[Name]["reads"][number]>,
    ...args: ArgumentsOf<History[Name]["parameters"]>
  ) => Expression;
};

/** A host or a template: the resource, or its technical name. */
export type ItemHost = Input<string> | Named<string>;

export interface ItemHandle<Type extends ValueType = ValueType> extends Opaque, Holding<Type>, HistoryMethods {}

/** An item as expressions see it. Its methods read the own fields `key`, and `host` and `valueType` when it has them. */
export abstract class ItemHandle<Type extends ValueType = ValueType> {
  /** The item's key. */
  declare readonly key: Input<string>;

  /** The item with the same key on another host or template. */
  on(host: ItemHost): ItemRef<Type> {
    const { key, valueType } = this as ItemHandle as ItemRef<Type>;
    return new ItemRef(key, valueType, host);
  }
}

/** An item that is declared elsewhere, such as in a linked template. Without a value type it has every function. */
export class ItemRef<Type extends ValueType = ValueType> extends ItemHandle<Type> {
  declare readonly valueType?: Input<Type>;
  declare readonly host?: ItemHost;

  constructor(key: Input<string>, valueType?: Input<Type>, host?: ItemHost) {
    super();
    Object.freeze(Object.assign(this, { key }, valueType && { valueType }, host !== undefined && { host }));
  }
}

addMethods<ItemHandle>(ItemHandle, historyFunctions, (item, name, args) => {
  const { host, key, valueType } = item as ItemRef;
  return new Expression(historyDraft(name, { host, key, valueType }, args));
});
