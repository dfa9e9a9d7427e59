import { convertDown } from "../../../../sdk/model/convert";
import { Refusal } from "../../../../sdk/core/refusal";
import { entries, isBlank, isTree, omit, pick, textOf, type Tree } from "../../../../sdk/core/tree";
import { atLeast, oldestVersion } from "../../../../sdk/core/version";
import { isEntry, type Difference } from "../../../diff/diff";
import type { Change, Live, Zabbix } from "../../../kind/kind";
import { inheritable, inheritableLists, valuesOf, type Inheritable, type Owners } from "./owner";

// What an unlinked template leaves behind becomes the object's own. The memo lists it as `kept`: it is not drift, and
// later imports carry it along so that it is not deleted.

const keptNames = (memo: Tree, list: Inheritable): string[] =>
  isTree(memo.kept) ? ((memo.kept[list] ?? []) as string[]) : [];

const namesIn = (body: Tree, list: Inheritable): string[] => valuesOf(body[list], inheritable[list].key);

/** The entries of a live body that are kept and that the program does not declare. */
function keptEntries(live: Tree, declared: Tree, memo: Tree, list: Inheritable): Tree[] {
  const names = new Set(keptNames(memo, list)).difference(new Set(namesIn(declared, list)));
  return entries(live[list]).filter((entry) => names.has(textOf(entry[inheritable[list].key])));
}

export function withoutKept(live: Tree, declared: Tree, memo: Tree): Tree {
  if (!memo.kept) return live;
  const rest = inheritableLists.map((list) => {
    const kept = keptEntries(live, declared, memo, list);
    return [list, entries(live[list]).filter((entry) => !kept.includes(entry))];
  });
  return { ...live, ...(Object.fromEntries(rest) as Tree) };
}

/** A body to import, with what is kept added to it. */
export function withKept(body: Tree, { live, memo }: Change): Tree {
  if (!live || !memo.kept) return body;
  const kept = Object.fromEntries(
    inheritableLists.map((list) => [list, keptEntries(live.body, body, memo, list)]),
  ) as Tree;
  memo.kept = isBlank(kept)
    ? undefined
    : Object.fromEntries(inheritableLists.map((list) => [list, namesIn(kept, list)]));
  if (!memo.kept) return body;
  const section = "template" in body ? "templates" : "hosts";
  const entry = { ...pick(body, "template", "host"), ...omit(kept, "triggers", "graphs") };
  const document = convertDown(
    { version: live.body.format, [section]: [entry], ...pick(kept, "triggers", "graphs") },
    textOf(body.format),
  );
  const converted = { ...entries(document[section])[0], ...document };
  return {
    ...body,
    ...Object.fromEntries(
      inheritableLists.map((list) => [list, [...entries(body[list]), ...entries(converted[list])]]),
    ),
  };
}

const droppedLinks = ({ spec, live }: Change): string[] =>
  valuesOf(live?.body.templates).filter((name) => !valuesOf(spec.body.templates).includes(name));

export function checkLinks(change: Change): void {
  const { spec, memo } = change;
  const keeps = memo.kept || (droppedLinks(change).length > 0 && !spec.options?.clearUnlinked);
  if (!keeps || atLeast(textOf(spec.body.format), oldestVersion)) return;
  throw new Refusal(
    `the items of an unlinked template cannot be kept by a file older than ${oldestVersion}. Export it anew, or set clearUnlinked.`,
  );
}

/** Changes links in one step, so that a template with the same keys takes over the items of the one that it replaces. */
export async function relink(
  { table }: Owners,
  changes: Change[],
  zabbix: Zabbix,
  reread: (ids: string[]) => Promise<Live[]>,
): Promise<void> {
  const linksOf = (body: Tree): string => JSON.stringify(valuesOf(body.templates).toSorted());
  const changed = changes.filter(({ spec, live }) => live && linksOf(live.body) !== linksOf(spec.body));
  if (changed.length === 0) return;
  const linkTo = async (names: string[]): Promise<Tree[]> =>
    (await zabbix.directory.require("Template", names)).map((templateid) => ({ templateid }));
  const requests = changed.map(async (change) => ({
    [table.id]: change.live!.id,
    templates: await linkTo(valuesOf(change.spec.body.templates)),
    ...(change.spec.options?.clearUnlinked && { templates_clear: await linkTo(droppedLinks(change)) }),
  }));
  await zabbix.api.call(`${table.object}.update`, await Promise.all(requests));
  const lives = await reread(changed.map(({ live }) => live!.id));
  for (const change of changed) {
    const [before, after] = [change.live!, lives.find(({ id }) => id === change.live!.id)!];
    const leftBehind = (list: Inheritable): string[] => {
      const gained = new Set(namesIn(after.body, list)).difference(new Set(namesIn(before.body, list)));
      return [...keptNames(change.memo, list), ...gained];
    };
    const kept = Object.fromEntries(inheritableLists.map((list) => [list, leftBehind(list)]));
    if (!isBlank(kept)) change.memo.kept = kept;
    change.live = after;
  }
}

/** Says what becomes of a dropped link's items, and does not announce the deletion of what a new link takes over. */
export async function explainLinks(lists: Difference[][], { spec, live }: Change, zabbix: Zabbix): Promise<void> {
  if (!live) return;
  const dropped = droppedLinks({ spec, live, memo: {}, keySharers: [] });
  const added = valuesOf(spec.body.templates).filter((name) => !valuesOf(live.body.templates).includes(name));
  const hostids = [...(await zabbix.directory.ids("Template", added)).values()];
  const isTopEntry = (it: Difference, list: string): boolean =>
    isEntry(it) && it.path.length === 1 && it.path[0]!.field === list;
  for (const differences of lists) {
    for (const it of differences.filter(
      (it) => isTopEntry(it, "templates") && dropped.includes(String(it.path[0]!.key)),
    )) {
      it.consequence = spec.options?.clearUnlinked
        ? "up unlinks it, and deletes its items and their history"
        : "up unlinks it and keeps its items";
    }
    for (const list of inheritableLists.filter((name) => differences.some((it) => isTopEntry(it, name)))) {
      const { object, apiKey } = inheritable[list];
      const offered = valuesOf(await zabbix.api.get(object, { hostids, output: [apiKey] }), apiKey);
      const isTakenOver = (it: Difference): boolean => {
        const name = String(it.path[0]!.key);
        return isTopEntry(it, list) && offered.includes(name) && !namesIn(spec.body, list).includes(name);
      };
      differences.splice(0, Infinity, ...differences.filter((it) => !isTakenOver(it)));
    }
  }
}
