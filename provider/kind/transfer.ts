import { convertDown } from "../../sdk/model/convert";
import { joinable, joinExport } from "../../sdk/exportFormat/join";
import { splitExport, type Part } from "../../sdk/exportFormat/split";
import { camelCase } from "../../sdk/core/text";
import { entries, omit, pick, textOf, type Tree } from "../../sdk/core/tree";
import { atLeast } from "../../sdk/core/version";
import type { Client } from "../api/client";
import { ApiError } from "../api/errors";
import { blameTag } from "./blame";

/** The name of a section in the import rules and in the export options. */
export const ruleOf = (section: string): string => (section === "media_types" ? camelCase(section) : section);

/** The objects of one section with these ids, as the server exports them. */
export async function exportParts(api: Client, section: string, ids: string[]): Promise<Part[]> {
  if (ids.length === 0) return [];
  const text = await api.call<string>("configuration.export", { format: "json", options: { [ruleOf(section)]: ids } });
  const { zabbix_export: document } = JSON.parse(text) as { zabbix_export: Tree };
  return splitExport(document).filter((part) => part.section === section);
}

const converted = new WeakMap<Tree, Tree>();

/** A body in a format that the server takes. Refuses what the server is too old for. */
export function bodyFor(api: Client, section: string, body: Tree): Tree {
  if (atLeast(api.version, textOf(body.format))) return body;
  if (!converted.has(body)) {
    const { triggers, graphs } = body;
    const entry = omit(body, "format", "triggers", "graphs");
    const document = convertDown({ version: body.format, [section]: [entry], triggers, graphs }, api.version);
    converted.set(body, {
      format: document.version,
      ...entries(document[section])[0],
      ...pick(document, "triggers", "graphs"),
    });
  }
  return converted.get(body)!;
}

/** Imports objects, in one transaction for each format among them. */
export async function importParts(
  api: Client,
  parts: Pick<Part, "section" | "body">[],
  rules: Tree,
  more: Tree = {},
): Promise<void> {
  for (const alike of joinable(parts)) {
    const document = { ...more, ...joinExport(alike) };
    try {
      await api.call("configuration.import", {
        format: "json",
        rules,
        source: JSON.stringify({ zabbix_export: document }),
      });
    } catch (error) {
      throw error instanceof ApiError ? new ApiError(error.method, blameTag(error.detail, document)) : error;
    }
  }
}
