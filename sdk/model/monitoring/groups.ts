import { z } from "zod";
import { entries, textOf, type Tree } from "../../core/tree";
import { declare } from "../../declare/declaration";
import { forcible, name, set } from "../../declare/fields";
import { uuidOf } from "../../exportFormat/uuid";

const group = z.strictObject({
  /** The name; slashes nest, as in `Linux/Web`. Defaults to the Pulumi name. */
  name: name()
    .regex(/^[^/]+(\/[^/]+)*$/, "must not start or end with a slash, or have two in a row")
    .optional(),
  /** The UUID. By default a new group derives one from its name, and an existing group keeps its own. */
  uuid: z
    .string()
    .regex(/^[\da-f]{12}4[\da-f]{3}[89ab][\da-f]{15}$/, "must be a version 4 UUID as 32 lower-case hexadecimal digits")
    .optional(),
});

const declareGroup = <const Kind extends string>(kind: Kind, noun: string) =>
  declare({
    kind,
    noun,
    args: z.strictObject({ ...group.shape, ...forcible }),
    compile: ({ forceDelete, ...args }, context) => ({
      name: context.name,
      body: args,
      options: { derivedUuid: uuidOf(context.name, context.uuidNamespace), ...(forceDelete && { forceDelete }) },
    }),
  });

export const hostGroup = declareGroup("HostGroup", "host group");
export const templateGroup = declareGroup("TemplateGroup", "template group");

export const mentionedKinds = { hostGroups: hostGroup, templateGroups: templateGroup };

const mentionedIn = (body: Tree) =>
  Object.entries(mentionedKinds).flatMap(([field, { kind }]) =>
    entries(body[field]).map((entry) => ({ kind, name: textOf(entry.name), field, optional: true })),
  );

/** The groups that export files mention: created when missing, and never owned, rewritten or deleted. */
export const mentionedGroups = declare({
  kind: "MentionedGroups",
  noun: "groups of",
  args: z.strictObject({
    hostGroups: set(group, "name").meta({ noun: "host group" }),
    templateGroups: set(group, "name").meta({ noun: "template group" }),
  }),
  references: ({ body }) => mentionedIn(body),
  provides: ({ body }) => mentionedIn(body),
});
