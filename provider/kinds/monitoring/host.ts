import { host } from "../../../sdk/model/monitoring/host";
import { isTree, pick, type Tree } from "../../../sdk/core/tree";
import type { Difference } from "../../diff/diff";
import { addOverrides, viewOverrides } from "./owner/overrides";
import { withoutDefaults } from "./owner/owner";
import type { Kind } from "../../kind/kind";
import { ownerKind } from "./owner/ownerKind";
import { hostDeletion } from "../deletion/owners";

const table = { object: "host", auditType: 4, id: "hostid", name: "host", many: true };

const shared = ownerKind(
  { declaration: host, table },
  {
    select: { output: ["hostid", "host", "ipmi_password"], selectParentTemplates: ["templateid"] },
    fromExport: (body, row) => ({ ...body, ...withoutDefaults(pick(row, "ipmi_password")) }),
    complete: (lives, { api }) => addOverrides(api, lives),
  },
);

const inventoryOf = ({ inventory }: Tree): Tree => (isTree(inventory) ? inventory : {});

export const kind: Kind = {
  ...shared,
  deletionEffects: hostDeletion,

  view(managed) {
    const [body, declared] = [shared.view(managed), managed.spec.body];
    // What items fill in belongs to the server.
    const isFilled = declared.inventory_mode === "AUTOMATIC";
    const inventory = isFilled ? pick(inventoryOf(body), ...Object.keys(inventoryOf(declared))) : body.inventory;
    return { ...body, inventory, overrides: viewOverrides(body, declared) };
  },

  async explain(found, change, zabbix) {
    await shared.explain(found, change, zabbix);
    const isStray = (it: Difference): boolean => (found.drift.includes(it) ? it.before : it.after) === undefined;
    for (const it of [...found.drift, ...found.edits]) {
      if (it.path[0]!.field === "overrides" && it.path.length === 2 && isStray(it))
        it.consequence = "up gives it its template's status";
    }
  },
};
