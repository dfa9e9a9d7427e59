import { textOf } from "../../../sdk/core/tree";
import type { Step } from "../../diff/diff";
import type { Effect } from "../../kind/effect";
import type { Zabbix } from "../../kind/kind";
import { affected, entityOf, isOwner, keyOf, type Entity, type Owner } from "./entities";
import { Fallout, type Reached, type Target } from "./fallout";
import { unlessForbidden } from "./forbidden";
import { groupsDiscoveredBy, noteGroups } from "./groups";
import { withHistory, withProblems } from "./history";
import { Ledger, type Cost } from "./ledger";
import { noteMentions, widgetCost } from "./mentions";
import { referencesTo } from "./references";
import { dependentPrototypes, dependentTriggers, graphAxes, templateDashboards } from "./referrers";
import { webItemType } from "./webItems";

export interface Deletion extends Target {
  /** The path of its effects. */
  path: Step[];
}

const costs = {
  history: { type: "HISTORY_DELETED", action: "deletes the history of" },
  problems: { type: "PROBLEMS_DROPPED", action: "drops the open problems of" },
  alsoDeleted: { type: "OTHERS_CHANGED", action: "also deletes" },
  rediscovered: {
    type: "OTHERS_CHANGED",
    action: "also deletes the discovered",
    remedy: "The next discovery makes them anew.",
  },
  othersDeleted: {
    type: "OTHERS_DELETED",
    action: "also deletes someone else's",
    remedy: "Delete that in Zabbix first, or make it use something else.",
  },
  dependency: { type: "OTHERS_CHANGED", action: "removes a dependency of" },
  othersDependency: {
    type: "OTHERS_DELETED",
    action: "removes a dependency of someone else's",
    remedy: "Remove the dependency in Zabbix first.",
  },
  graph: { type: "OTHERS_CHANGED", action: "takes an item out of" },
} satisfies Record<string, Cost>;

/** What the caller knows of the entities that a deletion may reach. */
interface Known {
  /** The keys of those that are repointed first. */
  rewritten?: ReadonlySet<string>;
  /** Whether one is declared by a host or template that is deleted. */
  isDeclared?(entity: Entity): boolean;
}

/** Puts a price on what a deletion takes along. */
class Appraisal {
  readonly #causes: Map<string, number>;
  /** The hosts and templates that the targets are on. What else changes in their own entities is in their diff. */
  readonly #edited: Set<string>;
  readonly #held = new Map<string, Promise<boolean>>();

  constructor(
    readonly fallout: Fallout,
    readonly ledger: Ledger,
    readonly known: Known,
    readonly zabbix: Zabbix,
  ) {
    this.#causes = new Map([...fallout.deleted].map(([key, { cause }]) => [key, cause]));
    const targets = [...fallout.targets.keys()].flatMap((key) => fallout.deleted.get(key) ?? []);
    this.#edited = new Set(targets.filter(({ hosts }) => hosts.length === 1).map(({ host }) => host.id));
  }

  async run(): Promise<void> {
    await this.#addDiscoveredGroups();
    const batch = { causes: this.#causes, ledger: this.ledger, zabbix: this.zabbix };
    await Promise.all([
      this.#noteHistory(),
      this.#noteProblems(),
      this.#noteEntities(),
      this.#noteDependencies(),
      this.#noteGraphs(),
      this.#noteTemplateDashboards(),
      noteMentions(batch),
      noteGroups(batch),
    ]);
  }

  async #addDiscoveredGroups(): Promise<void> {
    const prototypeIds = this.#onHosts("hostprototype").map(({ id }) => id);
    for (const { id, name, prototypeId } of await groupsDiscoveredBy(this.zabbix.api, prototypeIds)) {
      const cause = this.fallout.causeOf("hostprototype", prototypeId)!;
      this.#causes.set(`group/${id}`, cause);
      this.ledger.add(cause, costs.alsoDeleted, { noun: "host group", name });
    }
  }

