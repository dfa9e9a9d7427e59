import { entries, textOf, type Tree } from "../../../../sdk/core/tree";
import type { Zabbix } from "../../../kind/kind";
import { inheritable, listOf, nameOf, valuesOf, type EntityName, type Inheritable } from "./entities";
import type { Edit, OwnerMemo } from "./owner";
import { isDeletion, type Operation, type Plan } from "./plan";

// What an unlinked template leaves behind becomes the object's own. The memo lists it as `kept`: it is not drift, and
// no plan deletes it.

const namesIn = (body: Tree, entity: Inheritable): string[] =>
  entries(body[listOf(entity)]).map((it) => nameOf(entity, it));

/** The names that are kept and that the program does not declare. */
const keptNames = (memo: OwnerMemo, declared: Tree, entity: Inheritable): Set<string> =>
  new Set(memo.kept?.[listOf(entity)]).difference(new Set(namesIn(declared, entity)));

export function withoutKept(live: Tree, declared: Tree, memo: OwnerMemo): Tree {
  if (!memo.kept) return live;
  const rest = inheritable.map((entity) => {
    const kept = keptNames(memo, declared, entity);
    return [listOf(entity), entries(live[listOf(entity)]).filter((entry) => !kept.has(nameOf(entity, entry)))];
  });
  return { ...live, ...(Object.fromEntries(rest) as Tree) };
}

function setKept(memo: OwnerMemo, namesOf: (entity: Inheritable) => Iterable<string>): void {
  const lists = inheritable.map((entity) => [listOf(entity), [...new Set(namesOf(entity))]] as const);
  if (lists.some(([, names]) => names.length > 0)) memo.kept = Object.fromEntries(lists);
  else delete memo.kept;
}

/** Forgets what is gone, inherited again, or now declared. */
export function pruneKept({ spec, live, memo }: Edit): void {
  if (!memo.kept) return;
  setKept(memo, (entity) => keptNames(memo, spec.body, entity).intersection(new Set(namesIn(live.body, entity))));
}

/** The bodies of templates and of those that they link, at any depth. `declared` may stand in for the server. */
async function bodiesOf(
  names: string[],
  zabbix: Zabbix,
  declared?: (name: string) => Tree | undefined,
): Promise<Map<string, Tree>> {
  const bodies = new Map<string, Tree>();
  const asked = new Set<string>();
  for (let level = names; level.length > 0;) {
    for (const name of level) asked.add(name);
    const onServer = level.filter((name) => !declared?.(name));
    const lives =
      onServer.length > 0 ? await zabbix.directory.kindOf("Template").read({ names: onServer }, zabbix) : [];
    for (const name of level) bodies.set(name, declared?.(name) ?? lives.find((it) => it.name === name)?.body ?? {});
    level = [...new Set(level.flatMap((name) => valuesOf(bodies.get(name)!.templates))).difference(asked)];
  }
  return bodies;
}

function chainIn(bodies: Map<string, Tree>, names: string[]): Tree[] {
  const chain = new Set(names);
  for (const name of chain) for (const link of valuesOf(bodies.get(name)?.templates)) chain.add(link);
  return [...chain].map((name) => bodies.get(name) ?? {});
}

/** Notes what templates leave behind, before they are unlinked, so that a run that fails just afterwards knows it. */
export async function noteLeftBehind(
  unlinking: { change: Edit; templates: string[] }[],
  zabbix: Zabbix,
): Promise<void> {
  const keeping = unlinking.filter(
    ({ change, templates }) => templates.length > 0 && !change.spec.options?.clearUnlinked,
  );
  const bodies = await bodiesOf([...new Set(keeping.flatMap(({ templates }) => templates))], zabbix);
  for (const { change, templates } of keeping) {
    const chain = chainIn(bodies, templates);
    const { kept } = change.memo;
    setKept(change.memo, (entity) => [
      ...(kept?.[listOf(entity)] ?? []),
      ...chain.flatMap((body) => namesIn(body, entity)),
    ]);
  }
}

/** A run that was killed just after it unlinked a template could not save what that left behind. */
export async function recallLeftBehind(change: Edit, zabbix: Zabbix): Promise<void> {
  const { spec, live, previous } = change;
  const present = [...valuesOf(spec.body.templates), ...valuesOf(live.body.templates)];
  const templates = valuesOf(previous?.body.templates).filter((name) => !present.includes(name));
  if (templates.length === 0) return;
  await noteLeftBehind([{ change, templates }], zabbix);
  // What the program had declared itself is not the template's.
  const { memo } = change;
  setKept(memo, (entity) => keptNames(memo, previous!.body, entity));
  pruneKept(change);
}

/** What a link recognises an entity by: its name, and for a trigger its expression too, whatever host that names. */
export function linkIdentity(entity: EntityName, entry: Tree): string {
  const expression = textOf(entry.expression).replaceAll(/\(\/[^/]+\//g, "(//");
  return JSON.stringify([entity, nameOf(entity, entry), expression]);
}

/** What these templates will pass on, once the program's own are applied. */
export async function offeredBy(templates: string[], zabbix: Zabbix): Promise<{ entity: Inheritable; entry: Tree }[]> {
  const bodies = await bodiesOf(templates, zabbix, (name) => zabbix.declared("Template").get(name)?.body);
  return [...bodies.values()].flatMap((body) =>
    inheritable.flatMap((entity) => entries(body[listOf(entity)]).map((entry) => ({ entity, entry }))),
  );
}

/** The deletions that will not happen, since a new link takes their entity over. */
export async function takenOver({ link, operations }: Plan, zabbix: Zabbix): Promise<Operation[]> {
  const deletions = operations.filter((it) => isDeletion(it) && !it.holder);
  if (link.length === 0 || deletions.length === 0) return [];
  const offered = new Set((await offeredBy(link, zabbix)).map(({ entity, entry }) => linkIdentity(entity, entry)));
  return deletions.filter(({ entity, before }) => offered.has(linkIdentity(entity, before!)));
}
