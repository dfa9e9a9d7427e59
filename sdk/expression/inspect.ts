import type { Version } from "../core/version";
import { functionOf } from "./check";
import { tokensIn } from "./tokens";
import { nodesIn, type Node } from "./tree";

function distinct<Entry>(entries: Entry[]): Entry[] {
  return [...new Map(entries.map((entry) => [JSON.stringify(entry), entry])).values()];
}

/** The items that an expression reads, each once; not the queries of foreach functions. No host means the own host. */
export function itemsIn(tree: Node): { host?: string; key: string }[] {
  return distinct(
    nodesIn(tree).flatMap((node) => {
      if (node.kind !== "history" || functionOf(node)?.calculatedOnly) return [];
      return node.query.host === "{HOST.HOST}" ? { key: node.query.key } : node.query;
    }),
  );
}

/** Every text in which Zabbix expands macros. */
function textsIn(tree: Node): string[] {
  return nodesIn(tree).flatMap((node) => {
    if (node.kind === "history") return [node.query.key, ...node.args.map(({ text }) => text)];
    return "text" in node ? node.text : [];
  });
}

/** The user macros of an expression, each once and as written, context included: also those in keys and strings. */
export function macrosIn(tree: Node): string[] {
  return distinct(textsIn(tree).flatMap((text) => tokensIn("userMacro", text)));
}

/** What in an expression the oldest Zabbix lacks. */
export function versionNeeds(tree: Node): { what: string; since: Version }[] {
  const needs = nodesIn(tree).flatMap((node): { what: string; since?: Version }[] => {
    if (node.kind === "macro") return macroNeeds(node.text);
    if (node.kind !== "call" && node.kind !== "history") return [];
    const { since, parameters = [] } = functionOf(node) ?? {};
    const used = parameters.slice(0, node.args.length);
    return [
      {
        what: `the function ${node.name}()${node.kind === "call" && used[0]?.name === "list" ? " of a list" : ""}`,
        since,
      },
      ...used.map(({ name, since }) => ({ what: `the ${name} of ${node.name}()`, since })),
      ...(node.kind === "history" ? node.args.flatMap(({ text, quoted }) => (quoted ? [] : macroNeeds(text))) : []),
    ];
  });
  return distinct(needs.flatMap(({ what, since }) => (since ? { what, since } : [])));
}

function macroNeeds(text: string): { what: string; since: Version }[] {
  const hasFunction = tokensIn("macro", text).some((macro) => /^\{\{[^#]/.test(macro));
  return hasFunction ? [{ what: "a function of a macro other than an LLD macro", since: "7.0" }] : [];
}
