import { entries, omit, pick, textOf, type Tree } from "../../../../sdk/core/tree";
import { isLegacy } from "../../../../sdk/exportFormat/legacy";
import type { Step } from "../../../diff/diff";
import { effectIfAny, type Effect } from "../../../kind/effect";
import type { Zabbix } from "../../../kind/kind";
import { effectsOfDeleting, type Deletion } from "../../deletion/cascade";
import { copiesOf } from "../../deletion/copies";
import { readEntities } from "../../deletion/entities";
import { planOf } from "./compared";
import { entities, inheritable, valuesOf } from "./entities";
import { Finder } from "./finder";
import { takenOver } from "./links";
import { isTemplate, type Edit, type Owners } from "./owner";
import { inTheWay, isDeletion, isUpdate, linksBetween, type Operation, type Plan } from "./plan";
import { retentionByMacros, retentionEffects, retentionFields, retentionOf, type Retention } from "./retention";
import { tunableIn, tuningEffects, valuesFromLink } from "./replacedTuning";
import { takeoversOf, type Takeover } from "./takeovers";
import { tunableFields } from "./tuning";

/** The fields by which an entity uses others. One that gets them anew no longer falls with what it used. */
const referring = [
  "type",
  "master_item",
  "expression",
  "recovery_expression",
  "dependencies",
  "graph_items",
  "ymin_item_1",
  "ymax_item_1",
];

/** The fields of a template that mean nothing to its hosts. */
const cosmetic = ["template", "name", "uuid", "description", "groups", "vendor", "readme", "wizard_ready"];

/** Asks the server what a plan costs beyond its own operations. A plan that only adds asks next to nothing. */
class Assessor {
  readonly #finder: Finder;
  readonly #ids = new Map<Operation, Promise<string | undefined>>();

  constructor(
    private readonly owners: Owners,
    private readonly change: Edit,
    private readonly plan: Plan,
    private readonly zabbix: Zabbix,
  ) {
    this.#finder = new Finder(zabbix);
  }

  async effects(): Promise<Effect[]> {
    const handedOver = await takenOver(this.plan, this.zabbix);
    const takeovers = await takeoversOf(this.change, this.plan, this.#finder);
    const found = await Promise.all([
      this.#reach(),
      this.#deletions(this.plan.operations.filter((it) => isDeletion(it) && !handedOver.includes(it))),
      this.#retention(takeovers),
      this.#tuning(takeovers),
    ]);
    return found.flat();
  }

  /** The operations whose entities the server has, each with its id. */
  async #located<Of extends Operation>(operations: Of[]): Promise<(Of & { id: string })[]> {
    const ids = await Promise.all(operations.map((operation) => this.#idOf(operation)));
    return operations.flatMap((operation, index) => (ids[index] ? [{ ...operation, id: ids[index] }] : []));
  }

  #idOf(operation: Operation): Promise<string | undefined> {
    const find = async (): Promise<string | undefined> => {
      const row = await this.#finder.target(operation, this.change.live.id);
      return row && textOf(row[entities[operation.entity].id]);
    };
    if (!this.#ids.has(operation)) this.#ids.set(operation, find());
    return this.#ids.get(operation)!;
  }

  async #reach(): Promise<Effect[]> {
    const { values, link, unlink, operations, after } = this.plan;
    const hasUse = (operation: Operation): boolean =>
      isDeletion(operation) || Object.keys(operation.values).some((it) => it !== "uuid");
    const reaches =
      Object.keys(values).some((field) => !cosmetic.includes(field)) ||
      link.length + unlink.length > 0 ||
      operations.some(hasUse);
    if (!isTemplate(after) || !reaches) return [];
    const hosts = new Set<string>();
    for (let templateids = [this.change.live.id]; templateids.length > 0;) {
      const selection = { output: ["templateid"], selectHosts: ["host"], selectTemplates: ["templateid"] };
      const rows = await this.zabbix.api.get("template", { templateids, ...selection });
      for (const name of rows.flatMap((row) => valuesOf(row.hosts, "host"))) hosts.add(name);
      templateids = rows.flatMap((row) => valuesOf(row.templates, "templateid"));
    }
    return effectIfAny({
      type: "HOSTS_REACHED",
      path: [],
      action: `passes the change on to ${hosts.size} ${hosts.size === 1 ? "host" : "hosts"}:`,
      objects: [...hosts].map((name) => ({ noun: "host", name })),
    });
  }

  async #deletions(planned: Operation[]): Promise<Effect[]> {
    const costly = planned.filter(({ entity }) => entity !== "valuemap" && entity !== "templatedashboard");
    const deletions = [
      ...(await this.#located([...costly, ...replacedByImport(this.change, this.plan)])).map(
        ({ entity, id, path }) => ({ object: entity, id, path }) as Deletion,
      ),
      ...(await this.#cleared()),
      ...(await this.#clearedByDiscovery()),
    ];
    if (deletions.length === 0) return [];
    const isTooLate = inTheWay(this.plan).length > 0 || isLegacy(this.change.spec.body.format);
    const repointed = this.plan.operations
      .filter(isUpdate)
      .filter(({ values }) => referring.some((it) => it in values));
    const rewritten = isTooLate ? [] : await this.#located(repointed);
    return effectsOfDeleting(deletions, new Set(rewritten.map(({ entity, id }) => `${entity}/${id}`)), this.zabbix);
  }

  /** With `clearUnlinked`, what the dropped templates gave goes, even when a new one has the same keys. */
  async #cleared(): Promise<Deletion[]> {
    if (!this.change.spec.options?.clearUnlinked) return [];
    const found = this.plan.unlink.map((name) => this.#inheritedOn([this.change.live.id], name, [linkStep(name)]));
    return (await Promise.all(found)).flat();
  }

  /** The next discovery clears a template that a host prototype has lost from the hosts that it made. */
  async #clearedByDiscovery(): Promise<Deletion[]> {
    const relinked = this.plan.operations
      .filter(isUpdate)
      .filter((it) => it.entity === "hostprototype" && "templates" in it.values);
    const found = (await this.#located(relinked)).map(async ({ id, path, before, after }) => {
      const dropped = linksBetween(before, after, this.zabbix.renamed("Template")).unlink;
      const copies = dropped.length > 0 ? await copiesOf(this.zabbix.api, "hostprototype", [id]) : [];
      const hostids = copies.filter(({ object }) => object === "host").map((host) => host.id);
      return Promise.all(dropped.map((name) => this.#inheritedOn(hostids, name, [...path, linkStep(name)])));
    });
    return (await Promise.all(found)).flat(2);
  }

  /** What these hosts have from the template with this name. */
  async #inheritedOn(hostids: string[], template: string, path: Step[]): Promise<Deletion[]> {
    const { api, directory } = this.zabbix;
    if (hostids.length === 0) return [];
    const templateids = await directory.require("Template", [template]);
    const found = inheritable.map(async (object) => {
      const [given, present] = await Promise.all(
        [templateids, hostids].map((ids) => readEntities(api, object, "hostids", ids)),
      );
      const parents = new Set(given!.map(({ id }) => id));
      return present!.filter(({ parentId }) => parents.has(parentId ?? "")).map(({ id }) => ({ object, id, path }));
    });
    return (await Promise.all(found)).flat();
  }

  async #retention(takeovers: Takeover[]): Promise<Effect[]> {
    const { api } = this.zabbix;
    const { id } = this.change.live;
    const updates = this.plan.operations
      .filter(isUpdate)
      .filter(
        ({ entity, values }) => entities[entity].family === "item" && retentionFields.some((field) => field in values),
      );
    const edited = (await this.#located(updates)).map(
      (it) => ({ ...it, values: pick(it.values, ...retentionFields) }) as Retention,
    );
    const all = [...edited, ...(await retentionByMacros(this.plan, id, api)), ...this.#retentionByLinks(takeovers)];
    return retentionEffects(all, this.plan, id, api);
  }

  #retentionByLinks(takeovers: Takeover[]): Retention[] {
    return takeovers
      .filter(({ entity }) => entity === "item" || entity === "itemprototype")
      .map(({ entity, id, path, entry, row }) => {
        const values = retentionOf(entry, this.zabbix.api);
        const same = this.zabbix.api.supports("inheritsOnlyChanges")
          ? ["history", "trends"].filter((it) => values[it] === row[it])
          : [];
        return { entity, id, path, values: omit(values, ...same) } as Retention;
      });
  }

