import { Refusal, refuseIfAny } from "../../core/refusal";
import { quote } from "../../core/text";
import { isBlank, pick, textOf, type Tree } from "../../core/tree";
import { atLeast, needsVersion, type Version } from "../../core/version";
import { defaultsByKind, type Defaults } from "../defaults";
import { eachEntity, type EntityKind } from "../entities";
import { convertExpressions } from "./expressions";
import type { Addition, Place, Step } from "./step";
import { steps } from "./steps";
import { undeclaredAdditions } from "./undeclared";

type Visit = (entity: Tree, place: Place) => void;

/** Converts a document down, given the additions that the model declares. `convertDown` there is the way to call it. */
export function convertWith(declared: Addition[], document: Tree, to: Version): Tree {
  const from = textOf(document.version);
  if (atLeast(to, from)) return document;
  if (!steps.some(({ version }) => version === from)) {
    throw new Refusal(`The format ${quote(from)} is newer than Zabbix ${to}, and this package cannot convert it.`);
  }
  // Unlike structuredClone, this leaves no entity in two places, where it would be converted twice.
  const converted = JSON.parse(JSON.stringify(document)) as Tree;
  const problems = new Map<string, string>();
  const each = (version: Version, visit: Visit): void =>
    eachEntity(converted, "root", (entity, kind, parents, names) => {
      const refuse = (what: string, since = version): void => {
        const subject = names.length > 0 ? `${names.join(", ")}: ${what}` : what;
        if (!problems.has(subject)) problems.set(subject, needsVersion(subject, since, to));
      };
      visit(entity, { kind, parents, refuse });
    });

  each(from, (entity, place) => convertExpressions(entity, place, from, to));
  for (const step of steps.filter(({ version }) => atLeast(from, version) && !atLeast(to, version))) {
    each(step.version, stepDown(step, [...undeclaredAdditions, ...declared]));
    converted.version = step.previous;
  }
  refuseIfAny([...problems.values()]);
  return { ...pick(converted, "version", "groups"), ...converted };
}

/** What takes one entity from the step's format to the one before it. */
function stepDown({ version, previous, rewrite }: Step, additions: Addition[]): Visit {
  const [newerDefaults, olderDefaults] = [defaultsByKind(version), defaultsByKind(previous)];
  const own = additions.filter(({ since }) => atLeast(version, since) && !atLeast(previous, since));
  const additionsByKind = Map.groupBy(own, ({ kind }) => kind);
  return (entity, place) => {
    const [newer = {}, older = {}] = [newerDefaults[place.kind], olderDefaults[place.kind]];
    for (const [field, fallback] of Object.entries(newer)) {
      if (fallback !== older[field] && fallback !== "") entity[field] ??= fallback;
    }
    rewrite?.[place.kind]?.(entity, place);
    for (const addition of additionsByKind.get(place.kind) ?? []) {
      if (addition.word === undefined) removeField(entity, place, addition, [newer, older]);
      else refuseWord(entity, place, addition);
    }
  };
}

function removeField(entity: Tree, place: Place, { field, harmless = [] }: Addition, defaults: Defaults[]): void {
  const value = entity[field];
  const silent = [...harmless, ...defaults.map((it) => it[field])];
  const saysNothing = isBlank(value) || (typeof value !== "object" && silent.includes(textOf(value)));
  if (!saysNothing) place.refuse(field);
  delete entity[field];
}

/** What a refusal puts before a word, where the field's own name would say too little. */
const wordPrefixes: Partial<Record<EntityKind, Record<string, string>>> = {
  step: { type: "preprocessing" },
  operation: { operationobject: "an operation on" },
};

function refuseWord(entity: Tree, place: Place, { kind, field, word }: Addition): void {
  if (entity[field] === word) place.refuse(`${wordPrefixes[kind]?.[field] ?? field} ${word}`);
}
