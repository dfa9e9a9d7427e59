import type { Shape } from "../../sdk/core/shape";
import { isTree, textOf, type Tree, type Value } from "../../sdk/core/tree";
import { diff } from "../diff/diff";

/** Beyond this many possible pairs among alike entries, they are paired in their order instead of being compared. */
const mostComparisons = 10_000;

/** Equal for equal values, in whatever order their fields and their entries are. */
function signature(value: Value | undefined): string {
  if (Array.isArray(value)) return JSON.stringify(value.map(signature).sort());
  if (!isTree(value)) return textOf(value);
  const fields = Object.keys(value).filter((field) => value[field] !== undefined);
  return JSON.stringify(fields.sort().map((field) => [field, signature(value[field])]));
}

/**
 * For each declared entry of a list, the position of the live entry that it stands for, if any. Equal entries are paired
 * first, then those with one key, then those that agree in each group of fields of `likeness` in turn. Of several
 * candidates, the nearest are paired.
 */
export function counterparts(
  declared: Tree[],
  live: Tree[],
  shape: Shape,
  likeness: string[][],
): (number | undefined)[] {
  const paired: (number | undefined)[] = declared.map(() => undefined);
  const free = new Set(live.keys());
  const pair = (index: number, position: number | undefined): void => {
    if (position === undefined || paired[index] !== undefined || !free.has(position)) return;
    paired[index] = position;
    free.delete(position);
  };
  const distance = (index: number, position: number): number =>
    diff(live[position]!, declared[index]!, () => shape).length;

  const inFields = (fields: string[]) => (entry: Tree) => JSON.stringify(fields.map((it) => signature(entry[it])));
  for (const nameOf of [signature, ...(shape.key ? [shape.key] : []), ...likeness.map(inFields)]) {
    const candidates = Map.groupBy(free, (position) => nameOf(live[position]!));
    const unpaired = [...declared.keys()].filter((index) => paired[index] === undefined);
    for (const [name, indexes] of Map.groupBy(unpaired, (index) => nameOf(declared[index]!))) {
      const positions = candidates.get(name) ?? [];
      if (nameOf === signature || indexes.length * positions.length > mostComparisons) {
        for (const [turn, index] of indexes.entries()) pair(index, positions[turn]);
        continue;
      }
      const options = indexes.flatMap((index) =>
        positions.map((position) => ({ index, position, cost: distance(index, position) })),
      );
      for (const { index, position } of options.sort((a, b) => a.cost - b.cost)) pair(index, position);
    }
  }
  return paired;
}
