// An import rewrites every field of a media type, and the line ends of every text. Most edits need only an update.
import { z } from "zod";
import { eventSources } from "../../../sdk/model/action/conditions";
import { mediaType } from "../../../sdk/model/server/mediaType";
import { camelCase } from "../../../sdk/core/text";
import { entries, isTree, textOf, type Tree, type Value } from "../../../sdk/core/tree";
import { fieldsOf, reflect } from "../../../sdk/declare/reflect";
import { diff } from "../../diff/diff";
import { dependentsOf } from "../../kind/narrowing";

const fields = fieldsOf(reflect(mediaType.args), {});

/** The API's names, where they are not the export format's. */
const apiNames: Record<string, string> = {
  password: "passwd",
  script_name: "exec_path",
  max_sessions: "maxsessions",
  attempts: "maxattempts",
};

const sourceCodes: Record<string, number> = {
  TRIGGERS: eventSources.TriggerAction,
  DISCOVERY: eventSources.DiscoveryAction,
  AUTOREGISTRATION: eventSources.AutoregistrationAction,
  INTERNAL: eventSources.InternalAction,
  SERVICE: eventSources.ServiceAction,
};
const modeCodes: Record<string, number> = { PROBLEM: 0, RECOVERY: 1, UPDATE: 2 };

/** A text with the line ends that an import and the web interface give it. */
const asStored = (text: Value | undefined): string => textOf(text).replace(/\r?\n/g, "\r\n");

/** A field's value for `update`, or nothing when only an import can set it. */
function apiValue(field: string, value: Value | undefined): Value | undefined {
  if (field === "message_templates") {
    return entries(value).map((it) => ({
      eventsource: sourceCodes[textOf(it.event_source)],
      recovery: modeCodes[textOf(it.operation_mode)],
      subject: asStored(it.subject),
      message: asStored(it.message),
    }));
  }
  if (field === "parameters") {
    // Before 6.4 a script's parameters are plain texts, which the API holds in another field.
    const isListOfTexts = !Array.isArray(value) || !value.every(isTree);
    return isListOfTexts ? undefined : entries(value).map((it) => ({ ...it, value: asStored(it.value) }));
  }
  const name = camelCase(field);
  const declared = fields[name];
  // With a field that others depend on, the import puts those right too.
  if (!declared || dependentsOf(name, fields).length > 0) return undefined;
  const text = textOf(value ?? declared.fallback);
  if (declared.meta.codes) return declared.meta.codes[text];
  return declared.core instanceof z.ZodEnum ? undefined : asStored(text);
}

/** The parameters of an update from one export entry to another; nothing when that takes an import. */
export function updateFor(live: Tree, expected: Tree): Tree | undefined {
  const changed = new Set(diff(live, expected, mediaType.shape).map(({ path }) => path[0]!.field));
  changed.delete("format");
  const params: Tree = {};
  for (const field of changed) {
    const isEmptied = field === "parameters" && expected.type === "WEBHOOK" && !expected.parameters;
    const value = apiValue(field, isEmptied ? [] : expected[field]);
    if (value === undefined) return undefined;
    params[apiNames[field] ?? field] = value;
  }
  return params;
}
