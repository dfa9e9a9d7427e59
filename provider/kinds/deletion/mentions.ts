import { textOf, type Tree } from "../../../sdk/core/tree";
import type { Affected } from "../../kind/effect";
import { idsIn, type Batch, type Cost } from "./ledger";
import { referencesTo, type Referrer } from "./references";
import { actions, dashboards, maintenances, maps } from "./referrers";

/** A kind of object that loses a part when something that it names is deleted. */
export interface Mention {
  referrer: Referrer;
  cost: Cost;
  /** By default the referrer's noun and the row's `name`. */
  describe?(row: Tree): Affected;
}

/** Notes the objects that name a deleted one, and are not deleted themselves. */
export const noting =
  ({ referrer, cost, describe }: Mention) =>
  async ({ causes, ledger, zabbix }: Batch): Promise<void> => {
    for (const { row, targets } of await referencesTo(causes, referrer, zabbix)) {
      if (causes.has(`${referrer.object}/${textOf(row[referrer.id])}`)) continue;
      const object = describe?.(row) ?? { noun: referrer.noun, name: textOf(row.name) };
      for (const key of targets) ledger.add(causes.get(key)!, cost, object);
    }
  };

export const widgetCost: Cost = { type: "OTHERS_CHANGED", action: "deletes what a widget names on" };

const shown = ["host", "group", "item", "map"];

/** `objects` are those that it can name. */
const mentions: (Mention & { objects: string[] })[] = [
  {
    referrer: actions,
    objects: ["host", "template", "group", "trigger", "service"],
    cost: {
      type: "ACTION_CHANGED",
      action: "deletes what a condition or an operation names in",
      remedy: "Take it out of the action first.",
    },
  },
  {
    referrer: maps,
    objects: [...shown, "trigger", "image"],
    cost: { type: "OTHERS_CHANGED", action: "deletes what is shown on" },
  },
  {
    referrer: dashboards,
    objects: [...shown, "itemprototype", "graph", "graphprototype", "service", "sla", "user", "action", "mediatype"],
    cost: widgetCost,
  },
  {
    referrer: maintenances,
    objects: ["host", "group"],
    cost: { type: "OTHERS_CHANGED", action: "takes a host or a group out of" },
  },
];

/** Notes the actions, maps, dashboards and maintenances that name a deleted object. */
export async function noteMentions(batch: Batch): Promise<void> {
  const relevant = mentions.filter(({ objects }) => objects.some((object) => idsIn(batch, object).length > 0));
  const onThisServer = (mention: Mention): Mention =>
    mention.referrer === actions
      ? { ...mention, cost: { ...mention.cost, isImpossible: batch.zabbix.api.protectsActions } }
      : mention;
  await Promise.all(relevant.map((mention) => noting(onThisServer(mention))(batch)));
}
