import { z } from "zod";
import { conditional } from "../../declare/conditional";
import { inventoryModeCodes } from "../../catalog/codes";
import type { Named, Opaque } from "../../core/input";
import { isTree, textOf, type Tree, type Value } from "../../core/tree";
import { duration, name, ref, scalar, status, words, type Condition, type Field } from "../../declare/fields";

/** Fields of the export format, in its own spelling. */
export interface Raw {
  [field: string]: RawValue | undefined;
}
type RawValue = string | number | Raw | readonly RawValue[];

/** A value made by `macro()`. */
export interface MacroReference extends Opaque {
  readonly macro: string;
}

/** Text, for which a number or a macro's value may stand. */
export type Setting = string | number | MacroReference;

/** The same field, which also takes a builder's value: validation sees only that value's own fields. */
export const orBuilt =
  <Built>() =>
  <Output, Input>(field: Field<Output, Input>): Field<Output, Input | Built> =>
    field;

/** The same field, which also takes an object that has its value as the property `by`. */
export function orNamedBy<Holder, Input>(by: string, field: Field<string, Input>): Field<string, Input | Holder> {
  const unwrapped = z.preprocess((value) => (isTree(value) && by in value ? value[by] : value), field);
  return unwrapped.meta({ asText: true }) as Field<string, Input | Holder>;
}

const orMacro = (field: Field<string, string | number>): Field<string, Setting> => orNamedBy("macro", field);

export const setting = orMacro(scalar());
export const requiredSetting = orMacro(scalar().refine(Boolean, "must not be empty"));
export const time = orMacro(duration());

const period = String.raw`(\d+[smhdw]?|\{[$#{].*\})`;
const intervalPattern = new RegExp(`^${period}(;.+)?$`);

/** An update interval, with its flexible and scheduling intervals. */
export const interval = orMacro(
  scalar()
    .refine(
      (text) => intervalPattern.test(text),
      'must be a time such as "30s" or "1m;10s/1-5,09:00-18:00", or a macro',
    )
    .refine((text) => !/^0+[smhdw]?$/.test(text), 'must not be zero without a schedule after it, as in "0;h9"'),
);

export const technicalName = name(128).regex(
  /^[\w. -]*$/,
  "must hold only letters, digits, spaces, dots, dashes and underscores; visibleName takes any text",
);

export const itemKey = z
  .string()
  .max(2048)
  .regex(/^[\w.-]+(\[.*\])?$/s, 'must be an item key such as "agent.ping" or "vfs.fs.size[/,pused]"');

/** The name of an object of that kind, which an export holds as `{ name }`. */
export const link = <const Kind extends string>(kind: Kind): Field<string, string | Named<Kind>> =>
  ref(kind).meta({ ref: kind, exported: { wrap: "name" } });

export const rawField = {
  /** Fields of the export format that have no argument, in its spelling. They are merged into the entry unchecked. */
  raw: (z.record(z.string(), z.unknown()) as Field<Raw>).optional(),
};

export const identityFields = {
  /** The UUID, as 32 hexadecimal digits. Default: derived from the template's name and this name or key. Unused on a host. */
  uuid: z
    .string()
    .regex(/^[\da-f]{12}4[\da-f]{3}[89ab][\da-f]{15}$/i, "must be a version 4 UUID, as 32 digits without dashes")
    .optional(),
  ...rawField,
};

export const statusWord = status();
export const discoverWord = words({ DISCOVER: 0, NO_DISCOVER: 1 });
export const inventoryModeWord = words(inventoryModeCodes);

export const discoverField = {
  /** For a prototype: whether discovery creates it, unless an override says otherwise. */
  discover: discoverWord.optional(),
};

const tag = z.strictObject({
  /** The tag's name. */
  tag: z.string().min(1).max(255),
  /** The tag's value. Default: empty. */
  value: setting.optional(),
});
export interface TagArgs extends z.input<typeof tag> {}
export const tags: Field<Tree[], TagArgs[]> = z.array(tag);

const pair = z
  .strictObject({
    /** The name. */
    name: z.string().min(1),
    /** The value. Default: empty. */
    value: setting.optional(),
  })
  .meta({
    exported: {
      complete(entry) {
        entry.value ??= "";
      },
    },
  });
export interface PairArgs extends z.input<typeof pair> {}
export const pairs: Field<Tree[], PairArgs[]> = z.array(pair);

/** Reports a problem with one field of the object that is being checked. */
export type Complain = (field: string, message: string) => void;

/** A zod check of the rules that span several fields of an object. */
export function rules(check: (args: Tree, complain: Complain) => void): z.core.$ZodCheck<unknown> {
  return z.superRefine((args, context) =>
    check(args as Tree, (field, message) => context.addIssue({ code: "custom", path: [field], message })),
  );
}

/** An entity of the export format that has conditional fields. Its entry holds whatever the program gives. */
export const conditionalEntry = <Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> =>
  conditional(shape, { keepsGiven: true });

/** Holds while `field` has one of the words. `absent` is the word that it counts as when left out. */
export function hasWord(field: string, words: string[], absent?: string): Condition {
  return {
    text: `the ${field} ${words.join(" or ")}`,
    holds: (args) => words.includes(textOf(args[field] ?? absent)),
  };
}

/** Holds while `field` has the word, or is left out, so that giving the conditional field implies the word. */
export const implies = (field: string, word: string): Condition => hasWord(field, [word], word);

/** Holds unless `field` has the word. */
export function lacksWord(field: string, word: string, text = `an ${field} other than ${word}`): Condition {
  return { text, holds: (args) => args[field] !== word };
}

/** A copy of `entry` without the fields that have these values. */
export function without(entry: Tree, implied: Record<string, Value | undefined>): Tree {
  return Object.fromEntries(Object.entries(entry).filter(([field, value]) => implied[field] !== value));
}
