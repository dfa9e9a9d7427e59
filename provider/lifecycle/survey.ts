import { labelOf } from "../../sdk/declare/declaration";
import type { Spec } from "../../sdk/core/spec";
import { escapeRegExp } from "../../sdk/core/text";
import { textOf } from "../../sdk/core/tree";
import { kindOf } from "../kinds";
import type { Kind } from "../kind/kind";
import type { Report } from "./report";
import type { Run } from "./run";

const patternOf = (text: string): RegExp => new RegExp(`^${text.split("*").map(escapeRegExp).join(".*")}$`, "s");

/** The names of a kind's objects that no resource of the stack stands for, less those that discovery made. */
async function straysOf(run: Run, kind: Kind): Promise<string[]> {
  const { since } = kind.declaration;
  if (since && !run.api.has(since)) return [];
  const { object, id, name, params } = kind.table!(run.api);
  const flags = object === "host" || object === "hostgroup" ? ["flags"] : [];
  const rows = await run.api.get(object, { ...params, output: [id, name, ...flags] });
  // On 6.0, both kinds of group are one.
  const alike =
    object === "hostgroup" && !run.api.supports("templateGroups") ? ["HostGroup", "TemplateGroup"].map(kindOf) : [kind];
  const isDeclared = (rowId: string, rowName: string): boolean =>
    alike.some((it) => run.isHeld(it, rowId, rowName) || run.provided.has(`${it.declaration.kind}/${rowName}`));
  const strays = rows.filter((row) => row.flags !== "4" && !isDeclared(textOf(row[id]), textOf(row[name])));
  return strays.map((row) => textOf(row[name])).toSorted();
}

/** What an inquest finds. It must come after all the resources of the kinds that it surveys. */
export async function survey(run: Run, inquest: Kind, spec: Spec): Promise<Report> {
  const ignored = (spec.body.ignore as string[]).map(patternOf);
  const perKind = inquest.declaration.surveys!(spec)
    .map(kindOf)
    .map(async (kind) => {
      const names = (await straysOf(run, kind)).filter((name) => !ignored.some((pattern) => pattern.test(name)));
      return names.map((name) => ({ declaration: kind.declaration, name }));
    });
  const strays = (await Promise.all(perKind)).flat();
  const text = strays
    .map(({ declaration, name }) => `EXTRA ${labelOf(declaration, name)}: only on the server`)
    .join("\n");
  const advice = "Declare them, delete them in Zabbix, or add them to ignore; up leaves them alone.";
  return {
    messages: strays.length > 0 ? [{ severity: "warning", text: `${text}\n${advice}` }] : [],
    lines: strays.map(({ declaration, name }) => {
      return {
        status: "EXTRA",
        path: `${declaration.kind}[${JSON.stringify(name)}]`,
        local: null,
        remote: name,
        origin: "server",
      };
    }),
  };
}
