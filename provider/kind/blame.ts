import { prototypesIn } from "../../sdk/exportFormat/references";
import { quote } from "../../sdk/core/text";
import { entries, isTree, textOf, type Tree, type Value } from "../../sdk/core/tree";

// Zabbix locates a fault by position. These functions say which entity stands there.

const nameOf = (entry: Value | undefined): string =>
  isTree(entry) ? textOf(entry.template ?? entry.key ?? entry.macro ?? entry.host ?? entry.name ?? entry.tag) : "";

const labelOf = (noun: string, entry: Value | undefined, position: string): string =>
  `${noun.replaceAll("_", " ")} ${nameOf(entry) ? quote(nameOf(entry)) : position}`;

/** For the document's validator, which says `/zabbix_export/templates/template(1)/items/item(3)/type`. */
export function blameTag(detail: string, document: Tree): string {
  return detail.replace(/tag "\/zabbix_export\/([^"]+)"/, (_, path: string) => {
    let value: Value | undefined = document;
    const steps: string[] = [];
    for (const step of path.split("/")) {
      const [, noun, position] = /^(.*)\((\d+)\)$/.exec(step) ?? [];
      if (noun) value = Array.isArray(value) ? value[Number(position) - 1] : undefined;
      else value = isTree(value) ? value[step] : undefined;
      if (noun) steps.splice(-1, 1, labelOf(noun, value, position!));
      else steps.push(step);
    }
    return steps.join(" ");
  });
}

const ownLists = ["items", "discovery_rules", "triggers", "graphs", "httptests", "valuemaps", "dashboards"];
const prototypeLists = ["item_prototypes", "trigger_prototypes", "graph_prototypes", "host_prototypes"];
const exportNames: Record<string, string> = { key_: "key", comments: "description", gitems: "graph_items" };

const listIn = (body: Tree, list: string): Tree[] =>
  ownLists.includes(list) ? entries(body[list]) : prototypesIn(body, list);

/**
 * For the API calls behind an import, which say `/3/delay` and not of what. The import makes one call for each list's
 * new and existing entities, masters before their dependents; so the culprit is the third of such a run, and has a delay.
 */
export function blameParameter(detail: string, body: Tree, live: Tree = {}): string {
  return detail.replace(/parameter "\/(\d+)(?:\/([^"]+))?"/, (whole, position: string, path = "") => {
    const [apiField = "", ...rest] = (path as string).split("/");
    const field = exportNames[apiField] ?? apiField;
    const candidates = [...ownLists, ...prototypeLists].flatMap((list) => {
      const existing = new Set(listIn(live, list).map(nameOf));
      const runs = Map.groupBy(
        listIn(body, list),
        (entry) => `${existing.has(nameOf(entry))} ${"master_item" in entry}`,
      );
      return [...runs.values()].flatMap((run) =>
        run.slice(Number(position) - 1, Number(position)).map((entry) => ({ list, entry })),
      );
    });
    const all = [...(position === "1" && field in body ? [{ list: "", entry: body }] : []), ...candidates];
    const likely = all.some(({ entry }) => field in entry) ? all.filter(({ entry }) => field in entry) : all;
    const places = likely.map(({ list, entry }) => {
      const inner = rest.length > 0 && Array.isArray(entry[field]) ? entry[field][Number(rest[0]) - 1] : undefined;
      const steps = nameOf(inner) ? [labelOf(field.slice(0, -1), inner, ""), ...rest.slice(1)] : [field, ...rest];
      return [list && labelOf(list.slice(0, -1), entry, position), ...steps].filter(Boolean).join(" ");
    });
    return places.length > 0 ? places.join(", or ") : whole;
  });
}
