import { Refusal } from "../../../../sdk/core/refusal";
import { entries, isBlank, omit, pick, textOf, type Tree } from "../../../../sdk/core/tree";
import { atLeast } from "../../../../sdk/core/version";
import { isLegacy } from "../../../../sdk/exportFormat/legacy";
import type { Client } from "../../../api/client";
import type { Zabbix } from "../../../kind/kind";
import { entityTables, readEntities } from "../../deletion/entities";
import { inventoryOf } from "./compared";
import { contentRules, importWhole, write } from "./importWhole";
import { keepsSecrets } from "./macros";
import { isTemplate, type Edit, type Owners } from "./owner";
import { updateOwnFields, type PlannedEdit } from "./ownFields";
import { planBetween, type Plan } from "./plan";
import { comparable, tunableFields, tunableObjects, tunedCopies, type Tuned } from "./tuning";

// Only Zabbix can convert a file from before 5.4, so such a template or host is imported whole when it changes.

export function checkLegacyLinks({ spec, memo }: Edit, { unlink }: Plan): void {
  const keeps = memo.kept || (unlink.length > 0 && !spec.options?.clearUnlinked);
  if (!keeps || !isLegacy(spec.body.format)) return;
  throw new Refusal(
    "the items of an unlinked template cannot be kept by a file older than 5.4. Export it anew, or set clearUnlinked.",
  );
}

async function tuningOf(api: Client, templateid: string): Promise<Tuned[]> {
  const found = tunableObjects.map(async (object) => {
    const own = object === "hostprototype" ? [] : await readEntities(api, object, "hostids", [templateid]);
    const ids = own.filter(({ parentId }) => !parentId).map(({ id }) => id);
    return tunedCopies(api, object, ids, tunableFields(object));
  });
  return (await Promise.all(found)).flat();
}

/** The import has reset what hosts had tuned. They get their values back, also where the template's has changed. */
async function restore(api: Client, tuning: Tuned[]): Promise<void> {
  for (const [object, tuned] of Map.groupBy(tuning, ({ copy }) => copy.object)) {
    const extra = { output: tunableFields(object).filter((it) => it !== "tags" && it !== "filter") };
    const present = new Map(
      (
        await readEntities(
          api,
          object,
          "ids",
          tuned.map(({ copy }) => copy.id),
          extra,
        )
      ).map(({ id, row }) => [id, row]),
    );
    const updates = tuned.flatMap(({ copy, own }) => {
      const row = present.get(copy.id);
      const reset = Object.keys(own).filter(
        (field) => row && (!(field in row) || comparable(field, row[field]) !== comparable(field, own[field])),
      );
      return reset.length > 0 ? [{ [entityTables[object].id]: copy.id, ...writable(pick(own, ...reset)) }] : [];
    });
    if (updates.length > 0) await api.call(`${object}.update`, updates);
  }
}

/** `get` labels a filter's conditions and spells its formula out, which `update` takes only for a custom formula. */
function writable(values: Tree): Tree {
  const filter = values.filter as Tree | undefined;
  if (!filter) return values;
  const unused = filter.formula ? ["eval_formula"] : ["eval_formula", "formula", "formulaid"];
  return {
    ...values,
    filter: { ...omit(filter, ...unused), conditions: entries(filter.conditions).map((it) => omit(it, ...unused)) },
  };
}

/** An import blanks the inventory fields that it lacks, unless it lacks them all. Automatic ones must stay. */
function withInventory({ spec: { body }, live, previous }: Edit): Tree {
  const existing = inventoryOf(live.body);
  if (isBlank(existing) || !atLeast(textOf(body.format), "5.0") || body.inventory_mode === "DISABLED") return body;
  const declaredBefore = Object.keys(inventoryOf(previous?.body ?? {}));
  const filled = body.inventory_mode === "AUTOMATIC" ? omit(existing, ...declaredBefore) : {};
  const blanks = Object.fromEntries(Object.keys(existing).map((field) => [field, ""]));
  return { ...body, inventory: { ...blanks, ...filled, ...inventoryOf(body) } };
}

export async function rewriteLegacy(owners: Owners, { change, plan }: PlannedEdit, zabbix: Zabbix): Promise<void> {
  const { spec, live } = change;
  const section = owners.declaration.section!;
  // Secret macros came with 5.0, whose own fields are today's.
  const bySteps = keepsSecrets(spec.body, live.body);
  const ownFields = planBetween(
    plan.before,
    { ...omit(spec.body, "value_maps", "applications", "screens"), format: "5.4" },
    () => false,
  );
  const naming = live.name === spec.name ? {} : pick(spec.body, "template", "host");
  await updateOwnFields(
    owners,
    [{ change, plan: { ...ownFields, values: bySteps ? ownFields.values : naming } }],
    zabbix,
  );

  const tuning = isTemplate(spec.body) ? await tuningOf(zabbix.api, live.id) : [];
  const rules = { ...(!bySteps && { [section]: write }), ...contentRules({ ...write, deleteMissing: true }) };
  await importWhole(section, [withInventory(change)], rules, zabbix);
  await restore(zabbix.api, tuning);
}
