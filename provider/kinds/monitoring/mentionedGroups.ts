import { mentionedGroups, mentionedKinds } from "../../../sdk/model/monitoring/groups";
import type { Tree } from "../../../sdk/core/tree";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { ApiError } from "../../api/errors";
import type { Kind, Zabbix } from "../../kind/kind";

type Groups = BodyOf<typeof mentionedGroups>;
type Group = Groups["hostGroups"][number];

const fields = Object.keys(mentionedKinds) as (keyof Groups)[];

const mapLists = (list: (field: keyof Groups) => Group[]): Tree =>
  Object.fromEntries(fields.map((field) => [field, list(field)]));

async function listed(kind: string, { directory }: Zabbix): Promise<Tree[]> {
  directory.forget(kind);
  return directory.all(kind);
}

async function createMissing(kind: string, wanted: Group[], zabbix: Zabbix): Promise<void> {
  const existing = await listed(kind, zabbix);
  const [names, uuids] = [new Set(existing.map(({ name }) => name)), new Set(existing.map(({ uuid }) => uuid))];
  const missing: Group[] = [];
  for (const { name, uuid } of wanted) {
    if (names.has(name)) continue;
    // A group that was renamed on the server keeps its UUID, so the new one cannot have it too.
    missing.push(uuids.has(uuid) ? { name } : { name, uuid });
    names.add(name);
    uuids.add(uuid);
  }
  if (missing.length === 0) return;
  const { object } = zabbix.directory.kindOf(kind).table!(zabbix.api);
  await zabbix.api.call(`${object}.create`, missing).finally(() => zabbix.directory.forget(kind));
}

export const kind: Kind<Groups> = {
  declaration: mentionedGroups,
  async read(query, zabbix) {
    const lists = fields.map(async (field) => [
      field,
      (await listed(mentionedKinds[field].kind, zabbix)).map(({ name }) => ({ name })),
    ]);
    const body = Object.fromEntries(await Promise.all(lists)) as Groups;
    return ("ids" in query ? query.ids : query.names).map((name) => ({ id: name, name, body }));
  },
  view: ({ spec, live }) =>
    mapLists((field) => live.body[field].filter(({ name }) => spec.body[field].some((it) => it.name === name))),
  expected: ({ body }) => mapLists((field) => body[field].map(({ name }) => ({ name }))),
  isUnset: () => true,
  async explain({ drift, edits }) {
    for (const it of [...drift, ...edits]) {
      const isMissing = edits.includes(it) ? it.before === undefined : it.after === undefined;
      it.consequence = isMissing ? "up creates it" : "it stays on the server";
    }
  },
  async write(changes, zabbix) {
    for (const field of fields) {
      const { kind } = mentionedKinds[field];
      const wanted = changes.flatMap(({ spec }) => spec.body[field]);
      // Another stack may create one of them in the same moment.
      await createMissing(kind, wanted, zabbix).catch((error: unknown) => {
        if (!(error instanceof ApiError)) throw error;
        return createMissing(kind, wanted, zabbix);
      });
    }
  },
};
