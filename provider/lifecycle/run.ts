import type { Spec } from "../../sdk/core/spec";
import { Client } from "../api/client";
import { WriteQueue } from "../api/merge";
import type { Settings } from "../api/settings";
import { kindOf } from "../kinds";
import { Directory } from "../kind/directory";
import type { Review } from "../kind/effect";
import type { Change, Managed, Kind, Zabbix } from "../kind/kind";
import { AuditLog } from "./audit";
import { Holders, type StateResource } from "./holders";
import { Reader } from "./reader";

function entryOf<Key, Entry>(map: Map<Key, Entry>, key: Key, make: () => Entry): Entry {
  if (!map.has(key)) map.set(key, make());
  return map.get(key)!;
}

/** What one Pulumi command knows about one server. */
export class Run implements Zabbix {
  readonly directory: Directory<Kind>;
  readonly audit: AuditLog;
  readonly holders: Holders;
  readonly #queue = new WriteQueue();
  readonly #readers = new Map<Kind, Reader>();
  readonly #writers = new Map<unknown, (jobs: never[]) => Promise<void>>();
  readonly #declared = new Map<string, Map<string, Spec | undefined>>();
  readonly #renamed = new Map<string, Map<string, string>>();
  /** `kind/name` of the objects that exist once some declared object does. */
  readonly provided = new Set<string>();

  private constructor(
    readonly api: Client,
    readonly settings: Settings,
    readonly warn: Zabbix["warn"],
    readState: () => Promise<StateResource[]>,
  ) {
    this.directory = new Directory(api, kindOf);
    this.audit = new AuditLog(api, warn);
    this.holders = new Holders(api, readState, warn);
  }

  /** Outside a stack, warnings go to the standard error and there is no state. */
  static async start(
    settings: Settings,
    warn: Zabbix["warn"] = async (text) => console.warn(text),
    readState = async (): Promise<StateResource[]> => [],
  ): Promise<Run> {
    return new Run(await Client.connect(settings), settings, warn, readState);
  }

  declared(kind: string): Map<string, Spec | undefined> {
    return entryOf(this.#declared, kind, () => new Map());
  }

  renamed(kind: string): Map<string, string> {
    return entryOf(this.#renamed, kind, () => new Map());
  }

  reader(kind: Kind): Reader {
    return entryOf(this.#readers, kind, () => new Reader(kind, this));
  }

  hold(kind: Kind, id: string, name: string): void {
    this.holders.hold(kind, id, name);
  }

  /** Whether a resource that this run has met holds the object, or declares its name. */
  isHeld(kind: Kind, id: string, name: string): boolean {
    return this.holders.isHeldInRun(kind, id) || this.declared(kind.declaration.kind).has(name);
  }

  isInStack(kind: string, id: string): Promise<boolean> {
    return this.holders.isInStack(kindOf(kind), id);
  }

  write(kind: Kind, change: Change): Promise<void> {
    const writer = this.#writer(kind, "write", (changes: Change[]) => kind.write(changes, this));
    return this.#queue.write(writer, change, JSON.stringify(change.spec).length);
  }

  /** Deletes an object, unless `review` refuses what that costs. The costs are found just before, in the queue. */
  remove(kind: Kind, managed: Managed, review: Review): Promise<void> {
    const writer = this.#writer(kind, "remove", async (jobs: { managed: Managed; review: Review }[]) => {
      const objects = jobs.map((job) => job.managed);
      const effects = await kind.deletionEffects?.(objects, this);
      for (const [index, job] of jobs.entries()) await job.review(effects?.[index] ?? []);
      await kind.remove!(objects, this);
    });
    return this.#queue.write(writer, { managed, review });
  }

  #writer<Job>(kind: Kind, verb: string, write: (jobs: Job[]) => Promise<void>): (jobs: Job[]) => Promise<void> {
    const name = kind.declaration.kind;
    const writer = (jobs: Job[]): Promise<void> => write(jobs).finally(() => this.directory.forget(name));
    return entryOf(this.#writers, `${verb} ${name}`, () => writer) as typeof writer;
  }
}
