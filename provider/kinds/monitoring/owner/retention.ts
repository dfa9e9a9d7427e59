import { valueTypeCodes } from "../../../../sdk/catalog/codes";
import { entries, pick, textOf, type Tree } from "../../../../sdk/core/tree";
import { wordOf } from "../../../../sdk/declare/codes";
import { secondsOf } from "../../../../sdk/declare/valueFields";
import { defaultsIn, hasTrends } from "../../../../sdk/exportFormat/defaults";
import type { Client } from "../../../api/client";
import { ApiError } from "../../../api/errors";
import type { Step } from "../../../diff/diff";
import { effectIfAny, type Effect } from "../../../kind/effect";
import { copiesOf, type Copy } from "../../deletion/copies";
import { affected } from "../../deletion/entities";
import { withHistory } from "../../deletion/history";
import { valuesOf } from "./entities";
import type { Plan } from "./plan";

// An item that stays may still lose its past: by another type of value, or by a shorter time to keep values.

const periods = ["history", "trends"] as const;
type Period = (typeof periods)[number];

export const retentionFields = ["value_type", ...periods];

/** An item or a prototype that gets new values for some of `retentionFields`, in an export's words. */
export interface Retention {
  entity: "item" | "itemprototype";
  id: string;
  path: Step[];
  values: Tree;
}

/** All of `retentionFields` for an entry of an export. */
export function retentionOf(entry: Tree, api: Client): Tree {
  const fields = {
    ...pick(defaultsIn(api.version).item as Tree, ...retentionFields),
    ...pick(entry, ...retentionFields),
  };
  return hasTrends(entry) ? fields : pick(fields, "value_type", "history");
}

const macrosOf = (body: Tree): Map<string, string> =>
  new Map(entries(body.macros).map(({ macro, value }) => [textOf(macro), textOf(value)]));

const isPeriod = (text: string): boolean =>
  /^\d+[smhdw]?$/.test(text) && (secondsOf(text) === 0 || secondsOf(text) >= 3600);

/** The items that take a period from a macro to which the plan gives a new value. */
export async function retentionByMacros({ before, after }: Plan, hostid: string, api: Client): Promise<Retention[]> {
  const old = macrosOf(before);
  const changed = [...macrosOf(after)]
    .filter(([name, value]) => isPeriod(value) && old.get(name) !== value)
    .map(([name]) => name);
  if (changed.length === 0) return [];
  const filter = { history: changed, trends: changed };
  const found = (["item", "itemprototype"] as const).map(async (entity) => {
    const rows = await api.get(entity, {
      hostids: [hostid],
      output: ["itemid", ...periods],
      filter,
      searchByAny: true,
    });
    return rows.flatMap((row) =>
      periods
        .filter((period) => changed.includes(textOf(row[period])))
        .map((period) => {
          const path = [{ field: "macros", key: textOf(row[period]), noun: "macro" }];
          return { entity, id: textOf(row.itemid), path, values: pick(row, period) };
        }),
    );
  });
  return (await Promise.all(found)).flat();
}

/** The periods that the server's housekeeping settings override, so that an item's own mean nothing. */
async function overriddenPeriods(api: Client): Promise<Period[]> {
  try {
    const settings = await api.call("housekeeping.get", { output: periods.map((it) => `hk_${it}_global`) });
    return periods.filter((period) => settings[`hk_${period}_global`] === "1");
  } catch (error) {
    if (error instanceof ApiError) return [];
    throw error;
  }
}

/** The items whose values from before the new period are deleted. */
async function shortened(
  items: Copy[],
  period: Period,
  text: string,
  macros: Map<string, string>,
  ownerId: string,
  api: Client,
): Promise<Copy[]> {
  const wanted = macros.get(text) ?? text;
  if (!isPeriod(wanted)) return [];
  const seconds = secondsOf(wanted);
  // A host that defines the macro itself keeps its own period.
  const others = macros.has(text) ? items.map(({ host }) => host.id).filter((id) => id !== ownerId) : [];
  const overriding = valuesOf(
    await api.get("usermacro", { hostids: others, filter: { macro: text }, output: ["hostid"] }),
    "hostid",
  );
  const longer = items.filter(
    ({ row, host }) => !(secondsOf(textOf(row[period])) <= seconds) && !overriding.includes(host.id),
  );
  const rows = new Set(
    await withHistory(
      api,
      longer.map(({ row }) => row),
      { olderThan: seconds, only: period },
    ),
  );
  if (rows.size === 0 || (await overriddenPeriods(api)).includes(period)) return [];
  return longer.filter(({ row }) => rows.has(row));
}

async function retyped(items: Copy[], type: string, api: Client): Promise<Copy[]> {
  const others = items.filter(({ row }) => wordOf(valueTypeCodes, row.value_type) !== type);
  const rows = new Set(
    await withHistory(
      api,
      others.map(({ row }) => row),
    ),
  );
  return others.filter(({ row }) => rows.has(row));
}

/** Whether an entity between the original and this copy has the original's new period already. */
function isShielded(copy: Copy, period: Period, text: string, all: Map<string, Copy>): boolean {
  // The same text is a macro that changes, and reaches all.
  if (all.get(copy.originalId)?.row[period] === text) return false;
  const above = copy.id === copy.originalId ? undefined : all.get(copy.prototypeId ?? copy.parentId!);
  return above !== undefined && (above.row[period] === text || isShielded(above, period, text, all));
}

export async function retentionEffects(all: Retention[], plan: Plan, ownerId: string, api: Client): Promise<Effect[]> {
  const copies = new Map<string, Copy[]>();
  const byId = new Map<string, Copy>();
  for (const [entity, alike] of Map.groupBy(all, (it) => it.entity)) {
    const found = await copiesOf(
      api,
      entity,
      alike.map(({ id }) => id),
      retentionFields,
    );
    for (const copy of found) byId.set(copy.id, copy);
    const collecting = found.filter(({ object, host }) => object === "item" && !host.isTemplate);
    for (const [id, items] of Map.groupBy(collecting, ({ originalId }) => originalId)) copies.set(id, items);
  }
  const effects: Effect[] = [];
  // Items with one cause and the same new values are asked about together.
  for (const alike of Map.groupBy(all, ({ path, values }) => JSON.stringify([path, values])).values()) {
    const { path, values } = alike[0]!;
    const items = [...new Map(alike.flatMap(({ id }) => copies.get(id) ?? []).map((item) => [item.id, item])).values()];
    if (values.value_type) {
      const objects = (await retyped(items, textOf(values.value_type), api)).map((item) => affected(item));
      const remedy = "Zabbix shows only the values of an item's present type.";
      effects.push(...effectIfAny({ type: "HISTORY_HIDDEN", path, action: "hides the history of", objects, remedy }));
    }
    for (const period of periods.filter((it) => values[it])) {
      const text = textOf(values[period]);
      const reached = items.filter((it) => !api.supports("inheritsOnlyChanges") || !isShielded(it, period, text, byId));
      const lost = await shortened(reached, period, text, macrosOf(plan.after), ownerId, api);
      const action = `makes the housekeeper delete the older ${period} of`;
      effects.push(
        ...effectIfAny({ type: "HISTORY_DELETED", path, action, objects: lost.map((item) => affected(item)) }),
      );
    }
  }
  return effects;
}
