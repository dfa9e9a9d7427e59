import type { z } from "zod";
import { quote, suggestion } from "../core/text";
import { isTree, textOf, type Value } from "../core/tree";
import { fieldsOf, reflect, wordsOf, type Reflected } from "./reflect";

type Issue = z.core.$ZodIssue;

const namingFields = ["key", "macro", "name", "tag"];

/** Follows a path through the arguments and their declaration, naming list entries where they have a name. */
function follow(path: PropertyKey[], root: Reflected, args: Value) {
  let schema: Reflected | undefined = root;
  let parent: Reflected | undefined;
  let value: Value | undefined = args;
  let place = "";
  for (const step of path) {
    parent = schema;
    if (Array.isArray(value)) {
      const entry: Value | undefined = value[Number(step)];
      const name = isTree(entry) ? namingFields.map((field) => textOf(entry[field])).find(Boolean) : undefined;
      place += `[${name ? quote(name) : String(step)}]`;
      schema = schema?.entry;
      value = entry;
    } else {
      const entry: Value = isTree(value) ? value : {};
      place += `${place && "."}${String(step)}`;
      schema = schema && fieldsOf(schema, entry)[String(step)];
      value = entry[String(step)];
    }
  }
  return { schema, parent, value, place };
}

/** Of a union's members, the one that the value came nearest to. */
function nearestMember(members: Issue[][]): Issue[] | undefined {
  const isOtherType = (issue: Issue): boolean => issue.path.length === 0 && issue.code === "invalid_type";
  const candidates = members.filter((issues) => !issues.some(isOtherType));
  return candidates.toSorted((a, b) => a.length - b.length)[0];
}

/** Zod's issues as messages that name the field and the remedy. */
export function explain(issues: Issue[], declared: z.ZodType, args: Value, base: PropertyKey[] = []): string[] {
  return issues.flatMap((issue) => {
    const path = [...base, ...issue.path];
    const { schema, parent, value, place } = follow(path, reflect(declared), args);
    const oneOf = (words: string[]): string =>
      `${place} must be one of ${words.join(", ")}.${suggestion(textOf(value), value === undefined ? [] : words)}`;

    if (issue.code === "unrecognized_keys") {
      const known = schema && isTree(value) ? Object.keys(fieldsOf(schema, value)) : [];
      const remedy = (key: string): string => suggestion(key, known) || ` The fields are ${known.join(", ")}.`;
      return issue.keys.map((key) => `${place && `${place}: `}there is no field ${quote(key)}.${remedy(key)}`);
    }
    if (issue.code === "invalid_value") return oneOf(issue.values.map(String));
    if (issue.code === "invalid_union" && parent?.discriminator === path.at(-1) && parent) {
      return oneOf(parent.variants.flatMap((fields) => wordsOf(fields[parent.discriminator!]!)));
    }
    if (value === undefined && issue.code !== "custom") return `${place} is required.`;
    if (issue.code === "invalid_union") {
      const nearest = nearestMember(issue.errors);
      if (nearest) return explain(nearest, declared, args, path);
      const expected = issue.errors.flat().flatMap((member) => (member.code === "invalid_type" ? member.expected : []));
      return `${place} must be of type ${[...new Set(expected)].join(" or ")}.`;
    }
    const message = issue.message.replace(/^Invalid input: /, "").replace(/([^.?])$/, "$1.");
    if (!place) return message;
    const continuesSentence = /^(must|is|needs) /.test(message);
    return continuesSentence ? `${place} ${message}` : `${place}: ${message}`;
  });
}
