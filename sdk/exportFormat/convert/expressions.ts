import { parseExpression, toLegacyEscaping, versionNeeds } from "../../expression";
import { unlessRefused } from "../../core/refusal";
import { entries, type Tree } from "../../core/tree";
import { atLeast, type Version } from "../../core/version";
import type { Place } from "./step";

/** Refuses the functions that `to` lacks, and writes backslashes as it reads them. */
export function convertExpressions(entity: Tree, { kind, refuse }: Place, from: Version, to: Version): void {
  const unescapes = atLeast(from, "7.0") && !atLeast(to, "7.0");
  const unescape = (holder: Tree, field: string, inMacros: boolean): void => {
    const text = holder[field];
    if (!unescapes || typeof text !== "string") return;
    const legacy = unlessRefused(() => toLegacyEscaping(text, { inMacros }));
    if (legacy === undefined) refuse(`${field}: an argument that ends with a backslash`, "7.0");
    else holder[field] = legacy;
  };
  const convert = (field: string, calculated = false): void => {
    const text = entity[field];
    // The server is the judge of what does not parse here.
    const tree = typeof text === "string" && text !== "" && unlessRefused(() => parseExpression(text, { calculated }));
    if (!tree) return;
    for (const { what, since } of versionNeeds(tree)) if (!atLeast(to, since)) refuse(what, since);
    unescape(entity, field, false);
  };

  if (kind === "item" && entity.type === "CALCULATED") convert("params", true);
  if (kind === "trigger" || kind === "triggerReference") {
    convert("expression");
    convert("recovery_expression");
    unescape(entity, "event_name", true);
  }
  if (kind !== "mediaType") return;
  for (const holder of [...entries(entity.parameters), ...entries(entity.message_templates)]) {
    for (const field of ["name", "value", "subject", "message"]) unescape(holder, field, true);
  }
}
