import type { Affected, Effect } from "../../kind/effect";
import type { Managed, Zabbix } from "../../kind/kind";
import { keyOf } from "./entities";

/** An effect, before it is known what it falls on. */
export type Cost = Omit<Effect, "path" | "objects">;

/** The cause of each deleted object, by its key such as `host/42`. A cause is a place in a list of deletions. */
export type Causes = ReadonlyMap<string, number>;

/** Collects the effects of several deletions that are made together. */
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
    return this.#entries.map((entries) =>
      sorted(entries).map(({ cost, objects }) => ({ ...cost, path: [], objects: sorted(objects) })),
    );
  }
}

const sorted = <Entry>(map: Map<string, Entry>): Entry[] => [...map.keys()].sort().map((key) => map.get(key)!);

/** The objects that are deleted together, and where to note what that costs. */
export interface Batch {
  causes: Causes;
  ledger: Ledger;
  zabbix: Zabbix;
}

/** The ids of the deleted objects of one sort. */
export const idsIn = ({ causes }: Batch, object: string): string[] =>
  [...causes.keys()].filter((key) => key.startsWith(`${object}/`)).map((key) => key.slice(object.length + 1));

type Note = (batch: Batch, objects: Managed[]) => Promise<void>;

/** A kind's `deletionEffects`: all that `notes` find. `object` is what the keys of its objects start with. */
export function deletionOf(object: string, ...notes: Note[]) {
  return async (objects: Managed[], zabbix: Zabbix): Promise<Effect[][]> => {
    const causes = new Map(objects.map(({ live }, cause) => [keyOf({ object, id: live.id }), cause]));
    const ledger = new Ledger(objects.length);
    await Promise.all(notes.map((note) => note({ causes, ledger, zabbix }, objects)));
    return ledger.effects();
  };
}
