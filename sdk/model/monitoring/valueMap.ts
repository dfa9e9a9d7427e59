import { z } from "zod";
import type { Fields } from "../../core/input";
import type { Tree } from "../../core/tree";
import { name, scalar, words, type Field } from "../../declare/fields";
import { identityFields } from "./fields";

const mapping = z.strictObject({
  /** How `value` is compared. `DEFAULT` takes what no other mapping does. */
  type: words({ EQUAL: 0, GREATER_OR_EQUAL: 1, LESS_OR_EQUAL: 2, IN_RANGE: 3, REGEXP: 4, DEFAULT: 5 }).optional(),
  /** The collected value, a range such as `1-5,9`, or a regular expression. */
  value: scalar().optional(),
  /** What is shown instead. */
  newvalue: scalar().refine((text) => text !== "" && [...text].length <= 64, "must be 1 to 64 characters long"),
});

const fields = z.strictObject({
  /** The name that items refer to. */
  name: name(64),
  /** The mappings; the first that matches wins. */
  mappings: z.array(mapping).min(1),
  ...identityFields,
});
export interface ValueMapArgs extends z.input<typeof fields> {}
export const valueMaps: Field<Tree[], ValueMapArgs[]> = z.array(fields) as Field<Tree[], ValueMapArgs[]>;

type Mappings = readonly Fields<z.input<typeof mapping>>[];

/** A value map, from exact values (`{ 0: "Down", 1: "Up" }`) or from a list of mappings. */
export function valueMap(
  mapName: string,
  mappings: Record<string, string> | Mappings,
  options?: Fields<Pick<ValueMapArgs, "uuid" | "raw">>,
): Fields<ValueMapArgs> {
  if (Array.isArray(mappings)) return { ...options, name: mapName, mappings };
  const exact = Object.entries(mappings).map(([value, newvalue]) => ({ value, newvalue }));
  return { ...options, name: mapName, mappings: exact };
}
