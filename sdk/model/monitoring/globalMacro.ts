import { z } from "zod";
import { macroTypeCodes } from "../../catalog/codes";
import { plainShape, type Shape } from "../../core/shape";
import { soundsSecret } from "../../core/secrecy";
import { Refusal } from "../../core/refusal";
import type { Tree } from "../../core/tree";
import { declare } from "../../declare/declaration";
import { scalar, words } from "../../declare/fields";
import { macroName, macroNameField } from "./macro";

function secrecyOf(macro: Tree): Shape["secrecy"] {
  if (macro.type === "SECRET_TEXT") return "writeOnly";
  return soundsSecret(macro.name) ? "likely" : undefined;
}

export const globalMacro = declare({
  kind: "GlobalMacro",
  noun: "global macro",
  qualifiedName: true,
  args: z.strictObject({
    /** The name, bare (`CPU.MAX`) or whole (`{$CPU.MAX}`). Defaults to the Pulumi name. */
    name: macroNameField.meta({ api: "macro" }).optional(),
    /** `SECRET_TEXT` is never shown or read back; a `VAULT` value is the path of a secret. */
    type: words(macroTypeCodes).default("TEXT"),
    /** The value. A secret macro without one keeps the value that it has on the server. */
    value: scalar().optional(),
    /** What the macro is for. */
    description: z.string().default(""),
  }),
  compile(args, context) {
    if (args.type === "VAULT" && !args.value) {
      throw new Refusal('value is required: the path of the secret, as in "path/to:key".');
    }
    const value = args.value ?? (args.type === "SECRET_TEXT" ? undefined : "");
    return { name: macroName(context.name), body: { ...args, value } };
  },
  shape: (): Shape => ({
    field: (name, macro) => (name === "value" ? { ...plainShape, secrecy: secrecyOf(macro) } : plainShape),
  }),
});
