import { refuseIfAny } from "../../../../sdk/core/refusal";
import { quote } from "../../../../sdk/core/text";
import { entries, textOf, type Tree } from "../../../../sdk/core/tree";
import { withPrototypes } from "../../../../sdk/exportFormat/references";
import { uuidOf } from "../../../../sdk/exportFormat/uuid";
import type { Client } from "../../../api/client";
import type { Live } from "../../../kind/kind";
import { valuesOf } from "./entities";

/** An import looks these up by UUID across the server, so a copied template would take them from its original. */
export async function refuseBorrowedUuids(api: Client, templates: { body: Tree; live?: Live }[]): Promise<void> {
  const lists: [object: string, noun: string, listOf: (body: Tree) => Tree[]][] = [
    ["trigger", "trigger", (body) => withPrototypes(body, "trigger")],
    ["graph", "graph", (body) => withPrototypes(body, "graph")],
    ["templatedashboard", "dashboard", (body) => entries(body.dashboards)],
  ];
  const problems = lists.map(async ([object, noun, listOf]) => {
    const fresh = templates.flatMap(({ body, live }) => {
      const own = new Set(valuesOf(listOf(live?.body ?? {}), "uuid"));
      // What is derived from this template's name is no copy, where a renamed template gives its UUIDs up.
      const isDerived = ({ uuid, name }: Tree): boolean =>
        api.supports("writableUuids") && uuid === uuidOf(`${textOf(body.template)}/${textOf(name)}`);
      return listOf(body).filter((it) => it.uuid && !own.has(textOf(it.uuid)) && !isDerived(it));
    });
    const filter = { uuid: valuesOf(fresh, "uuid"), ...(noun !== "dashboard" && { flags: [0, 2] }) };
    const owner =
      noun === "dashboard" ? { output: ["uuid", "templateid"] } : { output: ["uuid"], selectHosts: ["host"] };
    const names = templates.map(({ body }) => body.template);
    const taken = (await api.get(object, { ...owner, filter })).filter(
      (row) => !entries(row.hosts).some(({ host }) => names.includes(host)),
    );
    return taken.flatMap((row) => {
      const holder = row.hosts ? `the template ${quote(valuesOf(row.hosts, "host")[0] ?? "")}` : "another template";
      return fresh
        .filter(({ uuid }) => uuid === row.uuid)
        .map(
          ({ name }) =>
            `${noun} ${quote(textOf(name))} has the UUID of one in ${holder}, and would replace it. Give it its own.`,
        );
    });
  });
  refuseIfAny((await Promise.all(problems)).flat());
}
