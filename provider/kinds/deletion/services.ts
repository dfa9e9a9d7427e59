import { entries, textOf } from "../../../sdk/core/tree";
import type { Managed } from "../../kind/kind";
import { inChunks } from "./chunks";
import { deletionOf, idsIn, type Batch, type Cost } from "./ledger";
import { noteMentions, noting } from "./mentions";
import { roles } from "./referrers";

const costs = {
  history: { type: "HISTORY_DELETED", action: "deletes the status history, which SLA reports use, of" },
  problems: { type: "PROBLEMS_DROPPED", action: "drops the open problems of" },
  link: { type: "OTHERS_CHANGED", action: "takes a parent or a child from" },
  role: { type: "OTHERS_CHANGED", action: "takes a service out of" },
} satisfies Record<string, Cost>;

/** A timeline has every change of a service's status. */
const servicesPerCall = 20;
const allTime = { period_from: 0, period_to: 2 ** 31 - 1 };
const serviceEvents = { source: 4, object: 6 };

async function noteServices(batch: Batch, objects: Managed[]): Promise<void> {
  const { causes, ledger, zabbix } = batch;
  const { api } = zabbix;
  const ids = idsIn(batch, "service");
  const fields = ["serviceid", "name"];
  const params = { output: fields, selectParents: fields, selectChildren: fields, selectStatusTimeline: [allTime] };
  const [rows, problems] = await Promise.all([
    inChunks(ids, servicesPerCall, (serviceids) => api.get("service", { ...params, serviceids })),
    api.get("problem", { ...serviceEvents, objectids: ids, output: ["objectid"] }),
  ]);
  for (const row of rows) {
    const cause = causes.get(`service/${textOf(row.serviceid)}`)!;
    const self = { noun: "service", name: textOf(row.name) };
    if (entries(entries(row.status_timeline)[0]?.alarms).length > 0) ledger.add(cause, costs.history, self);
    if (problems.some(({ objectid }) => objectid === row.serviceid)) ledger.add(cause, costs.problems, self);

    // The links to the parents that it declares are its own.
    const declared = [objects[cause]!.spec.body.parents].flat();
    const parents = entries(row.parents).filter(({ name }) => !declared.includes(name));
    for (const { serviceid, name } of [...parents, ...entries(row.children)]) {
      if (causes.has(`service/${textOf(serviceid)}`)) continue;
      ledger.add(cause, costs.link, { noun: "service", name: textOf(name) });
    }
  }
}

export const serviceDeletion = deletionOf(
  "service",
  noteMentions,
  noteServices,
  noting({ referrer: roles, cost: costs.role }),
);
