import { refuseIfAny } from "../../../sdk/core/refusal";
import { quote, suggestion } from "../../../sdk/core/text";
import { entries, textOf, type Tree } from "../../../sdk/core/tree";
import type { BodyOf } from "../../../sdk/declare/declaration";
import type { map } from "../../../sdk/model/visuals/map";
import type { Zabbix } from "../../kind/kind";

/** A trigger as a map names it. */
export type Trigger = NonNullable<BodyOf<typeof map>["elements"][number]["triggers"]>[number];

const query = { output: ["triggerid", "description"], selectHosts: ["host"] };

const hostsOf = (row: Tree): string[] =>
  entries(row.hosts)
    .map(({ host }) => textOf(host))
    .sort();

/** The `{ host, name }` of each trigger, by its id. */
export async function triggerNames(triggerids: string[], { api }: Zabbix): Promise<Map<string, Trigger>> {
  const rows = triggerids.length > 0 ? await api.get("trigger", { ...query, triggerids }) : [];
  return new Map(rows.map((row) => [textOf(row.triggerid), { host: hostsOf(row)[0]!, name: textOf(row.description) }]));
}

/** Zabbix gives an expression with its macros expanded, so a macro matches anything. */
function matches(written: string, expanded: string): boolean {
  const parts = written.split(/\{\$(?:"(?:[^"\\]|\\.)*"|[^}])*\}/);
  return new RegExp(`^${parts.map((part) => part.replace(/\W/g, "\\$&")).join(".*")}$`, "s").test(expanded);
}

/** The id of each `{ host, name, expression? }`, or a `Refusal`. */
export async function triggerIds(wanted: Trigger[], { api, directory }: Zabbix): Promise<Map<Trigger, string>> {
  const ids = new Map<Trigger, string>();
  if (wanted.length === 0) return ids;
  const hostids = await directory.require("Host", [...new Set(wanted.map(({ host }) => host))]);
  const rows = await api.get("trigger", {
    ...query,
    output: [...query.output, "expression"],
    hostids,
    expandExpression: true,
  });
  const problems = wanted.flatMap((trigger) => {
    const { host, name } = trigger;
    const ofHost = rows.filter((row) => hostsOf(row).includes(host));
    const named = ofHost.filter(({ description }) => description === name);
    const [row, ...others] = named.filter(
      (it) => named.length === 1 || matches(textOf(trigger.expression), textOf(it.expression)),
    );
    if (named.length === 0) {
      return `host ${quote(host)} has no trigger ${quote(name)}.${suggestion(
        name,
        ofHost.map((it) => textOf(it.description)),
      )}`;
    }
    if (!row || others.length > 0)
      return `host ${quote(host)} has several triggers ${quote(name)}. Give the expression of one.`;
    const [first] = hostsOf(row);
    if (first !== host) return `trigger ${quote(name)} is on several hosts. Give ${quote(first!)} as its host.`;
    ids.set(trigger, textOf(row.triggerid));
    return [];
  });
  refuseIfAny([...new Set(problems)]);
  return ids;
}
