import { inParts, mergedRead } from "../api/merge";
import type { Kind, Live, Zabbix } from "../kind/kind";

/** Reads the objects of one kind in few calls. */
export class Reader {
  readonly #ahead = new Map<string, Promise<Live[]>>();
  /** The names for which what was read ahead no longer holds. */
  readonly #written = new Set<string>();
  readonly #byName: (name: string) => Promise<Live[]>;
  readonly #byId: (id: string) => Promise<Live[]>;

  constructor(
    readonly kind: Kind,
    readonly zabbix: Zabbix,
  ) {
    this.#byName = mergedRead((names) => kind.read({ names }, zabbix));
    this.#byId = mergedRead((ids) => kind.read({ ids }, zabbix));
  }

  /** The engine compares one resource at a time, so those that it will ask about are read before it asks. */
  readAhead(wanted: string[]): void {
    const names = wanted.filter((name) => !this.#ahead.has(name) && !this.#written.has(name));
    if (names.length === 0) return;
    const reading = inParts(names, (part) => this.kind.read({ names: part }, this.zabbix));
    // A failure is reported to whoever asks for one of the names.
    reading.catch(() => {});
    for (const name of names) this.#ahead.set(name, reading);
  }

  /** The objects with this name; Zabbix lets a few kinds have several. What is about to be written is read `fresh`. */
  async named(name: string, fresh: boolean): Promise<Live[]> {
    if (fresh) this.#written.add(name);
    const found = await (this.#written.has(name) ? this.#byName(name) : this.#readOnce(name));
    return found.filter((live) => live.name === name);
  }

  async withId(id: string): Promise<Live | undefined> {
    return (await this.#byId(id)).find((live) => live.id === id);
  }

  #readOnce(name: string): Promise<Live[]> {
    if (!this.#ahead.has(name)) this.#ahead.set(name, this.#byName(name));
    return this.#ahead.get(name)!;
  }
}
