import { z } from "zod";
import { labelAt } from "../../core/text";
import { labelsIn, ordered, parseFormula, printFormula, relabelled } from "./conditionFormula";
import { problemsOf } from "../../core/refusal";
import type { Shape } from "../../core/shape";
import { entries, isTree, omit, pick, textOf, type Tree } from "../../core/tree";
import { words } from "../../declare/fields";

// A filter is the fields `conditions`, `evaltype` and `formula` of an action or a correlation.

/** A condition in words. */
export type Describe = (condition: Tree) => string;

export const labelField = {
  /** The condition's label in `formula`. Default: A, B, C… by its place in the list. */
  formulaid: z
    .string()
    .regex(/^[A-Z]+$/, "must be capital letters")
    .optional(),
};

export const filterFields = {
  /** How `conditions` combine. Default: `FORMULA` when there is one, else `AND_OR`: or within a type, and between types. */
  evaltype: words({ AND_OR: 0, AND: 1, OR: 2, FORMULA: 3 }).optional(),
  /** The labels of `conditions` joined by `and`, `or`, `not` and parentheses, as in `A and not (B or C)`. */
  formula: z.string().max(1024).default(""),
};

const labelsOf = (filter: Tree): string[] =>
  entries(filter.conditions).map(({ formulaid }, index) => textOf(formulaid) || labelAt(index));

export function filterProblems(filter: Tree): string[] {
  const { evaltype, formula } = filter;
  if (!formula) return evaltype === "FORMULA" ? ["formula is required with the evaltype FORMULA."] : [];
  if (evaltype && evaltype !== "FORMULA") return ["formula is only for the evaltype FORMULA. Remove one or the other."];
  const labels = new Set(labelsOf(filter));
  if (labels.size < entries(filter.conditions).length) return ["conditions must each have another formulaid."];
  try {
    const used = new Set(labelsIn(parseFormula(textOf(formula))));
    const known = labels.size > 0 ? `The labels are ${[...labels].join(", ")}.` : "List them in conditions.";
    return [
      ...[...used.difference(labels)].map((label) => `formula: no condition has the label ${label}. ${known}`),
      ...[...labels.difference(used)].map((label) => `formula must use the condition ${label}.`),
    ];
  } catch (error) {
    return problemsOf(error);
  }
}

/**
 * The one spelling of a filter, whatever its order and labels: each condition once, sorted, and labelled by its place.
 * A server's formula may still name a condition that went with its host or group; that gets a label after the last.
 */
export function settleFilter(filter: Tree, describe: Describe): Tree {
  const given = entries(filter.conditions).map((it) => omit(it, "formulaid"));
  const identities = given.map((it) => `${describe(it)}\0${JSON.stringify(it, Object.keys(it).sort())}`);
  const order = [...new Set(identities)].sort();
  const conditions = order.map((identity) => given[identities.indexOf(identity)]!);
  if (!filter.formula) return { conditions, evaltype: filter.evaltype ?? "AND_OR", formula: "" };

  const labels = labelsOf(filter);
  const label = (old: string): string =>
    labelAt(labels.includes(old) ? order.indexOf(identities[labels.indexOf(old)]!) : order.length);
  // Zabbix lets a dangling `not` through.
  const parsed = parseFormula(textOf(filter.formula).replace(/\bnot *$/, "not ZZZ"));
  return { conditions, evaltype: "FORMULA", formula: printFormula(ordered(relabelled(parsed, label))) };
}

const labelled = (conditions: Tree[string]): Tree[] =>
  entries(conditions).map((it, index) => ({ ...it, formulaid: labelAt(index) }));

/** A body with its settled filter as a person would write it. */
export function filterArguments(body: Tree): Tree {
  if (body.formula) return { ...omit(body, "evaltype"), conditions: labelled(body.conditions) };
  return body.evaltype === "AND_OR" ? omit(body, "evaltype") : body;
}

/** `shape`, with the conditions and the formula of a settled filter told in words. */
export function withFilterShape(shape: Shape, describe: Describe): Shape {
  return {
    field(name, body) {
      const own = shape.field(name, body);
      if (name === "conditions") return { ...own, noun: "condition", key: (it) => describe(it as Tree) };
      if (name !== "formula") return own;
      const told = new Map(entries(body.conditions).map((it, index) => [labelAt(index), describe(it)]));
      return { ...own, shown: textOf(body.formula).replace(/[A-Z]+/g, (it) => `[${told.get(it) ?? "deleted"}]`) };
    },
  };
}

/** A row of `get` with its `filter` taken apart. */
export const filterFromRow = (row: Tree): Tree => ({
  ...omit(row, "filter"),
  ...(isTree(row.filter) && pick(row.filter, "conditions", "evaltype", "formula")),
});

/** Encoded parameters with their settled filter, if they have one, put together. Zabbix refuses labels unless there is a formula. */
export function filterToApi({ conditions, evaltype, formula, ...params }: Tree): Tree {
  if (!conditions) return params;
  const filter = formula ? { evaltype, formula, conditions: labelled(conditions) } : { evaltype, conditions };
  return { ...params, filter };
}
