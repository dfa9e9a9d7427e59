import { entries, type Tree } from "../../../../sdk/core/tree";
import { defaultsIn } from "../../../../sdk/exportFormat/defaults";
import type { Declaration } from "../../../../sdk/declare/declaration";
import type { Step } from "../../../diff/diff";
import { effectIfAny, type Effect } from "../../../kind/effect";
import { affected, type EntityObject } from "../../deletion/entities";
import { entities, type EntityName } from "./entities";
import type { Finder } from "./finder";
import { parametersOf, translations, type Writable } from "./parameters";
import type { Takeover } from "./takeovers";
import { comparable, tunableFields, tunedAmong, tunedCopies, type Tuned } from "./tuning";
import { Vocabulary } from "./vocabulary";

// A template's value replaces the one that a host has set for itself: when it changes, and when a link takes the entity over.

/** An entity that gets new values, in an export's words. */
export interface Overwrite {
  entity: EntityName;
  id: string;
  path: Step[];
  values: Tree;
  /** A new link takes it over, so what was tuned in the entity itself goes too. */
  isTakenOver?: boolean;
}

function apiNameOf(entity: EntityName, field: string): string {
  const translation = translations[entity as Writable][field];
  return typeof translation === "string" ? translation : field;
}

/** Those of an entity's values that hosts may have tuned. */
export function tunableIn(entity: EntityName, values: Tree): Tree {
  const tunable = tunableFields(entity);
  return Object.fromEntries(Object.entries(values).filter(([field]) => tunable.includes(apiNameOf(entity, field))));
}

const defaultsOf = {
  item: "item",
  itemprototype: "item",
  trigger: "trigger",
  triggerprototype: "trigger",
  graph: "graph",
  discoveryrule: "rule",
  httptest: "webScenario",
} as const;
const blanks = { description: "", url: "", opdata: "", event_name: "", allowed_hosts: "", tags: [], filter: {} };

/** The tunable values that a template's entry gives to what it takes over. */
export function valuesFromLink(entity: Takeover["entity"], entry: Tree, version: string): Tree {
  return tunableIn(entity, {
    ...blanks,
    ...defaultsIn(version)[defaultsOf[entity]],
    ...entry,
    tags: entries(entry.tags),
  });
}

export async function tuningEffects(all: Overwrite[], declaration: Declaration, finder: Finder): Promise<Effect[]> {
  const { api } = finder.zabbix;
  const place = { finder, owner: { id: "", name: "", isTemplate: true }, interfaces: new Map() };
  const effects: Effect[] = [];
  for (const [entity, alike] of Map.groupBy(all, (it) => it.entity)) {
    const object = entity as EntityObject;
    const words = Vocabulary.of(declaration).along(alike[0]!.path);
    const sent = await Promise.all(
      alike.map(({ values }) => parametersOf(values, translations[entity as Writable], words, place)),
    );
    const fields = [...new Set(sent.flatMap(Object.keys))];
    const [onHosts, inThemselves] = await Promise.all([
      declaration.section === "templates"
        ? tunedCopies(
            api,
            object,
            alike.map(({ id }) => id),
            fields,
          )
        : [],
      tunedAmong(
        api,
        object,
        alike.filter((it) => it.isTakenOver).map(({ id }) => id),
        fields,
      ),
    ]);
    const byOriginal = Map.groupBy([...onHosts, ...inThemselves], ({ copy }) => copy.originalId);
    const byId = new Map(onHosts.map((it) => [it.copy.id, it]));
    const passesChangesOnly = api.supports("inheritsOnlyChanges") && ["item", "host"].includes(entities[entity].family);

    for (const [index, { id, path, isTakenOver }] of alike.entries()) {
      const values = sent[index]!;
      const differs = (row: Tree, field: string): boolean =>
        comparable(field, row[field]) !== comparable(field, values[field]);
      // What has the new value already passes nothing on: a template in between, or the entity that is taken over.
      const isReached = ({ copy, original }: Tuned, field: string): boolean => {
        if (!passesChangesOnly || copy.id === id) return true;
        const above = byId.get(copy.parentId!);
        if (above) return differs(above.copy.row, field) && isReached(above, field);
        return !isTakenOver || differs(original, field);
      };
      const loses = (tuned: Tuned): boolean =>
        Object.keys(tuned.own).some((field) => field in values && differs(tuned.own, field) && isReached(tuned, field));
      const objects = (byOriginal.get(id) ?? []).filter(loses).map(({ copy }) => affected(copy));
      const action = "replaces a value that was set on the host itself, in";
      effects.push(...effectIfAny({ type: "TUNING_REPLACED", path, action, objects }));
    }
  }
  return effects;
}
