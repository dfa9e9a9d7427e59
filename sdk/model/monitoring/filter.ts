import { z } from "zod";
import { labelAt } from "../../core/text";
import { entries, omit, textOf, type Tree } from "../../core/tree";
import { words, type Field } from "../../declare/fields";
import { conditionalEntry, implies, rawField, rules, setting, type Complain } from "./fields";

/** An LLD macro's name, bare or whole; it yields the whole. */
export const lldMacro: Field<string> = z
  .string()
  .transform((name) => (name.startsWith("{") ? name : `{#${name}}`))
  .refine((name) => /^\{#[A-Z\d_.]+\}$/.test(name), 'must be an LLD macro such as "{#FSNAME}"');

const condition = z.strictObject({
  /** The LLD macro to test, such as `{#FSTYPE}`. */
  macro: lldMacro,
  /** The test. */
  operator: words({ MATCHES_REGEX: 8, NOT_MATCHES_REGEX: 9, EXISTS: 12, NOT_EXISTS: 13 }).optional(),
  /** The regular expression, a macro that holds one, or `@name` of a global one. */
  value: setting.optional(),
  /** The condition's label in `formula`. Default: A, B, C… by its place in the list. */
  formulaid: z
    .string()
    .regex(/^[A-Z]+$/, "must be capital letters")
    .optional(),
});

const fields = conditionalEntry({
  /** The tests of each discovered row. */
  conditions: z.array(condition).optional(),
  /** How they combine. Default: `FORMULA` when there is one, else `AND_OR`: or within a macro, and between macros. */
  evaltype: words({ AND_OR: 0, AND: 1, OR: 2, FORMULA: 3 }).optional(),
  /** The conditions' labels joined by `and`, `or`, `not` and parentheses, as in `A and (B or C)`. */
  formula: z
    .string()
    .optional()
    .meta({ only: [implies("evaltype", "FORMULA")] }),
  ...rawField,
});
export interface FilterArgs extends z.input<typeof fields> {}

const labelsOf = (args: Tree): string[] =>
  entries(args.conditions).map(({ formulaid }, index) => textOf(formulaid) || labelAt(index));

const labelPattern = /\b(?!(?:and|or|not)\b)\w+/g;

function checkFilter(args: Tree, complain: Complain): void {
  if (args.evaltype && args.evaltype !== "FORMULA") return;
  if (!args.formula) {
    if (args.evaltype) complain("formula", "is required with the evaltype FORMULA.");
    return;
  }
  const labels = new Set(labelsOf(args));
  const used = new Set(textOf(args.formula).match(labelPattern));
  if (labels.size < entries(args.conditions).length) complain("conditions", "must each have another formulaid.");
  for (const label of used.difference(labels)) {
    complain("formula", `no condition has the label ${label}. The labels are ${[...labels].join(", ")}.`);
  }
  for (const label of labels.difference(used)) complain("formula", `must use the condition ${label}.`);
}

function complete(entry: Tree): void {
  const given = labelsOf(entry);
  // Zabbix labels the conditions anew, in the order in which the formula first names them.
  const order = [...new Set(textOf(entry.formula).match(labelPattern))];
  const relabel = (label: string): string => labelAt(order.indexOf(label));
  for (const [index, it] of entries(entry.conditions).entries()) {
    it.formulaid = entry.formula ? relabel(given[index]!) : labelAt(index);
  }
  if (!entry.formula) return;
  entry.formula = textOf(entry.formula).replace(labelPattern, relabel);
  entry.evaltype = "FORMULA";
}

function spellOut(entry: Tree): Tree {
  if (entry.evaltype === "FORMULA") return omit(entry, "evaltype");
  return {
    ...omit(entry, "formula"),
    conditions: entry.conditions && entries(entry.conditions).map((it) => omit(it, "formulaid")),
  };
}

export const filter = fields.check(rules(checkFilter)).meta({ exported: { complete, spellOut } }) as Field<
  Tree,
  FilterArgs
>;
