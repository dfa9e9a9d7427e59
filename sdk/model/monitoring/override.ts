import { z } from "zod";
import { textOf, type Tree } from "../../core/tree";
import { name, severity, words, type Condition, type Field } from "../../declare/fields";
import { conditionalEntry, discoverWord, interval, inventoryModeWord, link, rawField, setting } from "./fields";
import { statusWord, tags, time } from "./fields";
import { filter } from "./filter";

const objectCodes = {
  ITEM_PROTOTYPE: 0,
  TRIGGER_PROTOTYPE: 1,
  GRAPH_PROTOTYPE: 2,
  HOST_PROTOTYPE: 3,
  LLD_RULE_PROTOTYPE: 4,
};

const objectOf = (operation: Tree): string => textOf(operation.operationobject ?? "ITEM_PROTOTYPE");

/** Holds for an operation on one of these kinds of prototype. */
function on(...objects: (keyof typeof objectCodes)[]): Condition {
  return {
    text: (operation) => `an operationobject other than ${objectOf(operation)}`,
    holds: (operation) => objects.some((object) => object === objectOf(operation)),
  };
}

const operation = conditionalEntry({
  /** The kind of prototype to change. */
  operationobject: words(objectCodes)
    .meta({ wordsSince: { LLD_RULE_PROTOTYPE: "7.4" } })
    .optional(),
  /** How a prototype's name is compared with `value`. */
  operator: words({ EQUAL: 0, NOT_EQUAL: 1, LIKE: 2, NOT_LIKE: 3, REGEXP: 8, NOT_REGEXP: 9 }).optional(),
  /** The name, the part of it, or the pattern. */
  value: setting.optional(),
  /** Whether the object is created. */
  discover: discoverWord.optional(),
  /** The status that it is created with. */
  status: statusWord
    .optional()
    .meta({ only: [on("ITEM_PROTOTYPE", "TRIGGER_PROTOTYPE", "HOST_PROTOTYPE", "LLD_RULE_PROTOTYPE")] }),
  /** An item's update interval. */
  delay: interval.optional().meta({ only: [on("ITEM_PROTOTYPE", "LLD_RULE_PROTOTYPE")] }),
  /** How long an item's values are kept. */
  history: time.optional().meta({ only: [on("ITEM_PROTOTYPE")] }),
  /** How long an item's trends are kept. */
  trends: time.optional().meta({ only: [on("ITEM_PROTOTYPE")] }),
  /** A trigger's severity. */
  severity: severity()
    .optional()
    .meta({ only: [on("TRIGGER_PROTOTYPE")] }),
  /** Tags to add. */
  tags: tags.optional().meta({ only: [on("ITEM_PROTOTYPE", "TRIGGER_PROTOTYPE", "HOST_PROTOTYPE")] }),
  /** Templates to link to a host. */
  templates: z
    .array(link("Template"))
    .optional()
    .meta({ only: [on("HOST_PROTOTYPE")] }),
  /** A host's inventory mode. */
  inventoryMode: inventoryModeWord.optional().meta({ only: [on("HOST_PROTOTYPE")] }),
  ...rawField,
});

function complete(entry: Tree): void {
  entry.operationobject = objectOf(entry);
}

const fields = z.strictObject({
  /** The name, unique in the rule. */
  name: name(),
  /** The discovered rows that it applies to. Default: all. */
  filter: filter.optional(),
  /** What it changes. */
  operations: z.array(operation.meta({ exported: { complete } })).optional(),
  /** `STOP` skips the later overrides for a row that this one applies to. */
  stop: words({ NO_STOP: 0, STOP: 1 }).optional(),
  /** Its turn among the overrides. Default: its place in the list, from 1. */
  step: z.int().min(1).optional(),
  ...rawField,
});
export interface OverrideArgs extends z.input<typeof fields> {}

export const overrides = z.array(fields) as Field<Tree[], OverrideArgs[]>;
