import { quote } from "../../../../sdk/core/text";
import { textOf } from "../../../../sdk/core/tree";
import { plainShape } from "../../../../sdk/core/shape";
import { isEntry, pathKey, type Difference } from "../../../diff/diff";
import type { Zabbix } from "../../../kind/kind";
import { inventoryOf } from "./compared";
import { takenOver } from "./links";
import type { Edit } from "./owner";
import type { Plan } from "./plan";

interface Found {
  drift: Difference[];
  edits: Difference[];
}

/** A new name reaches into every expression and every derived UUID, which is not worth a line each. */
function followsFromRenaming({ path, before, after }: Difference, { spec, live }: Edit): boolean {
  if (live.name === spec.name || path.length < 2 || typeof before !== "string") return false;
  const renamed = before === live.name ? spec.name : before.replaceAll(`/${live.name}/`, `/${spec.name}/`);
  return path.at(-1)!.field === "uuid" || renamed === after;
}

/** The inventory fields that items have filled, which a change of the mode hands to the code. */
function emptiedInventory({ before, after, values }: Plan, found: Found): Difference[] {
  const shown = new Set([...found.drift, ...found.edits].map(pathKey));
  const emptied = Object.entries("inventory" in values ? inventoryOf(before) : {}).filter(
    ([field]) => !inventoryOf(after)[field],
  );
  return emptied
    .map(([field, value]): Difference => ({
      path: [{ field: "inventory" }, { field }],
      before: value,
      after: "",
      shapes: [plainShape, plainShape],
    }))
    .filter((it) => !shown.has(pathKey(it)));
}

/** Makes a preview say what the plan does, where the differences alone would say something else. */
export async function explainPlan(found: Found, change: Edit, plan: Plan, zabbix: Zabbix): Promise<void> {
  found.edits = [...found.edits.filter((edit) => !followsFromRenaming(edit, change)), ...emptiedInventory(plan, found)];
  const handedOver = (await takenOver(plan, zabbix)).map(({ path }) => JSON.stringify(path));
  // What a link left behind when someone dropped it is told by the line on that link.
  found.drift = found.drift.filter(({ path }) => !handedOver.includes(JSON.stringify(path)));
  const rekeyed = plan.operations.filter(({ before, values }) => before && values.key);
  const newKeys = new Map(rekeyed.map(({ path, values }) => [JSON.stringify(path), textOf(values.key)]));
  const unlinking = change.spec.options?.clearUnlinked
    ? "up unlinks it and deletes its items"
    : "up unlinks it and keeps its items";
  const strays = [
    ...found.drift.filter(({ before }) => before === undefined),
    ...found.edits.filter(({ after }) => after === undefined),
  ];
  for (const stray of strays.filter(isEntry)) {
    const [{ field, key }] = stray.path as [Difference["path"][number]];
    if (field === "overrides" && stray.path.length === 2) stray.consequence = "up gives it its template's status";
    if (field === "templates")
      stray.consequence = plan.unlink.includes(textOf(key)) ? unlinking : "it stays linked under its new name";
    const newKey = newKeys.get(JSON.stringify(stray.path));
    if (newKey) stray.consequence = `up gives it the key ${quote(newKey)}, so that discovered items keep their master`;
    if (handedOver.includes(JSON.stringify(stray.path))) stray.consequence = "a newly linked template takes it over";
  }
}