  async #noteHistory(): Promise<void> {
    const items = new Map(this.#onHosts("item").map((item) => [item.row, item]));
    const rows = [...items.keys()];
    // History that cannot be read is still protected.
    const losing = await unlessForbidden(this.zabbix, () => withHistory(this.zabbix.api, rows), rows);
    for (const row of losing) this.#note(items.get(row)!, costs.history);
  }

  async #noteProblems(): Promise<void> {
    const triggers = new Map(this.#onHosts("trigger").map((trigger) => [trigger.id, trigger]));
    const ids = await unlessForbidden(this.zabbix, () => withProblems(this.zabbix.api, [...triggers.keys()]), []);
    for (const id of ids) this.#note(triggers.get(id)!, costs.problems);
  }

  async #noteEntities(): Promise<void> {
    for (const entity of this.fallout.deleted.values()) {
      if (this.fallout.targets.has(keyOf(entity))) continue;
      if (isOwner(entity)) this.#note(entity, costs.alsoDeleted);
      if (this.#outlivedByPrototype(entity)) this.#note(entity, costs.rediscovered);
      if (isOwner(entity) || this.#isImplied(entity)) continue;
      const hosts = entity.hosts.filter((host) => !this.#isTarget(host));
      if (hosts.length === 0 || this.known.isDeclared?.(entity)) continue;
      const stranger = entity.object.startsWith("graph") ? undefined : await this.#strangerAmong(hosts);
      this.ledger.add(
        entity.cause,
        stranger ? costs.othersDeleted : costs.alsoDeleted,
        affected(entity, stranger ?? hosts[0]),
      );
    }
  }

  /** Whether it was discovered, and goes only because it still uses a deleted item. */
  #outlivedByPrototype(entity: Entity): boolean {
    const { fallout } = this;
    const isWithItsOrigin = fallout.withTheirPrototypes.has(keyOf(entity)) || fallout.isGone(entity.host.id);
    return entity.isDiscovered && !isOwner(entity) && !isWithItsOrigin;
  }

  /** Whether it is only a copy or a part of something else that is deleted, so that nobody made it by hand. */
  #isImplied({ parentId, isDiscovered, ruleId, object, row }: Entity): boolean {
    const rule = this.fallout.deleted.get(`discoveryrule/${ruleId}`);
    const isWebItem = object === "item" && row.type === webItemType;
    return parentId !== undefined || isDiscovered || isWebItem || (rule !== undefined && !rule.parentId);
  }

