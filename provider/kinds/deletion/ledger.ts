import { textOf } from "../../../sdk/core/tree";
import type { Affected, Effect } from "../../kind/effect";
import type { Zabbix } from "../../kind/kind";
import { referencesTo, type Referrer } from "./references";
import { actions, dashboards, maintenances, maps } from "./referrers";

/** An effect, before it is known what it falls on. */
export type Cost = Pick<Effect, "type" | "action" | "remedy">;

/** Collects the effects of several deletions that are made together. A cause is the place of one in their list. */
export class Ledger {
  readonly #entries: Map<string, { cost: Cost; objects: Map<string, Affected> }>[];

  constructor(causes: number) {
    this.#entries = Array.from({ length: causes }, () => new Map());
  }

  add(cause: number, cost: Cost, object: Affected): void {
    const entries = this.#entries[cause]!;
    const key = `${cost.type} ${cost.action}`;
    if (!entries.has(key)) entries.set(key, { cost, objects: new Map() });
    entries.get(key)!.objects.set(JSON.stringify([object.noun, object.host, object.name]), object);
  }

  /** One list for each cause, in an order that does not depend on the server's. */
  effects(): Effect[][] {
    const sorted = <Entry>(map: Map<string, Entry>): Entry[] => [...map.keys()].sort().map((key) => map.get(key)!);
    return this.#entries.map((entries) =>
      sorted(entries).map(({ cost, objects }) => ({ ...cost, path: [], objects: sorted(objects) })),
    );
  }
}

/** The cause of each deleted object, by its key such as `host/42`. */
export type Causes = ReadonlyMap<string, number>;

/** A kind of object that loses a part when one of `objects` is deleted. */
export interface Mention {
  referrer: Referrer;
  objects: string[];
  cost: Cost;
}

const shown = ["host", "group", "item", "map"];

const mentions: Mention[] = [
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
    cost: { type: "OTHERS_CHANGED", action: "deletes what a widget names on" },
  },
  {
    referrer: maintenances,
    objects: ["host", "group"],
    cost: { type: "OTHERS_CHANGED", action: "takes a host or a group out of" },
  },
];

/** Notes the actions, maps, dashboards and maintenances that name a deleted object, and are not deleted themselves. */
export async function noteMentions(ledger: Ledger, causes: Causes, zabbix: Zabbix, among = mentions): Promise<void> {
  const objects = new Set([...causes.keys()].map((key) => key.split("/")[0]));
  const relevant = among.filter((mention) => mention.objects.some((object) => objects.has(object)));
  await Promise.all(
    relevant.map(async ({ referrer, cost }) => {
      for (const { row, targets } of await referencesTo(causes, referrer, zabbix)) {
        if (causes.has(`${referrer.object}/${textOf(row[referrer.id])}`)) continue;
        for (const key of targets) ledger.add(causes.get(key)!, cost, { noun: referrer.noun, name: textOf(row.name) });
      }
    }),
  );
}
