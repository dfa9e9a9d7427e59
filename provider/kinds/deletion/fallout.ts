import { entries, textOf } from "../../../sdk/core/tree";
import type { Client } from "../../api/client";
import { discoveredFrom, inheritedFrom } from "./copies";
import { fieldsOf, keyOf, readEntities, type Entity, type EntityObject, type Extra } from "./entities";
import { readSteps, webItemsOf } from "./webItems";

export interface Target {
  object: EntityObject | "httpstep";
  id: string;
}

/** An entity that a deletion reaches. */
export interface Reached extends Entity {
  /** The place, in the list that was asked about, of the first group of targets that reaches it. */
  cause: number;
}

const prototypeFlag = "2";
const idsOf = (list: { id: string }[]): string[] => list.map(({ id }) => id);

/** Everything that Zabbix deletes along with some targets. It follows the API's delete methods. */
export class Fallout {
  /** By `keyOf`, the targets included. */
  readonly deleted = new Map<string, Reached>();
  /** The graphs that lose some of their items and stay. */
  readonly trimmed: Reached[] = [];
  /** The keys of the discovered entities whose prototypes are deleted. */
  readonly withTheirPrototypes = new Set<string>();
  /** The cause of each target, by `keyOf`. */
  readonly targets = new Map<string, number>();
  /** What is repointed before the deletion, and its inherited copies. */
  readonly #spared: Set<string>;
  /** What has been found deleted, and not been followed yet. */
  #pending: Reached[] = [];

  private constructor(
    readonly api: Client,
    rewritten: ReadonlySet<string>,
  ) {
    this.#spared = new Set(rewritten);
  }

  static async of(api: Client, groups: Target[][], rewritten: ReadonlySet<string>): Promise<Fallout> {
    const fallout = new Fallout(api, rewritten);
    await fallout.#addTargets(groups);
    while (fallout.#pending.length > 0) await fallout.#follow();
    await fallout.#addGraphs();
    return fallout;
  }

  causeOf(object: EntityObject, id: string | undefined): number | undefined {
    return this.deleted.get(`${object}/${id}`)?.cause;
  }

  /** Whether this host or template is itself deleted. */
  isGone(ownerId: string): boolean {
    return this.deleted.has(`host/${ownerId}`) || this.deleted.has(`template/${ownerId}`);
  }

  all(object: EntityObject): Reached[] {
    return [...this.deleted.values()].filter((it) => it.object === object);
  }

  async #addTargets(groups: Target[][]): Promise<void> {
    for (const [cause, group] of groups.entries()) for (const it of group) this.targets.set(keyOf(it), cause);
    for (const [object, targets] of Map.groupBy(groups.flat(), (it) => it.object)) {
      if (object === "httpstep") continue;
      const entities = await readEntities(this.api, object, "ids", idsOf(targets));
      await this.#addWithCopies(entities, (it) => this.targets.get(keyOf(it)));
    }
    const stepIds = idsOf(groups.flat().filter(({ object }) => object === "httpstep"));
    const items = new Map(await webItemsOf(this.api, await readSteps(this.api, stepIds)));
    await this.#addWithCopies([...items.keys()], (item) => this.targets.get(`httpstep/${items.get(item)}`));
  }

