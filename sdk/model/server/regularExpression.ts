import { z } from "zod";
import { camelCase } from "../../core/text";
import { entries, isBlank, omit, textOf, type Tree } from "../../core/tree";
import { conditional } from "../../declare/conditional";
import { declare, specOf, type Declaration } from "../../declare/declaration";
import { name, set, words, yesNo } from "../../declare/fields";
import { distinct, longText } from "../../declare/valueFields";

const expression = conditional({
  /** What the text must do. */
  type: words({
    CONTAINS_STRING: 0,
    CONTAINS_ANY_SUBSTRING: 1,
    NOT_CONTAINS_STRING: 2,
    MATCHES_REGEX: 3,
    NOT_MATCHES_REGEX: 4,
  })
    .default("MATCHES_REGEX")
    .meta({ api: "expression_type" }),
  /** The regular expression, the string or the list of substrings. */
  expression: z.string(),
  /** What stands between the substrings of `CONTAINS_ANY_SUBSTRING`. Default: a comma. */
  expDelimiter: z
    .enum([",", ".", "/"])
    .default(",")
    .meta({ only: { type: ["CONTAINS_ANY_SUBSTRING"] } }),
  /** Tells upper case from lower. */
  caseSensitive: yesNo().default("NO"),
});

const args = z.strictObject({
  /** The name, without the `@` that refers to it. Default: the Pulumi name. */
  name: name(128).optional(),
  /** The tests, all of which a text must pass. */
  expressions: distinct(set(expression, "expression"), "type", "expression")
    .min(1)
    .meta({ select: "selectExpressions", noun: "expression" }),
  /** The text that the web interface tries them on. */
  testString: longText(),
  /** What it is for. */
  description: longText().meta({ since: "8.0" }),
});

const inCamelCase = (entry: Tree): Tree =>
  Object.fromEntries(
    Object.entries(entry).flatMap(([field, value]) => (isBlank(value) ? [] : [[camelCase(field), value]])),
  );

export const regularExpression: Declaration<"RegularExpression", typeof args> = declare({
  kind: "RegularExpression",
  noun: "regular expression",
  section: "global_regexes",
  args,
  fromExport(entry) {
    const given = { ...omit(entry, "format"), expressions: entries(entry.expressions).map(inCamelCase) };
    const spec = specOf(regularExpression, given, { name: textOf(entry.name) });
    // A file has no test string, so the server keeps its own.
    return { ...spec, body: omit(spec.body, "testString") };
  },
});
