import { mentionedGroups, mentionedKinds } from "../../../sdk/model/monitoring/groups";
import { entries, textOf, type Tree } from "../../../sdk/core/tree";
import { ApiError } from "../../api/errors";
import type { Kind, Zabbix } from "../../kind/kind";

const fields = Object.entries(mentionedKinds);

const mapLists = (list: (field: string) => Tree[]): Tree =>
  Object.fromEntries(fields.map(([field]) => [field, list(field)]));

async function listed(kind: string, { directory }: Zabbix): Promise<Tree[]> {
  directory.forget(kind);
  return directory.all(kind);
}

async function createMissing(kind: string, wanted: Tree[], zabbix: Zabbix): Promise<void> {
  const existing = await listed(kind, zabbix);
  const [names, uuids] = [new Set(existing.map(({ name }) => name)), new Set(existing.map(({ uuid }) => uuid))];
  const isNew = <T>(seen: Set<T>, value: T): boolean => seen.size < seen.add(value).size;
  const missing = wanted
    .filter(({ name }) => isNew(names, name))
    .map(({ name, uuid }) => (isNew(uuids, uuid) ? { name, uuid } : { name }));
  if (missing.length === 0) return;
  const { object } = zabbix.directory.kindOf(kind).table!(zabbix.api);
  await zabbix.api.call(`${object}.create`, missing).finally(() => zabbix.directory.forget(kind));
}

export const kind: Kind = {
  declaration: mentionedGroups,
  async read(query, zabbix) {
    const lists = fields.map(async ([field, { kind }]) => [
      field,
      (await listed(kind, zabbix)).map(({ name }) => ({ name })),
    ]);
    const body = Object.fromEntries(await Promise.all(lists)) as Tree;
    return ("ids" in query ? query.ids : query.names).map((name) => ({ id: name, name, body }));
  },
  view: ({ spec, live }) =>
    mapLists((field) =>
      entries(live.body[field]).filter(({ name }) => entries(spec.body[field]).some((it) => it.name === name)),
    ),
  expected: ({ body }) => mapLists((field) => entries(body[field]).map(({ name }) => ({ name: textOf(name) }))),
  isUnset: () => true,
  async explain({ drift, edits }) {
    for (const it of [...drift, ...edits]) {
      const isMissing = edits.includes(it) ? it.before === undefined : it.after === undefined;
      it.consequence = isMissing ? "up creates it" : "it stays on the server";
    }
  },
  async write(changes, zabbix) {
    for (const [field, { kind }] of fields) {
      const wanted = changes.flatMap(({ spec }) => entries(spec.body[field]));
      // Another stack may create one of them in the same moment.
      await createMissing(kind, wanted, zabbix).catch((error: unknown) => {
        if (!(error instanceof ApiError)) throw error;
        return createMissing(kind, wanted, zabbix);
      });
    }
  },
};
