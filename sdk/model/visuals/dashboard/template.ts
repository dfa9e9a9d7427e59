import { z } from "zod";
import { Refusal } from "../../../core/refusal";
import { quote } from "../../../core/text";
import type { Tree } from "../../../core/tree";
import { name } from "../../../declare/fields";
import { compileContent, content } from "./pages";

/** A dashboard of a template, which every linked host shows with its own data. */
export const templateDashboard = z.strictObject({
  /** The name, unique within the template. */
  name: name(),
  /** The identity in export files. Default: derived from the names of the template and the dashboard. */
  uuid: z
    .string()
    .regex(/^[0-9a-f]{32}$/, "must be 32 hexadecimal digits")
    .optional(),
  ...content,
});

/** The dashboard's entry in the 7.4 export format, or a `Refusal`. `uuid` counts unless the dashboard has its own. */
export function compileDashboard(
  parsed: z.output<typeof templateDashboard>,
  { host, uuid }: { host: string; uuid: string },
): Tree {
  try {
    return compileContent(parsed as Tree, { uuid: parsed.uuid ?? uuid, name: parsed.name }, host);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(error.problems.map((problem) => `dashboard ${quote(parsed.name)}: ${problem}`));
  }
}
