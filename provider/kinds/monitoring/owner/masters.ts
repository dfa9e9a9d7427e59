import { entries, isTree, textOf, type Tree } from "../../../../sdk/core/tree";
import { formerKeyField, formerKeyOf } from "../../../../sdk/exportFormat/formerKey";
import { prototypesIn, withPrototypes } from "../../../../sdk/exportFormat/references";

// No API call repoints a discovered item, so it would be deleted with its old master before discovery gives it the new one.

const masterOf = ({ master_item: master }: Tree): string => (isTree(master) ? textOf(master.key) : "");

/** The old key for each new master to which a prototype moves from a master that goes. */
function replacedMasters(before: Tree, after: Tree): Map<string, string> {
  const [olds, news] = [withPrototypes(before, "item"), withPrototypes(after, "item")];
  const existing = new Map(olds.map((entry) => [textOf(entry.key), entry]));
  const taken = new Set(news.flatMap((entry) => [entry.key, formerKeyOf(entry)]));
  const uuids = new Set(news.map(({ uuid }) => uuid).filter(Boolean));
  const replaced = new Map<string, string>();
  for (const prototype of prototypesIn(after, "item_prototypes")) {
    const present = existing.get(textOf(prototype.key)) ?? existing.get(formerKeyOf(prototype));
    const [old, next] = [existing.get(masterOf(present ?? {})), masterOf(prototype)];
    if (!old || taken.has(old.key) || uuids.has(old.uuid) || existing.has(next) || replaced.has(next)) continue;
    replaced.set(next, textOf(old.key));
    taken.add(old.key);
  }
  return replaced;
}

/** The wanted body, in which a master of prototypes that has a new key takes the old master's place, as by `renamedFrom`. */
export function withRenamedMasters(before: Tree, after: Tree): Tree {
  const replaced = replacedMasters(before, after);
  if (replaced.size === 0) return after;
  const marked = (list: Tree[string]): Tree[] =>
    entries(list).map((entry) => ({
      ...entry,
      [formerKeyField]: formerKeyOf(entry) || replaced.get(textOf(entry.key)),
    }));
  return {
    ...after,
    items: marked(after.items),
    discovery_rules: entries(after.discovery_rules).map((rule) => ({
      ...rule,
      item_prototypes: marked(rule.item_prototypes),
    })),
  };
}