  /** Notes those of the entities that have a cause, and returns the ones that are new. */
  #add<Found extends Entity>(entities: Found[], causeOf: (entity: Found) => number | undefined): Reached[] {
    return entities.flatMap((entity) => {
      const cause = this.targets.get(keyOf(entity)) ?? causeOf(entity);
      if (cause === undefined || this.deleted.has(keyOf(entity))) return [];
      const reached = { ...entity, cause };
      this.deleted.set(keyOf(entity), reached);
      this.#pending.push(reached);
      return [reached];
    });
  }

  /** The copies come at once, so that the next step finds what uses an original and what uses its copies together. */
  async #addWithCopies(entities: Entity[], causeOf: (entity: Entity) => number | undefined): Promise<void> {
    const copies = await inheritedFrom(this.api, this.#add(entities, causeOf));
    this.#add(copies, ({ object, originalId }) => this.causeOf(object, originalId));
  }

  async #follow(): Promise<void> {
    // What is on a deleted host or template has been read with it, and only its host prototypes reach further.
    const open = this.#pending.filter(
      ({ object, host }) => ["host", "template", "hostprototype"].includes(object) || !this.isGone(host.id),
    );
    this.#pending = [];
    const of = (...objects: EntityObject[]): Reached[] => open.filter(({ object }) => objects.includes(object));
    await this.#addContents(of("host", "template"));
    await this.#addPrototypes(of("discoveryrule"), (entities, causeOf) => this.#addWithCopies(entities, causeOf));
    await this.#addWebItems(of("httptest"));
    for (const object of ["itemprototype", "triggerprototype", "graphprototype", "hostprototype"] as const) {
      const discovered = await discoveredFrom(this.api, of(object));
      for (const entity of discovered) this.withTheirPrototypes.add(keyOf(entity));
      this.#add(discovered, ({ originalId }) => this.causeOf(object, originalId));
    }
    await this.#addUsers(of("item", "itemprototype"));
  }

  /** A template is unlinked before it is deleted, so its entities have no copies by then. */
  async #addContents(owners: Reached[]): Promise<void> {
    const causes = new Map(owners.map(({ id, cause }) => [id, cause]));
    const add = async (object: EntityObject): Promise<Reached[]> =>
      this.#add(await readEntities(this.api, object, "hostids", causes.keys()), ({ hosts }) =>
        causes.get(hosts.find(({ id }) => causes.has(id))?.id ?? ""),
      );
    const [items, rules] = await Promise.all([add("item"), add("discoveryrule")]);
    if (items.length > 0) await add("trigger");
    await this.#addPrototypes(rules, async (entities, causeOf) => void this.#add(entities, causeOf));
  }

  async #addPrototypes(
    rules: Reached[],
    add: (entities: Entity[], causeOf: (entity: Entity) => number | undefined) => Promise<void>,
  ): Promise<void> {
    await Promise.all(
      (["itemprototype", "triggerprototype", "graphprototype", "hostprototype"] as const).map(async (object) => {
        const prototypes = await readEntities(this.api, object, "discoveryids", idsOf(rules));
        await add(prototypes, ({ ruleId }) => this.causeOf("discoveryrule", ruleId));
      }),
    );
  }

  async #addWebItems(scenarios: Reached[]): Promise<void> {
    const parts = scenarios.map(({ id, host, name }) => ({ id, hostId: host.id, scenario: name }));
    const items = new Map(await webItemsOf(this.api, parts));
    await this.#addWithCopies([...items.keys()], (item) => this.causeOf("httptest", items.get(item)));
  }

  #causeAmong(itemIds: string[]): number | undefined {
    return itemIds
      .map((id) => this.causeOf("item", id) ?? this.causeOf("itemprototype", id))
      .find((cause) => cause !== undefined);
  }

  /** Dependent items and rules go with their master, and a trigger goes with any one of its items. */
  async #addUsers(items: Reached[]): Promise<void> {
    const dependents = (["item", "itemprototype", "discoveryrule"] as const).map(async (object) => {
      const found = await readEntities(this.api, object, "master_itemid", idsOf(items));
      await this.#addWithCopies(this.#notSpared(found), ({ row }) => this.#causeAmong([textOf(row.master_itemid)]));
    });
    const triggers = (["trigger", "triggerprototype"] as const).map(async (object) => {
      const found = await readEntities(this.api, object, "itemids", idsOf(items), { selectFunctions: ["itemid"] });
      await this.#addWithCopies(this.#notSpared(found), ({ row }) =>
        this.#causeAmong(fieldsOf(row.functions, "itemid")),
      );
    });
    await Promise.all([...dependents, ...triggers]);
  }

  /** A graph goes with its last item, and a graph prototype with its last item prototype. */
  async #addGraphs(): Promise<void> {
    const items = [...this.all("item"), ...this.all("itemprototype")];
    const extra: Extra = { selectItems: ["itemid", "flags"] };
    const staying = items.filter(({ host }) => !this.isGone(host.id));
    const goneIds = items.map(({ host }) => host.id).filter((id) => this.isGone(id));
    const graphs = await Promise.all([
      readEntities(this.api, "graph", "hostids", goneIds, extra),
      readEntities(this.api, "graph", "itemids", idsOf(staying), extra),
      readEntities(this.api, "graphprototype", "itemids", idsOf(staying), extra),
    ]);
    for (const graph of this.#notSpared(graphs.flat())) {
      const cause = this.#causeAmong(fieldsOf(graph.row.items, "itemid"));
      if (cause === undefined || this.deleted.has(keyOf(graph))) continue;
      const isKept = entries(graph.row.items)
        .filter(({ flags }) => graph.object === "graph" || flags === prototypeFlag)
        .some(({ itemid }) => this.#causeAmong([textOf(itemid)]) === undefined);
      if (isKept) this.trimmed.push({ ...graph, cause });
      else this.deleted.set(keyOf(graph), { ...graph, cause });
    }
  }

  /** Zabbix repoints inherited copies with their original. What was discovered stays as it is until the next discovery. */
  #notSpared(entities: Entity[]): Entity[] {
    const byKey = new Map(entities.map((it) => [keyOf(it), it]));
    const isSpared = (key: string): boolean => {
      const entity = byKey.get(key);
      return this.#spared.has(key) || (!!entity?.parentId && isSpared(`${entity.object}/${entity.parentId}`));
    };
    for (const key of byKey.keys()) if (isSpared(key)) this.#spared.add(key);
    return entities.filter((it) => !this.#spared.has(keyOf(it)));
  }
}
