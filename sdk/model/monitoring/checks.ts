import { historyFunctions } from "../../catalog/functions";
import { itemsIn, parseExpression } from "../../expression";
import { nodesIn } from "../../expression/tree";
import { quote, suggestion } from "../../core/text";
import { entries, isTree, textOf, type Tree, type Value } from "../../core/tree";
import { fieldsIn } from "../visuals/dashboard/pages";
import { collectorsIn, listed, type Listed } from "./contents";
import { inCycles, resolveDependencies } from "./dependencies";
import { duplicatesIn, placeIn } from "./duplicates";
import { placeOf } from "./mapping";
import { itemsOfScenario } from "./webScenario";

type Index = Map<string, Listed>;

const indexed = (all: Listed[], field: string): Index => new Map(all.map((it) => [textOf(it.entry[field]), it]));
const inner = (value: Value | undefined, field: string): string => (isTree(value) ? textOf(value[field]) : "");

/** The checks of what the entities of one template or host refer to. */
class References {
  readonly problems: string[] = [];
  readonly #body: Tree;
  readonly #name: string;
  readonly #noun: string;
  /** What is missing may then be inherited, which only the server knows. */
  readonly #inherits: boolean;
  readonly #items: Index;
  readonly #rules: Index;

  constructor(body: Tree) {
    this.#body = body;
    this.#noun = "template" in body ? "template" : "host";
    this.#name = textOf(body[this.#noun]);
    this.#inherits = entries(body.templates).length > 0;
    const ofScenarios = entries(body.httptests).flatMap(itemsOfScenario);
    this.#items = indexed([...listed(body, "item"), ...ofScenarios.map((entry) => ({ list: "items", entry }))], "key");
    this.#rules = indexed(
      collectorsIn(body).filter(({ list }) => list === "discoveryRules"),
      "key",
    );
  }

  #find(place: string, noun: string, name: string, index: Index, mayInherit = this.#inherits): Listed | undefined {
    const found = index.get(name);
    if (found || mayInherit) return found;
    const remedy = suggestion(name, index.keys());
    this.problems.push(`${place} uses the ${noun} ${quote(name)}, which the ${this.#noun} lacks. Add it.${remedy}`);
    return undefined;
  }

  /** The rule and those that it is nested in. */
  #lineage(rule: Tree | undefined): Set<Tree> {
    const rules = new Set(rule ? [rule] : []);
    for (const { parent_discovery_rule: parent } of rules) {
      const found = this.#rules.get(inner(parent, "key"));
      if (found) rules.add(found.entry);
    }
    return rules;
  }

  /** Whether one of a host's own prototypes could make an item with this key. */
  #mayBeDiscovered(key: string): boolean {
    if (this.#noun !== "host" || this.#items.has(key) || key.includes("{#")) return false;
    const start = key.slice(0, key.indexOf("[") + 1);
    return start !== "" && [...this.#items].some(([other, { rule }]) => rule && other.startsWith(start));
  }

  /** The item, unless it is missing. Only a prototype may use a prototype, and only of its own rule. */
  #item(user: Listed, key: string): Listed | undefined {
    const found = this.#find(placeIn(user), "item", key, this.#items, this.#inherits || this.#mayBeDiscovered(key));
    const scope = user.rule ?? this.#rules.get(inner(user.entry.parent_discovery_rule, "key"))?.entry;
    if (found?.rule && !this.#lineage(scope).has(found.rule)) {
      const rule = placeOf("discoveryRules", found.rule);
      this.problems.push(
        `${placeIn(user)} uses the item prototype ${quote(key)}. Move it to the prototypes of ${rule}.`,
      );
    }
    return found;
  }

  /** Checks the items that a trigger or a graph is on. */
  #basis(user: Listed, used: { host?: string; key: string }[]): void {
    const own = used.filter(({ host }) => host === undefined || host === this.#name);
    const found = [...new Set(own.map(({ key }) => key))].map((key) => this.#item(user, key));
    if (own.length === 0) {
      const others = used.map(({ host = "" }) => quote(host)).slice(0, 1);
      this.problems.push(
        `${placeIn(user)} must use an item of this ${this.#noun}${others.map((it) => `, not only of ${it}`).join("")}.`,
      );
    } else if (user.rule && found.every((item) => item && !item.rule)) {
      this.problems.push(`${placeIn(user)} must use an item prototype of its rule. Otherwise it is no prototype.`);
    }
  }

  trigger(user: Listed): void {
    const texts = [user.entry.expression, user.entry.recovery_expression].filter((text) => text !== undefined);
    // An expression that did not compile is empty, and has been reported.
    if (texts.includes("")) return;
    const trees = texts.map((text) => parseExpression(textOf(text)));
    this.#basis(user, trees.flatMap(itemsIn));
    for (const node of trees.flatMap(nodesIn)) {
      if (node.kind !== "history" || node.query.host !== this.#name) continue;
      const item = this.#items.get(node.query.key)?.entry;
      const reads: readonly string[] | undefined = historyFunctions[node.name as keyof typeof historyFunctions]?.reads;
      const type = textOf(item?.value_type ?? "UNSIGNED");
      if (!item || !reads || reads.includes(type)) continue;
      this.problems.push(
        `${placeIn(user)}: ${node.name}() reads ${reads.join(" or ")}, and the item ${quote(node.query.key)} is ${type}.`,
      );
    }
  }

  graph(user: Listed): void {
    const located = (values: (Value | undefined)[]): { host: string; key: string }[] =>
      values.filter(isTree).map(({ host, key }) => ({ host: textOf(host), key: textOf(key) }));
    const drawn = located(entries(user.entry.graph_items).map(({ item }) => item));
    this.#basis(user, drawn);
    for (const { host, key } of located([user.entry.ymin_item_1, user.entry.ymax_item_1])) {
      if (host === this.#name) this.#item(user, key);
    }
    for (const { host, key } of drawn) {
      const type = textOf(this.#items.get(key)?.entry.value_type ?? "UNSIGNED");
      if (host !== this.#name || type === "UNSIGNED" || type === "FLOAT") continue;
      this.problems.push(`${placeIn(user)} can only draw numbers, and the item ${quote(key)} is ${type}.`);
    }
  }

  collectors(): void {
    const all = collectorsIn(this.#body);
    const valueMaps = indexed(
      entries(this.#body.valuemaps).map((entry) => ({ list: "valuemaps", entry })),
      "name",
    );
    const sources = new Map<Tree, Tree[]>();
    for (const user of all) {
      const { valuemap, master_item: master, parent_discovery_rule: parent } = user.entry;
      // An item cannot use the value map of a linked template.
      if (valuemap) this.#find(placeIn(user), "value map", inner(valuemap, "name"), valueMaps, false);
      const found = [
        master ? this.#item(user, inner(master, "key")) : undefined,
        parent ? this.#find(placeIn(user), "discovery rule", inner(parent, "key"), this.#rules, false) : undefined,
      ];
      sources.set(
        user.entry,
        found.filter((source) => source !== undefined).map(({ entry }) => entry),
      );
    }
    const circular = new Set(inCycles([...sources.keys()], (entry) => sources.get(entry) ?? []));
    for (const user of all.filter(({ entry }) => circular.has(entry))) {
      this.problems.push(`${placeIn(user)} takes its values from itself in the end. Give it another source.`);
    }
  }

  dashboard(dashboard: Tree): void {
    const place = placeOf("dashboards", dashboard);
    const graphs = indexed(listed(this.#body, "graph"), "name");
    for (const { type, value } of fieldsIn(dashboard)) {
      const [, kind, prototype] = /^(ITEM|GRAPH)(_PROTOTYPE)?$/.exec(textOf(type)) ?? [];
      if (!kind || inner(value, "host") !== this.#name) continue;
      const [noun, name] = kind === "ITEM" ? ["item", inner(value, "key")] : ["graph", inner(value, "name")];
      const found = this.#find(place, noun, name, kind === "ITEM" ? this.#items : graphs);
      if (!found || Boolean(found.rule) === Boolean(prototype)) continue;
      const [is, wanted] = prototype ? ["is no prototype", "one"] : ["is a prototype", `a plain ${noun}`];
      this.problems.push(
        `${place}: the ${noun} ${quote(name)} ${is}, and its widget shows ${wanted}. Use another widget.`,
      );
    }
  }
}

/** What only a prototype, or only a plain entity, may have. */
function misplacedIn(body: Tree): string[] {
  return (["item", "trigger", "graph"] as const)
    .flatMap((kind) => listed(body, kind))
    .flatMap((it) => {
      const { key, discover, inventory_link: link = "NONE" } = it.entry;
      if (!it.rule) return discover ? `${placeIn(it)}.discover is only for a prototype. Remove it.` : [];
      if (link !== "NONE") return `${placeIn(it)}.inventoryLink is not for a prototype. Remove it.`;
      if (key && !textOf(key).includes("{#"))
        return `${placeIn(it)}.key must hold an LLD macro, as in "size[{#NAME}]".`;
      return [];
    });
}

/** Completes a body's trigger dependencies, and returns all that is wrong with it as far as the body alone can tell. */
export function checkContents(body: Tree): string[] {
  const references = new References(body);
  references.collectors();
  for (const trigger of listed(body, "trigger")) references.trigger(trigger);
  for (const graph of listed(body, "graph")) references.graph(graph);
  for (const dashboard of entries(body.dashboards)) references.dashboard(dashboard);
  const dependencies = resolveDependencies(body, textOf(body.template ?? body.host));
  return [...new Set([...duplicatesIn(body), ...misplacedIn(body), ...references.problems, ...dependencies])];
}
