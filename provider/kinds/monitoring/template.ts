import { template } from "../../../sdk/model/monitoring/template";
import { textOf, type Tree } from "../../../sdk/core/tree";
import type { Kind } from "../../kind/kind";
import { ownerKind } from "./owner/ownerKind";
import { unlinkEverywhere, templateDeletion } from "../deletion/owners";

const table = {
  object: "template",
  auditType: 30,
  id: "templateid",
  name: "host",
  params: { output: ["templateid", "host", "uuid"] },
};
const shared = ownerKind({ declaration: template, table });

/** Every write outdates the directory's listing. The run's own templates have UUIDs of their own, so the first one will do. */
const firstListings = new WeakMap<object, Promise<Tree[]>>();

export const kind: Kind = {
  ...shared,
  deletionEffects: templateDeletion,

  async idWithUuid({ body }, { directory }) {
    if (!firstListings.has(directory)) firstListings.set(directory, directory.all(template.kind));
    const found = (await firstListings.get(directory)!).find(({ uuid }) => body.uuid && uuid === body.uuid);
    return found && textOf(found.templateid);
  },

  /** Deleting a template deletes its items, and their history, from all that links it. */
  async remove(objects, zabbix) {
    await unlinkEverywhere(
      zabbix.api,
      objects.map(({ live }) => live.id),
    );
    await shared.remove(objects, zabbix);
  },
};
