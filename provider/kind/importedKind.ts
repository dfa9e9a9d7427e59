import type { Declaration } from "../../sdk/declare/declaration";
import { quote } from "../../sdk/core/text";
import { textOf, type Tree } from "../../sdk/core/tree";
import { ApiError } from "../api/errors";
import { rowsOf } from "./directory";
import { bodyFor, exportParts, importParts, ruleOf } from "./transfer";
import type { Change, Kind, Table, Zabbix } from "./kind";

export interface ImportQuirks extends Partial<Omit<Kind, "table">> {
  /** More fields of `get`, which end up in `Live.raw`. */
  output?: string[];
  /** More parameters of that `get`. */
  select?: Tree;
  /** Completes an exported body. */
  fromExport?(body: Tree, row: Tree): Tree;
}

/** An import finds objects by name, so a new name is given by id first. */
export async function rename(changes: Change[], { object, id, name }: Table, { api }: Zabbix): Promise<void> {
  const renamed = changes.filter(({ spec, live }) => live && live.name !== spec.name);
  if (renamed.length === 0) return;
  await api.call(
    `${object}.update`,
    renamed.map(({ spec, live }) => ({ [id]: live!.id, [name]: spec.name })),
  );
}

/** A kind whose body is an entry of its declaration's `section` of an export. */
export function importedKind(declaration: Declaration, table: Table, quirks: ImportQuirks = {}): Kind {
  const section = declaration.section!;
  return {
    declaration,
    table: () => table,
    async read(query, { api }) {
      const rows = await rowsOf(api, table, query, {
        output: [table.id, table.name, ...(quirks.output ?? [])],
        ...quirks.select,
      });
      const parts = await exportParts(
        api,
        section,
        rows.map((row) => textOf(row[table.id])),
      );
      const bodies = new Map(parts.map(({ name, body }) => [name, body]));
      return rows.map((raw) => {
        const name = textOf(raw[table.name]);
        const body = bodies.get(name);
        if (!body)
          throw new ApiError("configuration.export", `it left out ${quote(name)}. Check that this user may export it.`);
        return {
          id: textOf(raw[table.id]),
          name,
          uuid: textOf(body.uuid),
          body: quirks.fromExport?.(body, raw) ?? body,
          raw,
        };
      });
    },
    expected: ({ body }, { api }) => bodyFor(api, section, body),
    async write(changes, zabbix) {
      const parts = changes.map(({ spec }) => ({ section, body: bodyFor(zabbix.api, section, spec.body) }));
      await rename(changes, table, zabbix);
      await importParts(zabbix.api, parts, { [ruleOf(section)]: { createMissing: true, updateExisting: true } });
    },
    async remove(objects, { api }) {
      await api.call(
        `${table.object}.delete`,
        objects.map(({ live }) => live.id),
      );
    },
    ...quirks,
    async check(change, zabbix) {
      bodyFor(zabbix.api, section, change.spec.body);
      return quirks.check?.(change, zabbix);
    },
  };
}
