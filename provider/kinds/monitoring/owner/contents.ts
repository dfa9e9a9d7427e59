import { Refusal } from "../../../../sdk/core/refusal";
import { entries, isBlank, isTree, omit, pick, textOf, type Tree } from "../../../../sdk/core/tree";
import { atLeast } from "../../../../sdk/core/version";
import { ApiError } from "../../../api/errors";
import { placeOf } from "../../../diff/wording";
import type { Zabbix } from "../../../kind/kind";
import { bodyFor, importParts } from "../../../kind/transfer";
import { entities, entityNames, objectOf, valuesOf, type EntityName } from "./entities";
import { Finder } from "./finder";
import { isTemplate, type Edit, type Owners } from "./owner";
import { parametersOf, requiredToCreate, translations, type Writable } from "./parameters";
import { isDeletion, type Operation } from "./plan";
import { Vocabulary } from "./vocabulary";

/** An operation on a template or a host that exists. */
export interface Task extends Operation {
  change: Edit;
  /** The id of each of the host's interfaces, by its `interface_ref`. */
  interfaces: Map<string, string>;
  /** The entity in the API, once it exists. */
  row?: Tree;
}

const keyIn = (reference: Tree[string]): string => (isTree(reference) ? textOf(reference.key) : "");
const objectFor = ({ entity, before, after }: Task): string => objectOf(entity, (after ?? before)!);
const idFor = ({ entity, row }: Task): Tree => pick(row!, entities[entity].id);

/** The rule that a new entity is a prototype of. */
function ruleOf({ entity, after, holder, change }: Task): Tree | undefined {
  if (entities[entity].parent === "discoveryrule") return holder!.after;
  const parentKey = keyIn(after!.parent_discovery_rule);
  return parentKey ? entries(change.spec.body.discovery_rules).find(({ key }) => key === parentKey) : undefined;
}

/** Items, rules and prototypes in rounds, so that each finds its master and its rule under their new keys. */
function inRounds(tasks: Task[]): Task[][] {
  const rounds: Task[][] = [];
  let waiting = tasks;
  while (waiting.length > 0) {
    const placeOfKey = ({ change }: Task, key: string): string => `${change.live.id}/${key}`;
    const coming = new Set(
      waiting.filter(({ values }) => values.key).map((it) => placeOfKey(it, textOf(it.values.key))),
    );
    const needs = (task: Task): string[] => [keyIn(task.values.master_item), task.before ? "" : keyIn(ruleOf(task))];
    const isBlocked = (task: Task): boolean => needs(task).some((key) => coming.has(placeOfKey(task, key)));
    const blocked = waiting.filter(isBlocked);
    // Masters that need each other are for Zabbix to refuse.
    if (blocked.length === waiting.length) return [...rounds, waiting];
    rounds.push(waiting.filter((task) => !isBlocked(task)));
    waiting = blocked;
  }
  return rounds;
}

/** Runs operations on the contents of templates or hosts: those of one sort in one call, whichever object they are on. */
export class ContentWriter {
  readonly #finder: Finder;

  constructor(
    private readonly owners: Owners,
    private readonly zabbix: Zabbix,
  ) {
    this.#finder = new Finder(zabbix);
  }

  /** Creates and updates, each thing after what it uses; then deletes, when nothing that stays depends on what goes. */
  async run(tasks: Task[]): Promise<void> {
    // Later, a trigger's expression may already have an item's new key.
    await Promise.all(tasks.filter(({ before }) => before).map((task) => this.#locate(task)));
    const [deletions, writes] = [tasks.filter(isDeletion), tasks.filter((task) => !isDeletion(task))];
    const ofFamily = (family: string): Task[] => writes.filter(({ entity }) => entities[entity].family === family);

    await this.#write(ofFamily("valuemap"));
    await this.#write(ofFamily("httptest"));
    await this.#write(freeingInventory(tasks));
    for (const round of inRounds(ofFamily("item"))) await this.#write(round);
    if (!this.zabbix.api.supports("strictItems")) await this.#write(afterRetyping(ofFamily("item")));
    await this.#write(ofFamily("host"));
    await this.#writeTriggers(ofFamily("trigger"));
    await this.#write(ofFamily("graph"));
    await this.#writeDashboards(ofFamily("dashboard"));
    for (const entity of entityNames.toReversed())
      await this.#delete(
        entity,
        deletions.filter((it) => it.entity === entity),
      );
  }

  async #locate(task: Task): Promise<void> {
    task.row = await this.#finder.target(task, task.change.live.id);
    if (task.row || isDeletion(task)) return;
    throw new Refusal(`${placeOf(task.path)} was deleted or changed on the server during this run. Run \`up\` again.`);
  }

