import type { Json } from "../harness/relay.ts";
import { NoChoice, type Dice } from "./dice.ts";
import { isNumeric, parts } from "./parts.ts";

export interface Resource {
  part: string;
  pulumiName: string;
  args: Json;
}

/** What all of one run's programs share. */
export interface Setting {
  version: string;
  dice: Dice;
  /** A listener of the run's own, for every URL and interface. */
  url: string;
  /** A new word, which no name has had. */
  word(stem: string): string;
}

/** What a part may look at and do, where it is made or edited. */
export interface Site extends Setting {
  port: string;
  resource: Resource;
  /** The arguments or the entry that holds it. */
  parent: Json;
  /** The resource's items, with those that it inherits. */
  items: Json[];
  /** The names of the program's resources of one part. */
  names(part: string): string[];
  /** One of those names that the parent's `list` does not mention yet. */
  another(part: string, list: string): string;
  /** Adds a resource to the program, and gives its name. */
  create(part: string): string;
}

/** A resource or an entry of a program. */
export interface Entry {
  part: string;
  value: Json;
  resource: Resource;
  /** Absent for a resource. */
  parent?: Json;
}

export const wordsIn = (text: string): string[] => text.match(/[a-zA-Z]+\d{4}/g) ?? [];

/** Only what a program declares has a name that is just a word and its number. */
export const isDeclared = (name: string): boolean => /^[a-z]+\d{4}$/.test(name);

export const nameOf = (value: Json): string =>
  typeof value === "string" ? value : (value.key ?? value.username ?? value.macro ?? value.tag ?? value.name ?? "");

/** The fields that are dropped with what they refer to. Any other takes its entry along. */
const optionalReferences = ["valuemap", "mediaType", "hostGroup", "role"];
const requiredLists = ["graphItems", "widgets", "groups"];

/** One stack's program, as plain data. */
export class Program {
  resources: Resource[] = [];
  readonly setting: Setting;
  /** Which part each entry is. A copy of the program keeps it under this key, and the source leaves it out. */
  static readonly mark = "$part";

  constructor(setting: Setting) {
    this.setting = setting;
  }

  get source(): string {
    const unmarked = (field: string, value: unknown): unknown => (field === Program.mark ? undefined : value);
    const statement = ({ part, pulumiName, args }: Resource): string =>
      `new zabbix.${parts[part]!.kind}("${pulumiName}", ${JSON.stringify(args, unmarked)});\n`;
    return this.resources.map(statement).join("");
  }

  entries(): Entry[] {
    const within = (entry: Entry): Entry[] => {
      const inner = Object.keys(parts[entry.part]!.holds ?? {}).flatMap((part) => {
        const isOfPart = (value: Json): boolean =>
          typeof value === "string" ? wordsIn(value).length > 0 : value[Program.mark] === part;
        const values: Json[] = entry.value[parts[part]!.list!]?.filter(isOfPart) ?? [];
        return values.flatMap((value) => within({ part, value, resource: entry.resource, parent: entry.value }));
      });
      return [entry, ...inner];
    };
    return this.resources.flatMap((resource) => within({ part: resource.part, value: resource.args, resource }));
  }

  siteOf(resource: Resource, parent: Json): Site {
    const names = (part: string): string[] =>
      this.resources.filter((it) => it.part === part).map(({ args }) => nameOf(args));
    return {
      ...this.setting,
      port: new URL(this.setting.url).port,
      resource,
      parent,
      items: this.#withTemplates(resource).flatMap(({ args }) => args.items ?? []),
      names,
      another: (part, list) =>
        this.setting.dice.pick(names(part).filter((name) => !JSON.stringify(parent[list] ?? []).includes(name))),
      create: (part) => nameOf(this.create(part).args),
    };
  }

  create(part: string): Resource {
    const resource: Resource = { part, pulumiName: this.setting.word("resource"), args: {} };
    resource.args = parts[part]!.make(this.siteOf(resource, {}));
    this.#fill(part, resource, resource.args);
    this.resources.push(resource);
    return resource;
  }

  add(part: string, resource: Resource, parent: Json): Json {
    const { list, make } = parts[part]!;
    const value = make(this.siteOf(resource, parent));
    if (typeof value !== "string") value[Program.mark] = part;
    this.#fill(part, resource, value);
    (parent[list!] ??= []).push(value);
    return value;
  }

  /** Gives a word's new spelling to all that has it or refers to it. */
  respell(from: string, to: string): void {
    const respelt = (field: string, value: unknown): unknown =>
      typeof value === "string" && field !== "renamedFrom" ? value.replaceAll(from, to) : value;
    this.resources = JSON.parse(JSON.stringify(this.resources), respelt);
  }

  /** Takes out what an edit has left without its object, as the program's author would. */
  tidy(): void {
    for (let before = ""; before !== this.source;) {
      before = this.source;
      const entries = this.entries();
      for (const { value } of entries) dropUnfitFields(value);
      for (const resource of this.resources) {
        const owners = this.#withTemplates(resource);
        const visible = entries.filter(
          (it) => typeof it.value !== "string" && (!it.parent || owners.includes(it.resource)),
        );
        const known = new Set(visible.flatMap(({ value }) => wordsIn(nameOf(value))));
        const undrawable = visible
          .filter(({ value }) => !isNumeric(value))
          .flatMap(({ value }) => wordsIn(nameOf(value)));
        keepKnown(resource.args, known, known.difference(new Set(undrawable)));
        if (resource.part === "user") resource.args.role ??= "User role";
        if (resource.part === "dashboard" && resource.args.widgets.length === 0)
          resource.args.widgets = [{ type: "PROBLEMS" }];
      }
    }
  }

  #fill(part: string, resource: Resource, value: Json): void {
    for (const [inner, count] of Object.entries(parts[part]!.holds ?? {})) {
      for (let made = 0; made < count; made++) {
        try {
          this.add(inner, resource, value);
        } catch (error) {
          if (!(error instanceof NoChoice)) throw error;
        }
      }
    }
  }

  #withTemplates(resource: Resource): Resource[] {
    const linked = this.resources.filter(({ args }) => resource.args.templates?.includes(args.name));
    return [resource, ...linked.flatMap((template) => this.#withTemplates(template))];
  }
}

/** An item that changes its type, or the type of its values, loses the fields that went with the old one. */
function dropUnfitFields(item: Json): void {
  if (!item.key) return;
  if (item.type !== "TRAP") delete item.allowedHosts;
  if (item.type !== "ZABBIX_PASSIVE") delete item.delay;
  if (!isNumeric(item)) for (const field of ["units", "trends", "valuemap"]) delete item[field];
}

/** Removes from an entry what names an unknown word, and says whether the entry itself can stay. */
function keepKnown(entry: Json, known: Set<string>, drawable: Set<string>): boolean {
  if (typeof entry !== "object") return wordsIn(String(entry)).every((word) => known.has(word));
  let canStay = true;
  for (const [field, value] of Object.entries(entry)) {
    if (Array.isArray(value)) {
      entry[field] = value.filter((it) => keepKnown(it, field === "graphItems" ? drawable : known, drawable));
      if (entry[field].length === 0 && requiredLists.includes(field)) canStay = false;
    } else if (field !== "renamedFrom" && !keepKnown(value, known, drawable)) {
      if (optionalReferences.includes(field)) delete entry[field];
      else canStay = false;
    }
  }
  return canStay;
}
