import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { isBlank, pick, textOf, type Tree } from "../core/tree";
import type { Condition } from "./fields";
import { fieldsOf, reflect, type Reflected } from "./reflect";

/** The condition that a table of words stands for. */
function conditionOf(table: Record<string, string[]>): Condition {
  const wanted = Object.entries(table);
  const has = (args: Tree, field: string, words: string[]): boolean =>
    words.length === 0 ? !isBlank(args[field]) : [args[field]].flat().some((word) => words.includes(textOf(word)));
  return {
    text: wanted.map(([field, words]) => `${field} ${words.join(" or ")}`.trim()).join(" and "),
    holds: (args) => wanted.every(([field, words]) => has(args, field, words)),
  };
}

function conditionsOf({ meta: { only = [] } }: Reflected): Condition[] {
  return Array.isArray(only) ? only : [conditionOf(only)];
}

const textFor = ({ text }: Condition, args: Tree): string => (typeof text === "string" ? text : text(args));

/** Whether an object has the field, going by its mark `only`. */
export function applies(field: Reflected, entry: Tree): boolean {
  return conditionsOf(field).every(({ holds }) => holds(entry));
}

/** Arguments less the fields that do not apply, which a server may have kept from an earlier variant. */
export function applicable(declared: z.ZodType, args: Tree): Tree {
  const settled: Tree = {};
  for (const [name, field] of Object.entries(fieldsOf(reflect(declared), args))) {
    if (applies(field, settled)) settled[name] = args[name] ?? field.fallback;
  }
  return pick(args, ...Object.keys(settled));
}

/** What is wrong with a field's value, given the other fields. */
function problemOf(name: string, field: Reflected, args: Tree): string | undefined {
  const given = args[name];
  const conditions = conditionsOf(field);
  const unmet = conditions.find(({ holds }) => !holds(args));
  if (unmet) {
    const saysNothing = isBlank(given) || given === field.meta.neutral || isDeepStrictEqual(given, field.fallback);
    return saysNothing ? undefined : `is only for ${textFor(unmet, args)}. Remove one or the other.`;
  }
  const isMissing = field.meta.required && isBlank(given);
  return isMissing ? `is required with ${conditions.map((it) => textFor(it, args)).join(" and ")}.` : undefined;
}

/**
 * An object in which some fields depend on others, as the marks `only` and `required` say. A field that does not apply
 * is refused unless it says nothing. It is then neither in the spec, nor sent, nor compared, unless `keepsGiven`.
 */
export function conditional<Shape extends z.ZodRawShape>(
  shape: Shape,
  { keepsGiven = false } = {},
): z.ZodObject<Shape, z.core.$strict> {
  const object = z.strictObject(shape);
  return object.check(({ value, issues }) => {
    const args = value as Tree;
    for (const [name, field] of Object.entries(fieldsOf(reflect(object), args))) {
      if (!field.meta.only) continue;
      const message = problemOf(name, field, args);
      if (message) issues.push({ code: "custom", path: [name], message, input: args[name], continue: true });
      if (!keepsGiven && !applies(field, args)) delete args[name];
    }
  });
}
