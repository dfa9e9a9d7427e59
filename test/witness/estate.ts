import type { Zabbix } from "../harness/zabbix.ts";
import { Dice } from "./dice.ts";
import type { Collector } from "./discovery.ts";
import { habits, meddling, type Habit, type Visit } from "./habits.ts";
import { Places, shown } from "./places.ts";
import { takeSnapshot, type Row, type Schema, type Snapshot } from "./snapshot.ts";

/** A server that people live in. */
export class Estate {
  /** The server as it was last read. */
  now!: Snapshot;
  readonly #zabbix: Zabbix;
  readonly #schema: Schema;
  readonly #collector: Collector;
  readonly #seed: number;
  readonly #visited = new Set<string>();
  #made = 0;

  constructor(zabbix: Zabbix, schema: Schema, collector: Collector, seed: number) {
    this.#zabbix = zabbix;
    this.#schema = schema;
    this.#collector = collector;
    this.#seed = seed;
  }

  async look(): Promise<Snapshot> {
    return (this.now = await takeSnapshot(this.#zabbix, this.#schema));
  }

  /** Lets discovery follow the prototypes, since some losses come only then. */
  async discover(): Promise<Snapshot> {
    await this.#collector.discover(await this.look());
    return this.look();
  }

  /** Gives the habits their chance at all that is new, and then at what they have made. */
  async liveIn(step: number): Promise<void> {
    for (;;) {
      const due: [Habit, Row, Dice][] = [];
      for (const [name, habit] of Object.entries(habits)) {
        const turnOf = (row: Row): string => `${name} ${habit.again?.(row, step)}`;
        const keyOf = (row: Row): string => `${turnOf(row)} ${this.now.idOf(habit.table, row)}`;
        for (const [label, row] of this.#candidates(habit, (it) => !this.#visited.has(keyOf(it)))) {
          this.#visited.add(keyOf(row));
          // Ids depend on the order of parallel writes, so the choice goes by the object's name.
          const dice = new Dice(`${this.#seed} ${turnOf(row)} ${label}`);
          if (dice.chance(habit.chance)) due.push([habit, row, dice]);
        }
      }
      if (due.length === 0) return;
      await this.#act(due);
    }
  }

  /** Changes one of the stack's objects behind its back, and says what it did. */
  async meddle(dice: Dice): Promise<string[]> {
    const [name, habit] = dice.pick(Object.entries(meddling));
    const candidates = this.#candidates(habit, () => true);
    if (candidates.length === 0) return [];
    const [label, row] = dice.pick(candidates);
    await this.#act([[habit, row, dice]]);
    return [`on the server, ${name}: ${label}`];
  }

  #candidates({ table, fits }: Habit, isOpen: (row: Row) => boolean): [label: string, row: Row][] {
    const at = this.now;
    const places = new Places(at, at);
    const labelOf = (row: Row): string =>
      places
        .of(table, at.idOf(table, row))
        .filter(({ via }) => !via)
        .map(shown)
        .sort()
        .join();
    return at
      .rows(table)
      .filter((row) => isOpen(row) && fits(row, at))
      .map((row): [string, Row] => [labelOf(row), row])
      .sort(([a], [b]) => a.localeCompare(b));
  }

  async #act(due: [Habit, Row, Dice][]): Promise<void> {
    const together: Pick<Visit, "statements" | "toRaise"> = { statements: [], toRaise: [] };
    for (const [habit, row, dice] of due) {
      await habit.act(row, { ...together, at: this.now, dice, zabbix: this.#zabbix, name: `their-${++this.#made}` });
    }
    // A command line holds only so much.
    while (together.statements.length > 0) await this.#zabbix.sql(together.statements.splice(0, 400).join(";"));
    if (together.toRaise.length > 0) await this.#collector.raise(together.toRaise, await this.look());
    await (due.some(([{ reshapes }]) => reshapes) ? this.discover() : this.look());
  }
}
