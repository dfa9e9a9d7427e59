import { template } from "../../../sdk/model/monitoring/template";
import { refuseIfAny } from "../../../sdk/core/refusal";
import { quote } from "../../../sdk/core/text";
import { textOf, type Tree } from "../../../sdk/core/tree";
import { valuesOf } from "./owner/owner";
import type { Kind } from "../../kind/kind";
import { ownerKind } from "./owner/ownerKind";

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

  async idWithUuid({ body }, { directory }) {
    if (!firstListings.has(directory)) firstListings.set(directory, directory.all(template.kind));
    const found = (await firstListings.get(directory)!).find(({ uuid }) => body.uuid && uuid === body.uuid);
    return found && textOf(found.templateid);
  },

  /** Deleting a template deletes its items, and their history, from all that links it. */
  async remove(objects, zabbix) {
    const { api } = zabbix;
    const ids = objects.map(({ live }) => live.id);
    const selections = { selectHosts: ["hostid", "host"], selectTemplates: ["templateid", "host"] };
    for (const row of await api.get("template", { templateids: ids, output: ["templateid"], ...selections })) {
      const names = [...valuesOf(row.hosts, "host"), ...valuesOf(row.templates, "host")];
      const isForced = objects.find(({ live }) => live.id === row.templateid)?.spec.options?.forceDelete;
      const linkers =
        names.slice(0, 5).map(quote).join(", ") + (names.length > 5 ? ` and ${names.length - 5} more` : "");
      const remedy =
        "Unlink it there; or set forceDelete and run `up` first, so that they keep its items as their own.";
      refuseIfAny(names.length > 0 && !isForced ? [`it is still linked by ${linkers}. ${remedy}`] : []);
      const [hostids, templateids] = [valuesOf(row.hosts, "hostid"), valuesOf(row.templates, "templateid")];
      if (hostids.length > 0) await api.call("host.massremove", { hostids, templateids: [row.templateid] });
      if (templateids.length > 0)
        await api.call("template.massremove", { templateids, templateids_link: [row.templateid] });
    }
    await shared.remove(objects, zabbix);
  },
};
