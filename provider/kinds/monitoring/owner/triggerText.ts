import { entries, textOf, type Tree } from "../../../../sdk/core/tree";

/** What `trigger.get` must select for `expressionsOf`. */
export const expressionSelections = {
  selectFunctions: "extend",
  selectHosts: ["hostid", "host"],
  selectItems: ["itemid", "hostid", "key_"],
};

/** A trigger's expressions as an export spells them. The API gives them with ids, or else with their macros expanded. */
export function expressionsOf(row: Tree): { expression: string; recovery_expression: string } {
  const hosts = new Map(entries(row.hosts).map(({ hostid, host }) => [hostid, textOf(host)]));
  const queries = new Map(entries(row.items).map((it) => [it.itemid, `/${hosts.get(it.hostid)}/${textOf(it.key_)}`]));
  // A function's parameters start with `$`, which stands for its item.
  const calls = new Map(
    entries(row.functions).map((it) => [
      it.functionid,
      `${textOf(it.function)}(${textOf(it.parameter).replace("$", () => queries.get(it.itemid) ?? "")})`,
    ]),
  );
  const spelt = (text: Tree[string]): string =>
    textOf(text).replace(/\{(\d+)\}/g, (whole, id: string) => calls.get(id) ?? whole);
  return { expression: spelt(row.expression), recovery_expression: spelt(row.recovery_expression) };
}
