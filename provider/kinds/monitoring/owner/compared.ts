import type { Spec } from "../../../../sdk/core/spec";
import { isTree, pick, textOf, type Tree } from "../../../../sdk/core/tree";
import { atLeast } from "../../../../sdk/core/version";
import { asImported } from "../../../../sdk/exportFormat/imported";
import { isLegacy } from "../../../../sdk/exportFormat/legacy";
import { lifted } from "../../../../sdk/exportFormat/lift";
import { dropUuids } from "../../../../sdk/model/monitoring/identity";
import type { Zabbix } from "../../../kind/kind";
import { settledIn } from "../../../kind/pending";
import { bodyFor } from "../../../kind/transfer";
import { withoutKept } from "./links";
import { withRenamedMasters } from "./masters";
import { viewOverrides } from "./overrides";
import { isTemplate, type Edit, type OwnerMemo, type Owners } from "./owner";
import { isUpdate, planBetween, type Plan } from "./plan";
import { isUnwritable } from "./unwritable";
import { withSpanningOf } from "./spanning";

// The two sides of every comparison of a template or a host: what the resource owns on the server, and what it wants.

export const inventoryOf = ({ inventory }: Tree): Tree => (isTree(inventory) ? inventory : {});

/** The part of a live body that the resource owns. What `former` code declared is still its own to remove. */
export function ownedPart(live: Tree, memo: OwnerMemo, declared: Tree, former: Tree = {}): Tree {
  const body = withSpanningOf(withoutKept(live, declared, memo), [declared, former]);
  if (isTemplate(live)) return body;
  // What items fill in belongs to the server.
  const isFilled = declared.inventory_mode === "AUTOMATIC";
  const fields = Object.keys({ ...inventoryOf(declared), ...inventoryOf(former) });
  const inventory = isFilled ? pick(inventoryOf(body), ...fields) : body.inventory;
  return { ...body, inventory, overrides: viewOverrides(body, declared) };
}

/** A file may give UUIDs to what a host has, and Zabbix drops them. */
function withoutUuids(host: Tree): Tree {
  const copy = structuredClone(host);
  dropUuids(copy);
  return copy;
}

const expectations = new WeakMap<Tree, Tree>();

/** A spec's body as this server would export it, unless it is of a format that only Zabbix can convert. */
export function expected({ body }: Spec, { api }: Zabbix): Tree {
  if (!expectations.has(body)) {
    const section = isTemplate(body) ? "templates" : "hosts";
    const imported = asImported(bodyFor(api, section, body), api.version);
    const isOlder = !isLegacy(body.format) && !atLeast(textOf(body.format), api.version);
    const converted = isOlder ? bodyFor(api, section, lifted(imported)) : imported;
    expectations.set(body, isTemplate(body) ? converted : withoutUuids(converted));
  }
  return expectations.get(body)!;
}

export function planOf({ declaration }: Pick<Owners, "declaration">, change: Edit, zabbix: Zabbix): Plan {
  const { spec, live, memo, previous } = change;
  const isSettled = settledIn({ declaration, expected, isUnwritable }, change, zabbix);
  const before = ownedPart(live.body, memo, spec.body, previous?.body);
  const after = withRenamedMasters(before, expected(spec, zabbix));
  const plan = planBetween(before, after, isSettled, zabbix.renamed("Template"));
  if (zabbix.api.supports("scenarioItemsKeepTags")) return plan;
  for (const { entity, values, after } of plan.operations.filter(isUpdate)) {
    if (entity === "httptest") values.tags = after.tags ?? [];
  }
  return plan;
}
