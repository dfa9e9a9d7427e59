import { z } from "zod";
import { textOf, type Tree } from "../../core/tree";
import { name, severity, words, type Field } from "../../declare/fields";
import { discoverWord, interval, inventoryModeWord, link, onlyWith, rawField, rules, setting } from "./fields";
import { statusWord, tags, time, type Complain } from "./fields";
import { filter } from "./filter";

/** What an operation may set on each kind of prototype, beside `discover`. */
const settable = {
  ITEM_PROTOTYPE: ["status", "delay", "history", "trends", "tags"],
  TRIGGER_PROTOTYPE: ["status", "severity", "tags"],
  GRAPH_PROTOTYPE: [],
  HOST_PROTOTYPE: ["status", "tags", "templates", "inventoryMode"],
  LLD_RULE_PROTOTYPE: ["status", "delay"],
} satisfies Record<string, string[]>;

const operation = z.strictObject({
  /** The kind of prototype to change. Default: `ITEM_PROTOTYPE`. `LLD_RULE_PROTOTYPE` needs Zabbix 7.4. */
  operationobject: words({
    ITEM_PROTOTYPE: 0,
    TRIGGER_PROTOTYPE: 1,
    GRAPH_PROTOTYPE: 2,
    HOST_PROTOTYPE: 3,
    LLD_RULE_PROTOTYPE: 4,
  })
    .meta({ wordsSince: { LLD_RULE_PROTOTYPE: "7.4" } })
    .optional(),
  /** How a prototype's name is compared with `value`. Default: `EQUAL`. */
  operator: words({ EQUAL: 0, NOT_EQUAL: 1, LIKE: 2, NOT_LIKE: 3, REGEXP: 8, NOT_REGEXP: 9 }).optional(),
  /** The name, the part of it, or the pattern. */
  value: setting.optional(),
  /** Whether the object is created. */
  discover: discoverWord.optional(),
  /** The status that it is created with. */
  status: statusWord.optional(),
  /** An item's update interval. */
  delay: interval.optional(),
  /** How long an item's values are kept. */
  history: time.optional(),
  /** How long an item's trends are kept. */
  trends: time.optional(),
  /** A trigger's severity. */
  severity: severity().optional(),
  /** Tags to add. */
  tags: tags.optional(),
  /** Templates to link to a host. */
  templates: z.array(link("Template")).optional(),
  /** A host's inventory mode. */
  inventoryMode: inventoryModeWord.optional(),
  ...rawField,
});

function checkOperation(args: Tree, complain: Complain): void {
  const object = textOf(args.operationobject ?? "ITEM_PROTOTYPE") as keyof typeof settable;
  const own: string[] = settable[object];
  const foreign = new Set(Object.values(settable).flat()).difference(new Set(own));
  onlyWith(`an operationobject other than ${object}`, args, complain, ...foreign);
}

const fields = z.strictObject({
  /** The name, unique in the rule. */
  name: name(),
  /** The discovered rows that it applies to. Default: all. */
  filter: filter.optional(),
  /** What it changes. */
  operations: z
    .array(
      operation
        .check(rules(checkOperation))
        .meta({ exported: { complete: (entry) => void (entry.operationobject ??= "ITEM_PROTOTYPE") } }),
    )
    .optional(),
  /** `STOP` skips the later overrides for a row that this one applies to. Default: `NO_STOP`. */
  stop: words({ NO_STOP: 0, STOP: 1 }).optional(),
  /** Its turn among the overrides. Default: its place in the list, from 1. */
  step: z.int().min(1).optional(),
  ...rawField,
});
export interface OverrideArgs extends z.input<typeof fields> {}

export const overrides = z.array(fields) as Field<Tree[], OverrideArgs[]>;
