import { hostsOf } from "../../exportFormat/references";
import { quote, suggestion } from "../../core/text";
import { entries, pick, textOf, type Tree } from "../../core/tree";
import { listed } from "./contents";
import { placeIn } from "./duplicates";

/** The entries that lead back to themselves. */
export function inCycles(all: Tree[], next: (entry: Tree) => Tree[]): Tree[] {
  return all.filter((start) => {
    const reached = new Set(next(start));
    for (const entry of reached) for (const further of next(entry)) reached.add(further);
    return reached.has(start);
  });
}

/** Completes each dependency that names a trigger of the body, and returns what is wrong with the others. */
export function resolveDependencies(body: Tree, ownName: string): string[] {
  const triggers = listed(body, "trigger");
  const byName = Map.groupBy(triggers, ({ entry }) => textOf(entry.name));
  const targets = new Map<Tree, Tree[]>(triggers.map(({ entry }) => [entry, []]));
  const inherits = entries(body.templates).length > 0;
  const problems: string[] = [];

  for (const trigger of triggers) {
    for (const dependency of entries(trigger.entry.dependencies)) {
      const name = textOf(dependency.name);
      const refuse = (problem: string): number =>
        problems.push(`${placeIn(trigger)} depends on ${quote(name)}, ${problem}`);
      const matches = (byName.get(name) ?? []).filter(
        ({ entry, rule }) =>
          (!rule || rule === trigger.rule) &&
          (dependency.expression === undefined
            ? entry !== trigger.entry
            : dependency.expression === entry.expression) &&
          (!dependency.recovery_expression || dependency.recovery_expression === entry.recovery_expression),
      );
      if (matches.length === 1) {
        Object.assign(dependency, pick(matches[0]!.entry, "expression", "recovery_expression"));
        targets.get(trigger.entry)!.push(matches[0]!.entry);
      } else if (matches.length > 1) refuse("a name that several triggers have. Give the trigger itself.");
      else if (dependency.expression === undefined || (!inherits && hostsOf(dependency).join() === ownName)) {
        const remedy = byName.has(name) ? "" : suggestion(name, byName.keys());
        refuse(
          `which is not among the triggers it can depend on.${remedy || " Add it, or give its exact expression."}`,
        );
      }
    }
  }
  const circular = new Set(inCycles([...targets.keys()], (entry) => targets.get(entry)!));
  const cycles = triggers.filter(({ entry }) => circular.has(entry));
  return [...problems, ...cycles.map((it) => `${placeIn(it)} depends on itself in the end. Remove a dependency.`)];
}