  /** Dependencies come second, as a trigger may depend on one that is as new as itself. */
  async #writeTriggers(tasks: Task[]): Promise<void> {
    const first = tasks.map((task) => ({ ...task, values: omit(task.values, "dependencies") }));
    await this.#write(first);
    const dependent = tasks.flatMap(({ values, before }, index) => {
      const hasWork = before ? "dependencies" in values : !isBlank(values.dependencies);
      return hasWork ? [{ ...first[index]!, values: pick(values, "dependencies") }] : [];
    });
    await this.#write(dependent);
  }

  /** Updates come first, since they may free a name. */
  async #write(tasks: Task[]): Promise<void> {
    const [updates, creations] = [tasks.filter(({ row }) => row), tasks.filter(({ row }) => !row)];
    for (const [object, alike] of Map.groupBy(updates, objectFor)) {
      const all = await Promise.all(alike.map(async (task) => ({ task, params: await this.#parameters(task) })));
      const needed = all.filter(({ params }) => Object.keys(params).length > 0);
      await this.#call(
        `${object}.update`,
        needed.map(({ task }) => task),
        needed.map(({ task, params }) => ({ ...idFor(task), ...params })),
      );
    }
    for (const [object, alike] of Map.groupBy(creations, objectFor)) {
      const requests = await Promise.all(
        alike.map(async (task) => ({ ...(await this.#home(task)), ...(await this.#parameters(task)) })),
      );
      const { id } = entities[alike[0]!.entity];
      const ids = (await this.#call(`${object}.create`, alike, requests))[`${id}s`] as string[];
      for (const [index, task] of alike.entries()) task.row = { [id]: ids[index] };
    }
  }

  /** The parameters that say where a new entity goes. A trigger or a graph is wherever its items are. */
  async #home(task: Task): Promise<Tree> {
    const { family } = entities[task.entity];
    if (family === "trigger" || family === "graph") return {};
    const { id } = task.change.live;
    const rule = ruleOf(task);
    const row = rule && (await this.#finder.row("discoveryrule", id, rule));
    return { ...(family !== "host" && { hostid: id }), ...(row && { ruleid: row.itemid }) };
  }

  async #parameters(task: Task): Promise<Tree> {
    const { change, before, after, row, interfaces, path } = task;
    const entity = task.entity as Writable;
    const owner = { id: change.live.id, name: change.spec.name, isTemplate: isTemplate(change.spec.body) };
    const values = row ? task.values : { ...requiredToCreate(entity, after!, this.zabbix.api.version), ...task.values };
    const words = Vocabulary.of(this.owners.declaration).along(path);
    try {
      return await parametersOf(values, translations[entity], words, {
        finder: this.#finder,
        owner,
        interfaces,
        row,
        before,
        after,
      });
    } catch (error) {
      if (!(error instanceof Refusal) || error.constructor !== Refusal) throw error;
      throw new Refusal(error.problems.map((problem) => `${placeOf(path)}: ${problem}`));
    }
  }

  /** An import makes all widgets anew, so it is not for what a plain update can write. */
  async #writeDashboards(tasks: Task[]): Promise<void> {
    const keepsPages = ({ row, values }: Task): boolean =>
      row !== undefined && Object.keys(omit(values, "uuid", "name", "display_period")).length === 0;
    await this.#write(tasks.filter(keepsPages));
    await this.#importDashboards(tasks.filter((task) => !keepsPages(task)));
  }

  /** A dashboard has no history and no copies on hosts, so an import of it alone changes nothing else. */
  async #importDashboards(tasks: Task[]): Promise<void> {
    const { api } = this.zabbix;
    const parts = [...Map.groupBy(tasks, ({ change }) => change)].map(([{ spec, live }, own]) => {
      const body = bodyFor(api, "templates", spec.body);
      const dashboards = own.map(({ before, after }) => ({
        ...entries(body.dashboards).findLast(({ name }) => name === after!.name),
        ...(before && !api.supports("writableUuids") && pick(before, "uuid")),
      }));
      // Zabbix names the columns of an older file's text widget after its items.
      const items = atLeast(textOf(body.format), "7.0") ? {} : pick(body, "items");
      return {
        section: "templates",
        body: { ...pick(body, "format", "template", "name", "groups"), uuid: live.uuid, dashboards, ...items },
      };
    });
    await importParts(api, parts, { templateDashboards: { createMissing: true, updateExisting: true } });
  }

  async #delete(entity: EntityName, tasks: Task[]): Promise<void> {
    const { api } = this.zabbix;
    const located = tasks.filter(({ row }) => row);
    if (entity === "httpstep") return this.#deleteSteps(located);
    const { id } = entities[entity];
    for (const [object, alike] of Map.groupBy(located, objectFor)) {
      // One that went with its master is gone already.
      const present = await api.get(object, { [`${id}s`]: alike.map(({ row }) => row![id]), output: [id] });
      if (present.length > 0) await api.call(`${object}.delete`, valuesOf(present, id));
    }
  }

  /** A scenario loses the steps that an update does not list. */
  async #deleteSteps(tasks: Task[]): Promise<void> {
    const { api } = this.zabbix;
    const rows = tasks.map(({ row }) => row!);
    const dropped = new Set(valuesOf(rows, "httpstepid"));
    const selection = {
      output: ["httptestid"],
      selectSteps: ["httpstepid", "name", "no"],
      ...(!api.supports("scenarioItemsKeepTags") && { selectTags: ["tag", "value"] }),
    };
    const updates = (await api.get("httptest", { httptestids: valuesOf(rows, "httptestid"), ...selection })).map(
      ({ steps, ...scenario }) => ({
        ...scenario,
        steps: entries(steps).filter((it) => !dropped.has(textOf(it.httpstepid))),
      }),
    );
    if (updates.length > 0) await api.call("httptest.update", updates);
  }

  /** Zabbix locates a fault by its position in the request. The error says which entity stands there. */
  async #call(method: string, tasks: Task[], requests: Tree[]): Promise<Tree> {
    if (requests.length === 0) return {};
    try {
      return await this.zabbix.api.call(method, requests);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const named = error.detail.replace(/parameter "\/(\d+)\/?([^"]*)"/, (whole, position: string, field: string) => {
        const task = tasks[Number(position) - 1];
        return task ? `${placeOf(task.path)} ${field.replaceAll("/", " ")}`.trim() : whole;
      });
      const isLocated = named !== error.detail || tasks.length > 1;
      throw new ApiError(method, isLocated ? named : `${placeOf(tasks[0]!.path)}: ${named}`);
    }
  }
}

/** The fields that several types of item have, for the items whose type has just changed. */
function afterRetyping(tasks: Task[]): Task[] {
  const fields = ["timeout", "authtype", "username", "password", "allowed_hosts", "params"];
  return tasks
    .filter(({ before, values }) => before && "type" in values)
    .map((task) => ({ ...task, values: pick(task.after!, ...fields) }));
}

/** Only one item may fill an inventory field, so the one that has it gives it up before another takes it. */
function freeingInventory(tasks: Task[]): Task[] {
  const claimOf = ({ change }: Task, entry: Tree): string => `${change.live.id}/${textOf(entry.inventory_link)}`;
  const wanted = new Set(tasks.filter(({ values }) => values.inventory_link).map((it) => claimOf(it, it.values)));
  return tasks
    .filter((task) => task.row && task.before && wanted.has(claimOf(task, task.before)))
    .map((task) => ({ ...task, values: { inventory_link: "NONE" } }));
}
