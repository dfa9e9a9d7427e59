import { Refusal } from "../../../../sdk/core/refusal";
import { quote } from "../../../../sdk/core/text";
import { entries, isTree, textOf, type Tree } from "../../../../sdk/core/tree";
import type { Zabbix } from "../../../kind/kind";
import { entities, nameOf, objectOf, valuesOf, type EntityName } from "./entities";
import type { Operation } from "./plan";
import { expressionSelections, expressionsOf } from "./triggerText";

/** How to ask for an entity by its name: the parameter that limits the search, and what else its writer needs. */
interface Search {
  within: string;
  holdersOf(row: Tree): string[];
  output?: string[];
  select?: Tree;
}

const onHost: Search = { within: "hostids", holdersOf: ({ hostid }) => [textOf(hostid)], output: ["hostid"] };
const onHosts: Search = { within: "hostids", holdersOf: ({ hosts }) => valuesOf(hosts, "hostid") };
const collectors: Search = { ...onHost, output: ["hostid", "interfaceid"] };
const withPeriods = [...collectors.output!, "history", "trends"];
const triggers: Search = { ...onHosts, output: ["expression", "recovery_expression"], select: expressionSelections };
const graphs: Search = { ...onHosts, select: { selectHosts: ["hostid"], selectGraphItems: ["gitemid", "itemid"] } };

type Findable = Exclude<EntityName, "httpstep">;

const searches: Record<Findable, Search> = {
  valuemap: onHost,
  httptest: { ...onHost, select: { selectSteps: ["httpstepid", "name"] } },
  item: { ...collectors, output: withPeriods, select: { webitems: true } },
  discoveryrule: collectors,
  itemprototype: { ...collectors, output: withPeriods },
  hostprototype: {
    within: "discoveryids",
    holdersOf: ({ discoveryRule }) => (isTree(discoveryRule) ? [textOf(discoveryRule.itemid)] : []),
    select: {
      selectDiscoveryRule: ["itemid"],
      selectMacros: ["hostmacroid", "macro", "type"],
      selectGroupPrototypes: "extend",
    },
  },
  trigger: triggers,
  triggerprototype: triggers,
  graph: graphs,
  graphprototype: graphs,
  templatedashboard: {
    within: "templateids",
    holdersOf: ({ templateid }) => [textOf(templateid)],
    output: ["templateid"],
  },
};

interface Question {
  holders: Set<string>;
  names: Set<string>;
  answer: Promise<Map<string, Tree[]>>;
}

/** Finds what templates and hosts contain by its name. Questions asked together share one call; nothing is remembered. */
export class Finder {
  readonly #open = new Map<string, Question>();

  constructor(readonly zabbix: Zabbix) {}

  /** The row of an entry on the host with this id; for a host prototype, in the rule with this id. */
  async row(entity: Findable, holder: string, entry: Tree): Promise<Tree | undefined> {
    const name = nameOf(entity, entry);
    const rows = (await this.#ask(entity, objectOf(entity, entry), holder, name)).get(`${holder}/${name}`) ?? [];
    if (rows.length < 2) return rows[0];
    return rows.find((row) => {
      const { expression, recovery_expression: recovery } = expressionsOf(row);
      return isSameText(expression, entry.expression) && isSameText(recovery, entry.recovery_expression);
    });
  }

  /** The row of what an operation updates or deletes. A step's row also has its scenario's id. */
  async target({ entity, before, holder }: Operation, hostid: string): Promise<Tree | undefined> {
    if (entity === "httpstep") {
      const scenario = await this.row("httptest", hostid, holder!.before!);
      const step = entries(scenario?.steps).find(({ name }) => name === before!.name);
      return step && { ...step, httptestid: scenario!.httptestid };
    }
    if (entity !== "hostprototype") return this.row(entity, hostid, before!);
    const rule = await this.row("discoveryrule", hostid, holder!.before!);
    return rule && this.row(entity, textOf(rule.itemid), before!);
  }

  /** The id of the first of these entities that the host has under the entry's name, or a `Refusal`. */
  async id(candidates: Findable[], host: { id: string; name: string }, entry: Tree, noun: string): Promise<string> {
    for (const entity of candidates) {
      const row = await this.row(entity, host.id, entry);
      if (row) return textOf(row[entities[entity].id]);
    }
    const name = nameOf(candidates[0]!, entry);
    throw new Refusal(`${quote(host.name)} has no ${noun} ${quote(name)}. Add it, or correct the name.`);
  }

  /** The host or the template with this name. */
  async owner(name: string): Promise<{ id: string; name: string }> {
    const { directory } = this.zabbix;
    const id = (await directory.ids("Template", [name])).get(name) ?? (await directory.require("Host", [name]))[0]!;
    return { id, name };
  }

  #ask(entity: Findable, object: string, holder: string, name: string): Question["answer"] {
    let question = this.#open.get(object);
    if (!question) {
      const [holders, names] = [new Set<string>(), new Set<string>()];
      const answer = new Promise(setImmediate).then(() => {
        this.#open.delete(object);
        return this.#read(entity, object, [...holders], [...names]);
      });
      this.#open.set(object, (question = { holders, names, answer }));
    }
    question.holders.add(holder);
    question.names.add(name);
    return question.answer;
  }

  async #read(entity: Findable, object: string, holders: string[], names: string[]): Question["answer"] {
    const { id, apiKey } = entities[entity];
    const { within, holdersOf, output = [], select } = searches[entity];
    const params = { [within]: holders, filter: { [apiKey]: names }, output: [id, apiKey, ...output], ...select };
    const found = (await this.zabbix.api.get(object, params)).flatMap((row) =>
      holdersOf(row).map((holder) => ({ key: `${holder}/${textOf(row[apiKey])}`, row })),
    );
    const grouped = Map.groupBy(found, ({ key }) => key);
    return new Map([...grouped].map(([key, alike]) => [key, alike.map(({ row }) => row)]));
  }
}

const isSameText = (a: Tree[string], b: Tree[string]): boolean =>
  textOf(a).replaceAll("\r\n", "\n").trim() === textOf(b).replaceAll("\r\n", "\n").trim();
