import { z } from "zod";
import { severityCodes, statusCodes, yesNoCodes } from "../catalog/codes";
import type { Named } from "../core/input";
import type { Tree, Value } from "../core/tree";
import type { Version } from "../core/version";
import type { Codes } from "./codes";

/** When an object has a field. */
export interface Condition {
  /** Completes "is only for". */
  text: string | ((args: Tree) => string);
  holds(args: Tree): boolean;
}

/** What a field says about itself with `.meta()`, beyond its type. Its description is its doc comment. */
export interface FieldMeta {
  /** Its name in the API, when that is not its own in snake case; `false` when the kind's file deals with it. */
  api?: string | false;
  /** The `get` parameter without which the API leaves the field out, such as `selectTags`. */
  select?: string;
  /** For a list of scalars that the API holds as objects: their one field, as in `[{ groupid }]`. */
  wrap?: string;
  /** The API's code for each word. */
  codes?: Codes;
  /** For a list of words: the API holds the sum of their codes. */
  bits?: boolean;
  /** For a value that the API holds in another form, as it does a date: the way there, and back. */
  convert?: { write(value: Value): Value; read(raw: Value): Value | undefined };
  /**
   * In a `conditional` object: the field exists only while all of these conditions hold. The usual condition is a table:
   * each of these earlier fields has one of the words, or with no words any value.
   */
  only?: Record<string, string[]> | Condition[];
  /** Beside its default, a value that says nothing, and may therefore be given where the field does not exist. */
  neutral?: string;
  /** In a `conditional` object: the field must be given whenever it exists. */
  required?: boolean;
  /** The kind of object that the value names. The API holds its id, and 0 for none. */
  ref?: string;
  /** For a list whose order means nothing: the fields that name an entry; none for the entry as a whole. */
  key?: string[];
  /**
   * For a list whose entries Zabbix knows by id: that field of the API, and the first version whose `update` takes it. An
   * entry whose key changes keeps its id while it agrees in one of the groups of fields in `likeness`, the closest first.
   * An empty group takes any entry for a likeness.
   */
  entryId?: { api: string; since?: Version; likeness?: string[][] };
  /** What one entry of the list is called in a report. */
  noun?: string;
  secrecy?: "secret" | "writeOnly";
  /** The first Zabbix that has the field. An older one accepts only its default. */
  since?: Version;
  /** The first Zabbix that has each of these words. */
  wordsSince?: Record<string, Version>;
  /** An instruction to the provider: it goes into the spec's `options`, not its `body`. */
  option?: boolean;
  /** In `schema.json`, the field is a string: its other forms are values of the TypeScript builders. */
  asText?: boolean;
}

declare module "zod" {
  // oxlint-disable-next-line typescript/no-empty-object-type
  interface GlobalMeta extends FieldMeta {}
}

/** A field that takes `Input` from a program and yields `Output` to a spec. */
export type Field<Output, Input = Output> = z.ZodType<Output, Input>;

/** A technical name. An object's own `name` is optional, as it defaults to the Pulumi name. */
export const name = (limit = 255): z.ZodString =>
  z
    .string()
    .min(1)
    .max(limit)
    .refine((text) => text === text.trim(), "must not start or end with a space");

/** One of the export format's upper-case words, each with its code in the API. */
export function words<const Word extends string>(codes: Codes<Word>): Field<Word> {
  return z.enum(Object.keys(codes) as [Word]).meta({ codes });
}

/** A switch: `true` or `false`, or the export format's `"YES"` or `"NO"`. */
export function yesNo(codes = yesNoCodes): Field<"YES" | "NO", "YES" | "NO" | boolean> {
  return z
    .union([z.boolean(), z.enum(["YES", "NO"])])
    .transform((value) => (value === true || value === "YES" ? "YES" : "NO"))
    .meta({ codes });
}

export const status = (codes = statusCodes): Field<"ENABLED" | "DISABLED"> => words(codes);

export type Severity = keyof typeof severityCodes;
export const severities = Object.keys(severityCodes) as Severity[];

export const severity = (): Field<Severity> => words(severityCodes);

/** Text, for which a number may stand. */
export const scalar = (): Field<string, string | number> => z.union([z.string(), z.number()]).transform(String);

/** Seconds, a time with a suffix (`90s`, `5m`, `1h`, `7d`, `2w`) or a macro. */
export const duration = (): Field<string, string | number> =>
  scalar().refine(
    (text) => /^(\d+[smhdw]?|\{[$#{].+\})$/.test(text),
    'must be a time such as "30s", "5m", "1h" or "7d", or a macro',
  );

/** A resource of that kind, or the name of such an object. */
export function ref<const Kind extends string>(kind: Kind): Field<string, string | Named<Kind>> {
  return z.string().min(1).meta({ ref: kind });
}

/** A list whose order means nothing. `key` gives the fields that name an entry. */
export function set<Entry extends z.ZodType>(entry: Entry, ...key: string[]): z.ZodArray<Entry> {
  return z.array(entry).meta({ key });
}

/** A credential that Zabbix gives back when asked. */
export const secret = (): z.ZodString => z.string().meta({ secrecy: "secret" });

/** A credential that Zabbix never gives back. */
export const writeOnly = (): z.ZodString => z.string().meta({ secrecy: "writeOnly" });

/** For every kind whose deletion can be refused. */
export const forcible = {
  /** Allows what would be refused for the history or the other people's objects that it costs. It counts for a deletion once an `up` has saved it. Default: false. */
  forceDelete: z.boolean().meta({ option: true }).optional(),
};
