import * as fc from "fast-check";

const syntax = [...'"\\,[]()/ ?*#$={}:', "\\\\", '\\"', " and ", "//k", "{$M}", "é", "日本", "\n", "a", "1"];

/** Text made of what means something in an expression. */
export const awkwardText = fc.array(fc.constantFrom(...syntax), { maxLength: 8 }).map((parts) => parts.join(""));

const quotedParameter = awkwardText.map((text) => `"${text.replace(/\\+$/, "").replaceAll('"', '\\"')}"`);
const bareParameter = awkwardText.map((text) => text.replace(/[,\]]/g, "").replace(/^[ "[]+/, ""));
const simpleParameter = fc.oneof(quotedParameter, bareParameter);
const inBrackets = (parameter: fc.Arbitrary<string>): fc.Arbitrary<string> =>
  fc.array(parameter, { maxLength: 3 }).map((list) => `[${list.join(",")}]`);

/** A valid item key whose parameters are awkward text. */
export const awkwardKey = fc
  .tuple(fc.constantFrom("k", "a.b-c_1", "not"), inBrackets(fc.oneof(simpleParameter, inBrackets(simpleParameter))))
  .map((parts) => parts.join(""));

/** The trigger expressions and the formulas in an export. */
export function expressionsIn(value: unknown): { text: string; calculated: boolean }[] {
  if (typeof value !== "object" || !value) return [];
  return Object.entries(value).flatMap(([field, text]) => {
    if (typeof text !== "string") return expressionsIn(text);
    const calculated = field === "params" && "type" in value && value.type === "CALCULATED";
    return calculated || field === "expression" || field === "recovery_expression" ? { text, calculated } : [];
  });
}
