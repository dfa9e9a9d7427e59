import { z } from "zod";
import { macroTypeCodes } from "../../catalog/codes";
import type { Fields, Inputs, Opaque } from "../../core/input";
import { Refusal } from "../../core/refusal";
import { quote } from "../../core/text";
import type { Tree } from "../../core/tree";
import { scalar, words, yesNo, type Field } from "../../declare/fields";
import { rawField, rules } from "./fields";

/** `{$NAME}`, from that or from `NAME`. */
export const macroName = (name: string): string => (name.startsWith("{") ? name : `{$${name}}`);

const macroPattern = /^\{\$([A-Z\d_.]+)(?:: *(regex: *)?(?:"((?:\\"|[^"])*)" *|([^"}][^}]*|)))?\}$/s;

/** Equal for two spellings of one macro, such as `{$A:x}` and `{$A:"x"}`. */
export function macroIdentity(name: string): string {
  const [, base = name, regex, quoted, bare] = macroPattern.exec(name) ?? [];
  return JSON.stringify([base, Boolean(regex), quoted?.replaceAll('\\"', '"') ?? bare]);
}

/** A macro's name, bare or whole; it yields the whole. */
export const macroNameField: Field<string> = z
  .string()
  .transform(macroName)
  .refine(
    (name) => macroPattern.test(name) && name.length <= 255,
    'must be capitals, digits, dots and underscores, as in "CPU.MAX" or "{$CPU.MAX:context}"',
  );

const wizardConfig = z.strictObject({
  /** The kind of control. */
  type: words({ NOCONF: 0, TEXT: 1, LIST: 2, CHECKBOX: 3 }),
  /** The control's label. Required unless `type` is `NOCONF`. */
  label: z.string().optional(),
  /** Help text. */
  description: z.string().optional(),
  /** The control's position among the others. */
  priority: z.int().min(0).optional(),
  /** The collapsible section that holds the control. */
  sectionName: z.string().optional(),
  /** Whether the user must give a value. Default: no. */
  required: yesNo().optional(),
  /** What a `TEXT` value must match. */
  regex: z.string().optional(),
  /** The choices of a `LIST`, or the one pair of values of a `CHECKBOX`. */
  options: z
    .array(
      z.strictObject({
        /** The macro's value for this choice of a list. */
        value: scalar().optional(),
        /** What the list shows for this choice. */
        text: z.string().optional(),
        /** The macro's value when the box is checked. */
        checked: scalar().optional(),
        /** The macro's value when the box is not checked. */
        unchecked: scalar().optional(),
      }),
    )
    .optional(),
});

const fields = z.strictObject({
  /** The name, bare (`CPU.MAX`) or whole (`{$CPU.MAX}`), with or without a context. */
  macro: macroNameField,
  /** `SECRET_TEXT` is never shown or read back; a `VAULT` value is the path of a secret. */
  type: words(macroTypeCodes).optional(),
  /** The value. A secret macro without one keeps the value that it has on the server. */
  value: scalar().optional(),
  /** What the macro is for. */
  description: z.string().optional(),
  /** On a template: how the host wizard asks for the value. */
  config: wizardConfig
    .check(
      rules(({ type, label }, complain) => {
        if (type !== "NOCONF" && !label) complain("label", "is required.");
      }),
    )
    .meta({ since: "7.4" })
    .optional(),
  ...rawField,
});
export interface MacroArgs extends z.input<typeof fields> {}
export type MacroOptions = Fields<Pick<MacroArgs, "description" | "config" | "raw">>;

export const macros: Field<Tree[], (MacroArgs | Macro)[]> = z.array(
  fields.check(
    rules(({ type, value }, complain) => {
      if (type === "VAULT" && !value) complain("value", 'is required: the path of the secret, as in "path/to:key".');
    }),
  ),
) as Field<Tree[], MacroArgs[]>;

type MacroValue = Inputs<string | number>;

class UserMacro {
  /** The whole name, as in `{$CPU.MAX}`. */
  readonly macro: string;

  constructor(name: string, rest: Omit<Fields<MacroArgs>, "macro">) {
    this.macro = macroName(name);
    Object.assign(this, rest);
  }

  /** This macro for one context, as in `{$SPACE.MIN:"/var"}`. With a value, it can be declared too. */
  context(context: string, value?: MacroValue, options?: MacroOptions): Macro {
    return this.#narrowed("", context, value, options);
  }

  /** This macro for every context that matches a regular expression. */
  contextRegex(pattern: string, value: MacroValue, options?: MacroOptions): Macro {
    return this.#narrowed("regex:", pattern, value, options);
  }

  /** The whole name, so that the macro can stand in a template literal. */
  toString(): string {
    return this.macro;
  }

  #narrowed(prefix: string, context: string, value?: MacroValue, options?: MacroOptions): Macro {
    if (context.endsWith("\\")) {
      throw new Refusal(`macro ${quote(this.macro)}: Zabbix cannot quote a context that ends with a backslash.`);
    }
    const base = this.macro.replace(/[:}].*$/s, "");
    const { type } = this as Pick<MacroArgs, "type">;
    return new UserMacro(`${base}:${prefix}"${context.replaceAll('"', '\\"')}"}`, { ...options, type, value });
  }
}

/** A user macro: list it in `macros` to declare it, and use it in expressions, intervals and text. */
export type Macro = UserMacro & Opaque;

/** A user macro. Its name may be bare (`CPU.MAX`) or whole (`{$CPU.MAX}`). */
export function macro(name: string, value?: MacroValue, options?: MacroOptions): Macro {
  return new UserMacro(name, { ...options, value });
}

/** A macro whose value Zabbix never shows. Without a value, it keeps the one that it has on the server. */
macro.secret = (name: string, value?: Inputs<string>, options?: MacroOptions): Macro =>
  new UserMacro(name, { ...options, type: "SECRET_TEXT", value });

/** A macro whose value the Zabbix server reads from its vault, at a path such as `secret/zabbix:password`. */
macro.vault = (name: string, path: Inputs<string>, options?: MacroOptions): Macro =>
  new UserMacro(name, { ...options, type: "VAULT", value: path });
