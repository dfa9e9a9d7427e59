import { isBlank, omit, type Tree } from "../../../../sdk/core/tree";
import { isLegacy } from "../../../../sdk/exportFormat/legacy";
import type { Zabbix } from "../../../kind/kind";
import { bodyFor } from "../../../kind/transfer";
import { rulesOnInheritedItems } from "./chain";
import { planOf } from "./compared";
import { ContentWriter } from "./contents";
import { contentRules, importWhole, write } from "./importWhole";
import { interfaceOutput, pairInterfaces, type Pairing } from "./interfaces";
import { rewriteLegacy } from "./legacy";
import { noteLeftBehind, pruneKept } from "./links";
import { applyOverrides } from "./overrides";
import { isEdit, isTemplate, type Edit, type OwnerChange, type Owners } from "./owner";
import { updateOwnFields, type PlannedEdit } from "./ownFields";
import { inTheWay, type Operation } from "./plan";
import { hasSpanning, spansHosts } from "./spanning";
import { refuseBorrowedUuids } from "./uuids";
import { Vocabulary } from "./vocabulary";

/** The changes that a write has begun on. When it is called again after a failure, their objects are read anew. */
const begun = new WeakSet<OwnerChange>();

/** Writes templates or hosts. A new one is one import, and one that exists gets only the calls that its plan needs. */
export class OwnerWriter {
  constructor(
    private readonly owners: Owners,
    private readonly zabbix: Zabbix,
  ) {}

  async write(changes: OwnerChange[]): Promise<void> {
    await this.#reread(changes.filter((change) => begun.has(change)));
    if (this.owners.declaration.section === "templates") {
      const templates = changes.map(({ spec, live }) => ({ body: this.#bodyOf(spec.body), live }));
      await refuseBorrowedUuids(this.zabbix.api, templates);
    }
    for (const change of changes) begun.add(change);
    const [edits, creations] = [changes.filter(isEdit), changes.filter((change) => !isEdit(change))];
    await this.#edit(edits.filter(({ spec }) => !isLegacy(spec.body.format)));
    for (const edit of edits.filter(({ spec }) => isLegacy(spec.body.format))) {
      await rewriteLegacy(this.owners, this.#planned(edit), this.zabbix);
    }
    await this.#create(creations);
  }

  async #create(changes: OwnerChange[]): Promise<void> {
    const section = this.owners.declaration.section!;
    // An import does not find a rule's master among inherited items. Such rules, and what may show them, come after it.
    const inTwoSteps = changes.filter(({ spec }) => rulesOnInheritedItems(spec.body).length > 0);
    const bodies = changes.map((change) => {
      const body = this.#bodyOf(change.spec.body);
      return inTwoSteps.includes(change) ? omit(body, "discovery_rules", "dashboards") : body;
    });
    await importWhole(section, bodies, { [section]: write, ...contentRules(write) }, this.zabbix);
    await this.#reread(inTwoSteps);
    await this.#edit(inTwoSteps.filter(isEdit));

    const unfinished = changes.filter(({ spec: { body } }) => hasSpanning(body) || !isBlank(body.overrides));
    await this.#reread(unfinished);
    const edits = unfinished.filter(isEdit).map((change) => this.#planned(change));
    await this.#run(edits, ({ plan }) => plan.operations.filter(({ before, after }) => !before && spansHosts(after!)));
    await this.#override(edits);
  }

  async #edit(changes: Edit[]): Promise<void> {
    const first = changes.map((change) => this.#planned(change));
    await noteLeftBehind(
      first.map(({ change, plan }) => ({ change, templates: plan.unlink })),
      this.zabbix,
    );
    await updateOwnFields(this.owners, first, this.zabbix);
    // A link hands entities over, and a name is in every expression, so the contents are planned from what they are now.
    const isReshaped = ({ change, plan }: PlannedEdit): boolean =>
      plan.link.length + plan.unlink.length > 0 || change.live.name !== change.spec.name;
    const second = await this.#replanned(first, isReshaped);
    for (const change of changes) pruneKept(change);

    await this.#run(second, ({ plan }) => inTheWay(plan));
    const edits = await this.#replanned(second, ({ plan }) => inTheWay(plan).length > 0);

    const pairings = await this.#pairings(edits.filter(concernsInterfaces));
    await this.#run(edits, ({ plan }) => plan.operations, pairings);
    await this.#dropInterfaces(pairings);
    await this.#override(edits);
  }

  async #run(
    edits: PlannedEdit[],
    operationsOf: (edit: PlannedEdit) => Operation[],
    pairings?: Map<Edit, Pairing>,
  ): Promise<void> {
    const tasks = edits.flatMap((edit) => {
      const interfaces = pairings?.get(edit.change)?.ids ?? new Map<string, string>();
      return operationsOf(edit).map((operation) => ({ ...operation, change: edit.change, interfaces }));
    });
    await new ContentWriter(this.owners, this.zabbix).run(tasks);
  }

  async #pairings(edits: PlannedEdit[]): Promise<Map<Edit, Pairing>> {
    const { api } = this.zabbix;
    const hostids = edits.map(({ change }) => change.live.id);
    const rows = Map.groupBy(
      await api.get("hostinterface", { hostids, output: interfaceOutput }),
      ({ hostid }) => hostid,
    );
    const words = Vocabulary.of(this.owners.declaration).at("interfaces");
    return new Map(
      edits.map(({ change, plan }) => [change, pairInterfaces(plan.after, rows.get(change.live.id) ?? [], words, api)]),
    );
  }

  async #dropInterfaces(pairings: Map<Edit, Pairing>): Promise<void> {
    const updates = [...pairings]
      .filter(([, { dropped }]) => dropped.length > 0)
      .map(([{ live }, { wanted }]) => ({ hostid: live.id, interfaces: wanted }));
    if (updates.length > 0) await this.zabbix.api.call("host.update", updates);
  }

  async #override(edits: PlannedEdit[]): Promise<void> {
    const concerned = edits.filter(({ plan }) => "overrides" in plan.values);
    await applyOverrides(
      this.zabbix.api,
      concerned.map(({ change }) => change),
    );
  }

  #planned(change: Edit): PlannedEdit {
    return { change, plan: planOf(this.owners, change, this.zabbix) };
  }

  async #replanned(edits: PlannedEdit[], isOutdated: (edit: PlannedEdit) => boolean): Promise<PlannedEdit[]> {
    const outdated = new Set(edits.filter(isOutdated).map(({ change }) => change));
    await this.#reread([...outdated]);
    return edits.map((edit) => (outdated.has(edit.change) ? this.#planned(edit.change) : edit));
  }

  async #reread(changes: OwnerChange[]): Promise<void> {
    if (changes.length === 0) return;
    this.zabbix.directory.forget(this.owners.declaration.kind);
    const names = changes.flatMap(({ spec, live }) => [spec.name, live?.name ?? spec.name]);
    const lives = await this.owners.read({ names: [...new Set(names)] }, this.zabbix);
    for (const change of changes) {
      const { live, spec } = change;
      change.live = lives.find(({ id, name }) => (live ? id === live.id : name === spec.name)) ?? live;
    }
  }

  #bodyOf(body: Tree): Tree {
    return bodyFor(this.zabbix.api, this.owners.declaration.section!, body);
  }
}

const concernsInterfaces = ({ plan }: PlannedEdit): boolean =>
  !isTemplate(plan.after) &&
  ("interfaces" in plan.values || plan.operations.some(({ values }) => "interface_ref" in values));
