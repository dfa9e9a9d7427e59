import { z } from "zod";
import { correlationModeCodes, recoveryModeCodes, triggerTypeCodes } from "../../catalog/codes";
import { compileExpression, expression, type ExpressionValue } from "../../expression";
import type { Fields } from "../../core/input";
import type { Tree } from "../../core/tree";
import { name, severity, words, yesNo, type Field } from "../../declare/fields";
import {
  conditionalEntry,
  discoverField,
  identityFields,
  implies,
  lacksWord,
  rules,
  statusWord,
  tags,
  without,
  type Complain,
} from "./fields";

const condition = expression().meta({
  asText: true,
  exported: { write: (value, owner) => compileExpression(value as ExpressionValue, { host: owner.name }) },
});

// Not strict: a whole trigger may stand here.
const identity = z.object({
  /** The trigger's name. */
  name: z.string().min(1),
  /** Its expression: needed for a trigger that is declared elsewhere, or that shares its name. */
  expression: condition.optional(),
  /** Its recovery expression, when it has one. */
  recoveryExpression: condition.optional(),
});

/** A trigger, or the name of one. */
export const triggerReference = z.preprocess(
  (value) => (typeof value === "string" ? { name: value } : value),
  identity,
) as Field<Tree, string | z.input<typeof identity>>;

const fields = conditionalEntry({
  /** The name of the trigger and of its problems. Several triggers may share one. */
  name: name(),
  /** When there is a problem: an expression, or its text, in which `//key` is an item of this template or host. */
  expression: condition,
  /** The severity. */
  priority: severity().optional(),
  /** What must also hold before the problem ends. */
  recoveryExpression: condition.optional().meta({ only: [implies("recoveryMode", "RECOVERY_EXPRESSION")] }),
  /** What ends a problem. Default: `RECOVERY_EXPRESSION` when there is one, else `EXPRESSION`. */
  recoveryMode: words(recoveryModeCodes).optional(),
  /** Recovery closes only the problems that have the same value of this tag. */
  correlationTag: z
    .string()
    .optional()
    .meta({
      only: [implies("correlationMode", "TAG_VALUE"), lacksWord("recoveryMode", "NONE", "a trigger that recovers")],
    }),
  /** Which problems a recovery closes. Default: `TAG_VALUE` when there is a `correlationTag`, else all (`DISABLED`). */
  correlationMode: words(correlationModeCodes).optional(),
  /** The name of the problems, when it differs. It may hold expression macros. */
  eventName: z.string().optional(),
  /** Operational data: live text beside the problem, such as `Now {ITEM.LASTVALUE1}`. */
  opdata: z.string().optional(),
  /** What the problem means and what to do about it. */
  description: z.string().optional(),
  /** A link in the problem's menu. */
  url: z.string().optional(),
  /** The label of that link. */
  urlName: z.string().meta({ since: "6.4" }).optional(),
  /** Whether the trigger is evaluated. */
  status: statusWord.optional(),
  /** `MULTIPLE` raises a new problem at every evaluation that holds. */
  type: words(triggerTypeCodes).optional(),
  /** Whether a user may close the problem. */
  manualClose: yesNo().optional(),
  /** The triggers, or their names, whose problems hold this one back. */
  dependencies: z.array(triggerReference).optional(),
  /** The tags of the problems. */
  tags: tags.optional(),
  ...discoverField,
  ...identityFields,
});
export interface TriggerArgs extends z.input<typeof fields> {}

function checkTrigger(args: Tree, complain: Complain): void {
  const modes = [
    ["recoveryMode", "RECOVERY_EXPRESSION", "recoveryExpression"],
    ["correlationMode", "TAG_VALUE", "correlationTag"],
  ] as const;
  for (const [mode, word, field] of modes) {
    if (args[mode] === word && !args[field]) complain(field, `is required with the ${mode} ${word}.`);
  }
}

function complete(entry: Tree): void {
  if (entry.recovery_expression) entry.recovery_mode = "RECOVERY_EXPRESSION";
  if (entry.correlation_tag) entry.correlation_mode = "TAG_VALUE";
}

const spellOut = (entry: Tree): Tree =>
  without(entry, { recovery_mode: "RECOVERY_EXPRESSION", correlation_mode: "TAG_VALUE" });

export const triggers = z.array(fields.check(rules(checkTrigger)).meta({ exported: { complete, spellOut } })) as Field<
  Tree[],
  TriggerArgs[]
>;

/** A trigger or a trigger prototype, to list in several places or to depend on. */
export const trigger = (args: Fields<TriggerArgs>): Fields<TriggerArgs> => args;
