// The random edits of a program. Each returns what it did in words, or throws `NoChoice`.
import type { Json } from "../harness/relay.ts";
import { NoChoice, type Dice } from "./dice.ts";
import { parts } from "./parts.ts";
import { nameOf, Program, wordsIn, type Entry, type Setting } from "./program.ts";

const labelOf = ({ part, value, resource, parent }: Entry): string =>
  [part, nameOf(value), parent && `in ${nameOf(resource.args)}`].filter(Boolean).join(" ");

const repeated = <Option>(weights: [Option, number][]): Option[] =>
  weights.flatMap(([option, weight]) => Array<Option>(weight).fill(option));

/** Edits one stack's program, and keeps it about as large as it began. */
export class Editor {
  readonly program: Program;
  readonly #dice: Dice;
  readonly #resourceParts: string[];
  readonly #atFirst: Map<string, Entry[]>;

  constructor(setting: Setting, resources: Record<string, number>) {
    this.program = new Program(setting);
    this.#dice = setting.dice;
    for (const part of repeated(Object.entries(resources))) this.program.create(part);
    this.#resourceParts = Object.keys(resources);
    this.#atFirst = Map.groupBy(this.program.entries(), ({ part }) => part);
  }

  edit(count: number): string[] {
    return Array.from({ length: count }, () => this.#editOnce(count === 1));
  }

  #editOnce(isAlone: boolean): string {
    const verbs = repeated<(part: string) => string>([
      [
        (part) =>
          part === "link" && isAlone ? this.#swapForTwin(this.#dice.pick(this.#all(part))) : this.#change(part),
        9,
      ],
      [(part) => this.#add(part), 2],
      [(part) => (this.#isScarce(part) ? this.#add(part) : this.#remove(part)), 5],
      [(part) => this.#rename(part), 4],
    ]);
    const weighted = repeated([...this.#atFirst.keys()].map((part) => [part, parts[part]!.weight ?? 1]));
    for (;;) {
      const [resources, source] = [structuredClone(this.program.resources), this.program.source];
      try {
        const done = this.#dice.pick(verbs)(this.#dice.pick(weighted));
        this.program.tidy();
        if (this.program.source !== source) return done;
      } catch (error) {
        if (!(error instanceof NoChoice)) throw error;
      }
      this.program.resources = resources;
    }
  }

  #all(part: string): Entry[] {
    return this.program.entries().filter((entry) => entry.part === part);
  }

  #isScarce(part: string): boolean {
    return this.#all(part).length < this.#atFirst.get(part)!.length;
  }

  /** Adds what removals have left the program without. */
  replenish(): string[] {
    const isGone = (part: string): boolean => this.#all(part).length === 0;
    return [...this.#atFirst.keys()].flatMap((part) => {
      try {
        return isGone(part) ? [this.#add(part)] : [];
      } catch (error) {
        if (error instanceof NoChoice) return [];
        throw error;
      }
    });
  }

  #add(part: string): string {
    if (parts[part]!.isSingle && this.#all(part).length > 0) throw new NoChoice();
    if (this.#resourceParts.includes(part)) return `add ${part} ${nameOf(this.program.create(part).args)}`;
    const { value: parent, resource } = this.#dice.pick(
      this.program.entries().filter((it) => part in (parts[it.part]!.holds ?? {})),
    );
    return `add ${labelOf({ part, value: this.program.add(part, resource, parent), resource, parent })}`;
  }

  #remove(part: string): string {
    const entry = this.#dice.pick(this.#all(part));
    const { list, least = 0 } = parts[part]!;
    if (!list) this.program.resources = this.program.resources.filter((it) => it !== entry.resource);
    else if (entry.parent[list].length <= least) throw new NoChoice();
    else entry.parent[list].splice(entry.parent[list].indexOf(entry.value), 1);
    if (part !== "link") return `remove ${labelOf(entry)}`;
    entry.parent.clearUnlinked = this.#dice.chance(0.5);
    return `remove ${labelOf(entry)}, with clearUnlinked ${entry.parent.clearUnlinked}`;
  }

  #change(part: string): string {
    const entry = this.#dice.pick(this.#all(part));
    const { value, resource, parent = {} } = entry;
    const [field, values] = this.#dice.pick(
      Object.entries(parts[part]!.fields?.(this.program.siteOf(resource, parent), value) ?? {}),
    );
    const isOptional = !(field in parts[part]!.make(this.program.siteOf(resource, parent)));
    const old = JSON.stringify(value[field]);
    value[field] = this.#dice.pick(
      [...values, ...(isOptional ? [undefined] : [])].filter((it) => JSON.stringify(it) !== old),
    );
    if (value[field] === undefined) delete value[field];
    return `change ${labelOf(entry)}: ${field} ${old} => ${JSON.stringify(value[field])}`;
  }

  #rename(part: string): string {
    const entry = this.#dice.pick(this.#all(part).filter(({ value }) => typeof value !== "string"));
    const [label, name] = [labelOf(entry), nameOf(entry.value)];
    const from = this.#dice.pick(wordsIn(name));
    const to = this.program.setting.word(from.replace(/\d+$/, ""));
    const keepsObject = entry.value.key !== undefined && this.#dice.chance(0.5);
    for (const { value } of this.program.entries().filter((it) => it.value.key === name))
      value.renamedFrom = keepsObject ? name : undefined;
    this.program.respell(from, to);
    return `rename ${label} to ${to}${keepsObject ? ", with renamedFrom" : ""}`;
  }

  /** A new template with the same keys takes over the items of the one that it replaces, which must not change meanwhile. */
  #swapForTwin(entry: Entry): string {
    const { resources, setting } = this.program;
    const original = this.#dice.pick(
      resources.filter(({ part, args }) => part === "module" && args.name === entry.value),
    );
    const args: Json = { ...structuredClone(original.args), name: setting.word("module"), visibleName: undefined };
    resources.push({ part: "module", pulumiName: setting.word("resource"), args });
    entry.parent.templates[entry.parent.templates.indexOf(entry.value)] = args.name;
    entry.parent.clearUnlinked = false;
    return `swap ${labelOf(entry)} for its twin ${args.name}`;
  }
}
