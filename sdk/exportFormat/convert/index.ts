import { Refusal, refuseIfAny } from "../../core/refusal";
import { quote } from "../../core/text";
import { isBlank, isTree, pick, textOf, type Tree } from "../../core/tree";
import { atLeast, needsVersion, type Version } from "../../core/version";
import { convertExpressions } from "./expressions";
import { eachEntity, type Kind, type Place, type Step } from "./step";
import { steps } from "./steps";
import { defaultsIn, type Defaults } from "../defaults";

/**
 * The content of `zabbix_export` in the format `to`, saying the same; as it is when it is not newer. What `to` cannot
 * hold is refused, all of it at once.
 */
export function convertDown(document: Tree, to: Version): Tree {
  const from = textOf(document.version);
  if (atLeast(to, from)) return document;
  if (!steps.some(({ version }) => version === from)) {
    throw new Refusal(`The format ${quote(from)} is newer than Zabbix ${to}, and this package cannot convert it.`);
  }
  // Unlike structuredClone, this leaves no entity in two places, where it would be converted twice.
  const converted = JSON.parse(JSON.stringify(document)) as Tree;
  const problems = new Map<string, string>();
  const each = (version: Version, visit: (entity: Tree, place: Place) => void): void =>
    eachEntity(converted, (entity, kind, parents, names) => {
      const refuse = (what: string, since = version): void => {
        const subject = names.length > 0 ? `${names.join(", ")}: ${what}` : what;
        if (!problems.has(subject)) problems.set(subject, needsVersion(subject, since, to));
      };
      visit(entity, { kind, parents, refuse });
    });

  each(from, (entity, place) => convertExpressions(entity, place, from, to));
  for (const step of steps.filter(({ version }) => atLeast(from, version) && !atLeast(to, version))) {
    const [newer, older] = [step.version, step.previous].map(defaultsIn) as Partial<Record<Kind, Defaults>>[];
    each(step.version, (entity, place) =>
      convertEntity(entity, place, step, newer![place.kind] ?? {}, older![place.kind] ?? {}),
    );
    converted.version = step.previous;
  }
  refuseIfAny([...problems.values()]);
  return { ...pick(converted, "version", "groups"), ...converted };
}

function convertEntity(entity: Tree, place: Place, step: Step, newer: Defaults, older: Defaults): void {
  for (const [field, fallback] of Object.entries(newer)) {
    if (fallback !== older[field] && fallback !== "") entity[field] ??= fallback;
  }
  step.rewrite?.[place.kind]?.(entity, place);
  for (const [field, harmless] of Object.entries(step.fields?.[place.kind] ?? {})) {
    const value = entity[field];
    const isScalar = !isTree(value) && !Array.isArray(value);
    const saysNothing = isBlank(value) || (isScalar && [newer[field], ...harmless].includes(textOf(value)));
    if (!saysNothing) place.refuse(field);
    delete entity[field];
  }
  for (const [field, words] of Object.entries(step.words?.[place.kind] ?? {})) {
    const word = textOf(entity[field]);
    if (words.includes(word)) place.refuse(`${place.kind === "step" ? "preprocessing" : field} ${word}`);
  }
}
