import { z } from "zod";
import { quote } from "../../core/text";
import { entries, omit, textOf, type Tree, type Value } from "../../core/tree";
import type { Field } from "../../declare/fields";
import { rules } from "./fields";
import { keyOf } from "./sources";
import { triggerReference } from "./trigger";

const keys = z.array(keyOf.meta({ asText: true, exported: { wrap: "key" } })).optional();
const triggers = z.array(triggerReference).optional();

const fields = z.strictObject({
  /** Inherited items, or their keys, that are off on this host. */
  disabledItems: keys,
  /** Inherited items, or their keys, that are on although their template has them off. */
  enabledItems: keys,
  /** Inherited triggers, or their names, that are off on this host. An expression is the one that this host shows. */
  disabledTriggers: triggers,
  /** Inherited triggers, or their names, that are on although their template has them off. */
  enabledTriggers: triggers,
});
export interface InheritedOverridesArgs extends z.input<typeof fields> {}

const kinds = ["items", "triggers"];
const statuses = ["DISABLED", "ENABLED"];
const listOf = (status: string, kind: string): string => `${status.toLowerCase()}_${kind}`;

function complete(entry: Tree): void {
  for (const kind of kinds) {
    const all = statuses.flatMap((status) => {
      const members = entries(entry[listOf(status, kind)]);
      delete entry[listOf(status, kind)];
      return members.map((member) => ({ ...omit(member, "recovery_expression"), status }));
    });
    if (all.length > 0) entry[kind] = all;
  }
}

function spellOut(entry: Tree): Tree {
  const lists = kinds.flatMap((kind) =>
    [...Map.groupBy(entries(entry[kind]), ({ status }) => textOf(status))].map(([status, members]) => [
      listOf(status, kind),
      members.map((member) => omit(member, "status")),
    ]),
  );
  return Object.fromEntries(lists);
}

const noContradiction = rules((args, complain) => {
  for (const kind of ["Items", "Triggers"]) {
    const [off = [], on = []] = [args[`disabled${kind}`], args[`enabled${kind}`]] as (Value[] | undefined)[];
    const disabled = new Set(off.map((it) => JSON.stringify(it)));
    for (const both of on.filter((it) => disabled.has(JSON.stringify(it)))) {
      const name = textOf(both) || textOf((both as Tree).name);
      complain(`enabled${kind}`, `${quote(name)} is in disabled${kind} too. Remove one.`);
    }
  }
});

export const inheritedOverrides = fields.check(noContradiction).meta({ exported: { complete, spellOut } }) as Field<
  Tree,
  InheritedOverridesArgs
>;