  async #tuning(takeovers: Takeover[]): Promise<Effect[]> {
    const updates = (isTemplate(this.plan.after) ? this.plan.operations.filter(isUpdate) : []).filter(
      ({ entity, values }) => tunableFields(entity).length > 0 && Object.keys(tunableIn(entity, values)).length > 0,
    );
    const edited = (await this.#located(updates)).map(({ entity, id, path, values }) => ({
      entity,
      id,
      path,
      values: tunableIn(entity, values),
    }));
    const relinked = takeovers.map(({ entity, id, path, entry }) => {
      return { entity, id, path, values: valuesFromLink(entity, entry, this.zabbix.api.version), isTakenOver: true };
    });
    return tuningEffects([...edited, ...relinked], this.owners.declaration, this.#finder);
  }
}

const linkStep = (name: string): Step => ({ field: "templates", key: name, noun: "linked template" });

/** The import of a file from before 5.4 knows a trigger by its expression, and makes one that has changed anew. */
function replacedByImport({ spec, previous }: Edit, { before }: Plan): Operation[] {
  if (!isLegacy(spec.body.format) || !previous) return [];
  const textsIn = (body: Tree): Map<string, string> => {
    const triggers = [body, ...entries(body.items)].flatMap((holder) => entries(holder.triggers));
    return new Map(triggers.map(({ name, expression }) => [textOf(name), textOf(expression)]));
  };
  const [old, wanted] = [textsIn(previous.body), textsIn(spec.body)];
  return entries(before.triggers)
    .filter(
      ({ name }) =>
        [old, wanted].every((it) => it.has(textOf(name))) && old.get(textOf(name)) !== wanted.get(textOf(name)),
    )
    .map((trigger) => ({
      entity: "trigger",
      before: trigger,
      values: {},
      path: [{ field: "triggers", key: textOf(trigger.name), noun: "trigger" }],
    }));
}

export function effectsOfEdit(owners: Owners, change: Edit, zabbix: Zabbix): Promise<Effect[]> {
  return new Assessor(owners, change, planOf(owners, change, zabbix), zabbix).effects();
}
