import { z } from "zod";
import { isBlank, pick, textOf, type Tree } from "../core/tree";
import { fieldsOf, reflect, type Reflected } from "./reflect";

/** Whether an object has the field, going by its mark `only`. */
export function applies({ meta }: Reflected, entry: Tree): boolean {
  return Object.entries(meta.only ?? {}).every(([other, words]) =>
    words.length === 0 ? !isBlank(entry[other]) : [entry[other]].flat().some((word) => words.includes(textOf(word))),
  );
}

/** Arguments less the fields that do not apply, which a server may have kept from an earlier variant. */
export function applicable(declared: z.ZodType, args: Tree): Tree {
  const settled: Tree = {};
  for (const [name, field] of Object.entries(fieldsOf(reflect(declared), args))) {
    if (applies(field, settled)) settled[name] = args[name] ?? field.fallback;
  }
  return pick(args, ...Object.keys(settled));
}

const conditionOf = ({ meta }: Reflected): string =>
  Object.entries(meta.only ?? {})
    .map(([other, words]) => `${other} ${words.join(" or ")}`.trim())
    .join(" and ");

/**
 * An object in which some fields depend on others, as the marks `only` and `required` say. A field that does not apply
 * is refused unless it has its default, and is neither in the spec, nor sent, nor compared.
 */
export function conditional<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const object = z.strictObject(shape);
  return object.check(({ value, issues }) => {
    const args = value as Tree;
    for (const [name, field] of Object.entries(fieldsOf(reflect(object), args))) {
      const given = args[name];
      const complain = (message: string): void =>
        void issues.push({ code: "custom", path: [name], message, input: given, continue: true });
      if (applies(field, args)) {
        if (field.meta.required && isBlank(given)) complain(`is required with ${conditionOf(field)}.`);
        continue;
      }
      if (!isBlank(given) && JSON.stringify(given) !== JSON.stringify(field.fallback)) {
        complain(`is only for ${conditionOf(field)}. Remove one or the other.`);
      }
      delete args[name];
    }
  });
}
