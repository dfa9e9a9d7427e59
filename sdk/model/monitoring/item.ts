import { z } from "zod";
import { secondsOf } from "../../declare/valueFields";
import { valueTypeCodes } from "../../catalog/codes";
import { inventoryCodes } from "../../catalog/inventory";
import {
  compileExpression,
  expression,
  ItemHandle,
  ItemRef,
  type ExpressionValue,
  type ValueType,
} from "../../expression";
import { hasTrends, isPolled } from "../../exportFormat/defaults";
import type { Fields, Inputs } from "../../core/input";
import { textOf, type Tree } from "../../core/tree";
import { words, type Condition, type Field } from "../../declare/fields";
import { discoverField, hasWord, orNamedBy, rules, setting, tags, time, without, type Complain } from "./fields";
import type { Exported } from "./mapping";
import {
  bound,
  checkSource,
  collector,
  collectorFields,
  completeSource,
  factoriesBy,
  polled,
  sources,
} from "./sources";
import type { InputOf, Names, Typed } from "./sources";
import { checkSteps } from "./steps";
import type { ValueMapArgs } from "./valueMap";

const formula: Exported = {
  write: (value, { name }) => compileExpression(value as ExpressionValue, { host: name, calculated: true }),
};

const itemSources = {
  ...sources,
  SNMP_TRAP: bound,
  CALCULATED: {
    ...polled,
    /** The formula: an expression, or its text. */
    params: expression().meta({ asText: true, exported: formula }),
  },
};

const forValues = (...types: ValueType[]): Condition => hasWord("valueType", types, "UNSIGNED");
const forNumbers = forValues("UNSIGNED", "FLOAT");

const itemFields = {
  ...collectorFields,
  /** What the values are. Zabbix shows only the history of the present type. */
  valueType: words(valueTypeCodes)
    .meta({ wordsSince: { BINARY: "7.0", JSON: "8.0" } })
    .optional(),
  /** The unit of a number, such as `B`, `s` or `%`. A leading `!` turns off prefixes such as K and M. */
  units: z
    .string()
    .optional()
    .meta({ only: [forNumbers] }),
  /** How long values are kept; 0 for not at all. Shortening it deletes the older values. */
  history: time.optional(),
  /** How long a number's hourly summaries are kept. Shortening it deletes the older ones. */
  trends: time.optional().meta({ only: [forNumbers], neutral: "0" }),
  /** One of the template's or host's own `valuemaps`, or its name. */
  valuemap: orNamedBy<ValueMapArgs, string>("name", z.string().min(1))
    .meta({ asText: true, exported: { wrap: "name" } })
    .optional()
    .meta({ only: [forValues("UNSIGNED", "FLOAT", "CHAR")] }),
  /** The field of the host's automatic inventory that takes the value. Not for a prototype. */
  inventoryLink: words({ NONE: 0, ...inventoryCodes })
    .optional()
    .meta({ only: [forValues("UNSIGNED", "FLOAT", "CHAR", "TEXT")], neutral: "NONE" }),
  /** Where a `LOG` line has its time, as in `yyyyMMdd:hhmmss`. */
  logtimefmt: setting.optional().meta({ only: [forValues("LOG")] }),
  /** The item's tags. */
  tags: tags.optional(),
  ...discoverField,
};

function checkItem(args: Tree, complain: Complain): void {
  checkSource(args, complain);
  checkSteps(args, complain);
  if (args.valueType === "BINARY" && args.type !== "DEPENDENT")
    complain("valueType", "BINARY is only for a dependent item.");
  for (const [field, least] of Object.entries({ history: "1h", trends: "1d" })) {
    const seconds = secondsOf(textOf(args[field]));
    if (seconds > 0 && seconds < secondsOf(least)) complain(field, `must be 0, or ${least} or more.`);
  }
}

function complete(entry: Tree): void {
  completeSource(entry);
  entry.history ??= "31d";
  if (!hasTrends(entry)) entry.trends = "0";
}

/** An item's or a rule's entry without what Zabbix writes into an export although it has no effect. */
export function spellOutCollector(entry: Tree): Tree {
  const spelled = without(entry, { history: "31d" });
  if (!isPolled(entry)) delete spelled.delay;
  if (!hasTrends(entry)) delete spelled.trends;
  return spelled;
}

type Shared = InputOf<typeof itemFields>;
export type ItemArgs = Typed<typeof itemSources, Shared>;

/** An item or an item prototype: list it in `items` or `itemPrototypes`, and call trigger functions on it. */
export class Item<Type extends ValueType = ValueType> extends ItemHandle<Type> {
  /** The name shown. */
  declare readonly name: Inputs<string>;

  constructor(args: object) {
    super();
    Object.freeze(Object.assign(this, args));
  }
}

export const items = z.array(
  collector(itemSources, itemFields, rules(checkItem), { complete, spellOut: spellOutCollector }),
) as Field<Tree[], (ItemArgs | Item)[]>;

type ItemType = keyof typeof itemSources;

export interface ItemFactory<Source extends ItemType> {
  <const Type extends ValueType = "UNSIGNED">(
    args: Fields<Shared & InputOf<(typeof itemSources)[Source]>> & { valueType?: Inputs<Type> },
  ): Item<Type>;
  /** The export format's word for the items that this makes. */
  readonly type: Source;
}

function factory<Source extends ItemType>(type: Source): ItemFactory<Source> {
  const make = (args: { valueType?: unknown }): Item =>
    new Item({ ...args, type, valueType: args.valueType ?? "UNSIGNED" });
  return Object.assign(make, { type }) as ItemFactory<Source>;
}

type SharedFactories = { readonly [Name in keyof Names]: ItemFactory<Names[Name]> };

/** Items and item prototypes, by the way in which they collect. */
export const item = Object.assign(factoriesBy(factory) as SharedFactories, {
  /** Takes the SNMP traps that match its key. */
  snmpTrap: factory("SNMP_TRAP"),
  /** Computes a formula from other items. */
  calculated: factory("CALCULATED"),
  /** An item that is declared elsewhere, such as in a linked template, for a trigger, a graph or a widget. */
  ref: <const Type extends ValueType = ValueType>(key: Inputs<string>, valueType?: Type): ItemRef<Type> =>
    new ItemRef(key, valueType),
});
