import { itemsIn, parseExpression } from "../../expression";
import { entries, textOf, type Tree } from "../../core/tree";
import { collectorsIn, hostPrototypesIn, listed } from "./contents";
import { uuidOf } from "../../exportFormat/uuid";

/**
 * What may tell triggers of one name apart, the most lasting first: Zabbix replaces a trigger, and so closes its
 * problems, when its UUID and its expression change together.
 */
const distinctions: ((trigger: Tree) => string)[] = [
  ({ expression }) => [...new Set(itemsIn(parseExpression(textOf(expression))).map(({ key }) => key))].sort().join(),
  ({ priority }) => textOf(priority ?? "NOT_CLASSIFIED"),
  ({ expression }) => textOf(expression),
];

function triggerSeed(trigger: Tree, namesakes: Tree[]): string {
  let seed = textOf(trigger.name);
  let rivals = namesakes.filter((other) => other !== trigger);
  for (const distinction of distinctions) {
    if (rivals.length === 0) break;
    const own = distinction(trigger);
    seed += `\n${own}`;
    rivals = rivals.filter((other) => distinction(other) === own);
  }
  return rivals.length === 0 ? seed : `${seed}\n${textOf(trigger.recovery_expression)}`;
}

/** Each entity of a body that has a UUID in a template, with the seed of that UUID within the template. */
function identified(body: Tree): [entry: Tree, seed: () => string][] {
  const triggers = listed(body, "trigger").map(({ entry }) => entry);
  const namesakes = Map.groupBy(triggers, ({ name }) => name);
  const named = [
    ...listed(body, "graph").map(({ entry }) => entry),
    ...["httptests", "valuemaps", "dashboards"].flatMap((list) => entries(body[list])),
  ];
  const seeded = (entry: Tree, seed: () => string): [Tree, () => string] => [entry, seed];
  return [
    ...collectorsIn(body).map(({ entry }) => seeded(entry, () => textOf(entry.key))),
    ...triggers.map((entry) => seeded(entry, () => triggerSeed(entry, namesakes.get(entry.name)!))),
    ...named.map((entry) => seeded(entry, () => textOf(entry.name))),
    ...hostPrototypesIn(body).map(({ entry, rule }) =>
      seeded(entry, () => `${textOf(rule!.key)}/${textOf(entry.host)}`),
    ),
  ];
}

/** Gives a template, and everything in it, the UUID that it was not given. */
export function deriveUuids(body: Tree, namespace?: string): void {
  const template = textOf(body.template);
  body.uuid ||= uuidOf(template, namespace);
  for (const [entry, seed] of identified(body)) entry.uuid ||= uuidOf(`${template}/${seed()}`, namespace);
}

/** Nothing on a host has a UUID, but a value that a template also lists may bring one. */
export function dropUuids(body: Tree): void {
  for (const [entry] of identified(body)) delete entry.uuid;
}