  async #noteDependencies(): Promise<void> {
    if (!this.#deletesAny("trigger", "triggerprototype")) return;
    const [triggers, prototypes] = await Promise.all([
      referencesTo(this.#causes, dependentTriggers, this.zabbix),
      referencesTo(this.#causes, dependentPrototypes, this.zabbix),
    ]);
    const losers = [
      ...triggers.map(({ row, targets }) => ({ dependent: entityOf("trigger", row), targets })),
      ...prototypes.map(({ row, targets }) => ({ dependent: entityOf("triggerprototype", row), targets })),
    ];
    const losses = new Map(losers.map(({ dependent, targets }) => [dependent.id, targets]));
    for (const { dependent, targets } of losers) {
      if (this.#isAccountedFor(dependent)) continue;
      const ofParent = losses.get(dependent.parentId ?? "") ?? [];
      for (const key of targets) {
        const target = this.fallout.deleted.get(key)!;
        const isInherited = ofParent.includes(key) || ofParent.includes(`${target.object}/${target.parentId}`);
        const isFromPrototype = dependent.isDiscovered && dependent.host.id === target.host.id;
        if (isInherited || isFromPrototype) continue;
        const stranger = await this.#strangerAmong(dependent.hosts);
        this.ledger.add(
          target.cause,
          stranger ? costs.othersDependency : costs.dependency,
          affected(dependent, stranger),
        );
      }
    }
  }

  async #noteGraphs(): Promise<void> {
    for (const graph of this.fallout.trimmed) {
      const host = graph.hosts.find(({ id }) => !this.fallout.isGone(id));
      if (this.#isImplied(graph) || this.known.isDeclared?.(graph)) continue;
      this.ledger.add(graph.cause, costs.graph, affected(graph, host));
    }
    if (!this.#deletesAny("item")) return;
    for (const { row, targets } of await referencesTo(this.#causes, graphAxes, this.zabbix)) {
      const graph = entityOf("graph", row);
      if (this.#isAccountedFor(graph) || graph.isDiscovered) continue;
      for (const key of targets) this.ledger.add(this.#causes.get(key)!, costs.graph, affected(graph));
    }
  }

  /** A template's dashboard may show what the template inherits. */
  async #noteTemplateDashboards(): Promise<void> {
    const others = [...this.fallout.deleted.values()]
      .map(({ host }) => host)
      .filter(({ id, isTemplate }) => isTemplate && !this.#edited.has(id));
    if (others.length === 0) return;
    for (const { row, targets } of await referencesTo(this.#causes, templateDashboards, this.zabbix)) {
      const host = others.find(({ id }) => id === row.templateid)?.name;
      if (host === undefined) continue;
      const dashboard = { noun: "dashboard", name: textOf(row.name), host };
      for (const key of targets) this.ledger.add(this.#causes.get(key)!, widgetCost, dashboard);
    }
  }

  /** Whether an entity that refers to a deleted one is deleted too, or is changed by the same edit. */
  #isAccountedFor(entity: Entity): boolean {
    const isOwn = !entity.parentId && entity.hosts.every(({ id }) => this.#edited.has(id));
    return isOwn || this.#causes.has(keyOf(entity)) || !!this.known.rewritten?.has(keyOf(entity));
  }

  #isTarget({ id, isTemplate }: Owner): boolean {
    return this.fallout.targets.has(`${isTemplate ? "template" : "host"}/${id}`);
  }

  /** The first host or template that this stack does not hold. */
  async #strangerAmong(hosts: Owner[]): Promise<Owner | undefined> {
    for (const host of hosts) {
      const { id, isTemplate } = host;
      if (!this.#held.has(id)) this.#held.set(id, this.zabbix.isInStack(isTemplate ? "Template" : "Host", id));
      if (!(await this.#held.get(id))) return host;
    }
    return undefined;
  }

  #deletesAny(...objects: Entity["object"][]): boolean {
    return objects.some((object) => this.fallout.all(object).length > 0);
  }

  #onHosts(object: Entity["object"]): Reached[] {
    return this.fallout.all(object).filter(({ host }) => !host.isTemplate);
  }

  #note(entity: Reached, cost: Cost): void {
    this.ledger.add(entity.cause, cost, affected(entity));
  }
}

/** Notes what deleting all the groups of targets together costs. Each group is one cause. */
export async function noteCascade(ledger: Ledger, groups: Target[][], known: Known, zabbix: Zabbix): Promise<void> {
  const fallout = await Fallout.of(zabbix.api, groups, known.rewritten ?? new Set());
  await new Appraisal(fallout, ledger, known, zabbix).run();
}

/**
 * What deleting these entities costs, with all that Zabbix deletes along. `rewritten` has the `<object>/<id>` of those
 * that are repointed first, and so stay with their inherited copies. What was discovered from a repointed prototype does
 * not stay: it uses the old item until the next discovery, and no API call can repoint it.
 */
export async function effectsOfDeleting(
  deletions: Deletion[],
  rewritten: ReadonlySet<string>,
  zabbix: Zabbix,
): Promise<Effect[]> {
  const groups = [...Map.groupBy(deletions, ({ path }) => JSON.stringify(path)).values()];
  const ledger = new Ledger(groups.length);
  await noteCascade(ledger, groups, { rewritten }, zabbix);
  return ledger.effects().flatMap((effects, cause) => effects.map((it) => ({ ...it, path: groups[cause]![0]!.path })));
}
