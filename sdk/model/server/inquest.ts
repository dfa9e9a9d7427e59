import { z } from "zod";
import { declare } from "../../declare/declaration";
import { name, set } from "../../declare/fields";

const args = z.strictObject({
  /** What the report calls it. Defaults to the Pulumi name. */
  name: name().optional(),
  /** The kinds to look through, by the names of their classes, such as `User` or `TriggerAction`. */
  kinds: set(z.string().min(1)).min(1),
  /** The names of objects to pass over. `*` stands for any text. */
  ignore: set(z.string().min(1)).default([]),
});

export const inquest = declare({
  kind: "Inquest",
  noun: "inquest",
  args,
  surveys: ({ body }) => body.kinds as string[],
});
