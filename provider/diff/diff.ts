import type { Shape } from "../../sdk/core/shape";
import { isBlank, isTree, textOf, type Tree, type Value } from "../../sdk/core/tree";

export interface Step {
  field: string;
  /** For an entry of a list: its key, or its position from 1; and what such an entry is called. */
  key?: string | number;
  noun?: string;
}

/** A field with two values, or a list's entry that only one side has. */
export interface Difference {
  path: Step[];
  before?: Value;
  after?: Value;
  shapes: [before: Shape, after: Shape];
  /** What `up` does about it, when the usual words would be wrong. */
  consequence?: string;
}

export type Shapes = Difference["shapes"];
type Pair = [before: Value | undefined, after: Value | undefined, key: string | number];

/** Zabbix gives some texts back with `\r\n`. */
const comparable = (value: Value | undefined): string => textOf(value).replaceAll("\r\n", "\n");

const isSame = (a: Value | undefined, b: Value | undefined, { numeric }: Shape): boolean =>
  comparable(a) === comparable(b) || Boolean(numeric && !isBlank(a) && !isBlank(b) && Number(a) === Number(b));

export const isEntry = ({ path, before, after }: Difference): boolean =>
  path.at(-1)!.key !== undefined && (before === undefined || after === undefined);

export const pathKey = ({ path }: Difference): string => JSON.stringify(path.map(({ field, key }) => [field, key]));

/** The differences between two values that stand at `path`. */
export function differencesAt(
  before: Value | undefined,
  after: Value | undefined,
  shapes: Shapes,
  path: Step[],
): Difference[] {
  const found: Difference[] = [];
  compare(before, after, shapes, path, found);
  return found;
}

const distance = (before: Value, after: Value, shapes: Shapes): number =>
  differencesAt(before, after, shapes, []).length;

/** Pairs the entries of a set as Zabbix would: by UUID, then by key, then by former key. */
function pairByKey(before: Value[], after: Value[], shapes: Shapes, keyOf: (entry: Value) => string): Pair[] {
  const [olds, news] = [new Set(before.keys()), new Set(after.keys())];
  const pairs: Pair[] = [];
  const match = (oldName: (entry: Value) => string, newName: (entry: Value) => string, blankCounts = false): void => {
    const candidates = Map.groupBy(olds, (index) => oldName(before[index]!));
    for (const [name, indexes] of Map.groupBy(news, (index) => newName(after[index]!))) {
      if (!name && !blankCounts) continue;
      const options = (candidates.get(name) ?? []).flatMap((old) => indexes.map((index) => ({ old, index, cost: 0 })));
      // Of several entries with one key, the nearest belong together.
      if (options.length > 1) for (const it of options) it.cost = distance(before[it.old]!, after[it.index]!, shapes);
      for (const { old, index } of options.toSorted((a, b) => a.cost - b.cost)) {
        if (!olds.has(old) || !news.has(index)) continue;
        olds.delete(old);
        news.delete(index);
        pairs.push([before[old], after[index], keyOf(before[old]!)]);
      }
    }
  };
  const by = (read?: (entry: Tree) => string) => (entry: Value) => (read && isTree(entry) ? read(entry) : "");
  match(by(shapes[1].uuid), by(shapes[1].uuid));
  match(keyOf, keyOf, true);
  match(keyOf, by(shapes[1].formerKey));
  for (const index of olds) pairs.push([before[index], undefined, keyOf(before[index]!)]);
  for (const index of news) pairs.push([undefined, after[index], keyOf(after[index]!)]);
  return pairs;
}

/** Pairs the entries of a sequence by position, less a common tail, so that one insertion is one difference. */
function pairByPosition(before: Value[], after: Value[], shapes: Shapes): Pair[] {
  let [olds, news] = [before.length, after.length];
  while (olds !== news && olds > 0 && news > 0 && distance(before[olds - 1]!, after[news - 1]!, shapes) === 0) {
    olds--;
    news--;
  }
  return Array.from({ length: Math.max(olds, news) }, (_, index) => [
    index < olds ? before[index] : undefined,
    index < news ? after[index] : undefined,
    index + 1,
  ]);
}

/** Each entry of a list with the one that it is on the other side, if any, and with the key that paths call it by. */
export function pairEntries(before: Value[], after: Value[], shapes: Shapes): Pair[] {
  const { key } = shapes[1];
  return key ? pairByKey(before, after, shapes, key) : pairByPosition(before, after, shapes);
}

function compare(
  before: Value | undefined,
  after: Value | undefined,
  shapes: Shapes,
  path: Step[],
  found: Difference[],
): void {
  if (before === after || shapes[0].ignored || shapes[1].ignored) return;
  const [old, next] = [before ?? shapes[0].fallback, after ?? shapes[1].fallback];
  const fits = (test: (value: unknown) => boolean): boolean =>
    (test(old) || test(next)) && [old, next].every((value) => test(value) || isBlank(value));

  if (fits(Array.isArray)) {
    const [olds, news] = [Array.isArray(old) ? old : [], Array.isArray(next) ? next : []];
    const { noun } = shapes[1];
    for (const [a, b, key] of pairEntries(olds, news, shapes)) {
      const inner = [...path.slice(0, -1), { field: path.at(-1)?.field ?? "", key, noun }];
      if (a === undefined || b === undefined) found.push({ path: inner, before: a, after: b, shapes });
      else compare(a, b, shapes, inner, found);
    }
  } else if (fits(isTree)) {
    const [a, b] = [isTree(old) ? old : {}, isTree(next) ? next : {}];
    for (const field of new Set([...Object.keys(a), ...Object.keys(b)])) {
      if (a[field] === b[field]) continue;
      compare(a[field], b[field], [shapes[0].field(field, a), shapes[1].field(field, b)], [...path, { field }], found);
    }
  } else if (typeof old === "object" || typeof next === "object" || !isSame(old, next, shapes[1])) {
    found.push({ path, before: shapes[0].shown ?? old ?? "", after: shapes[1].shown ?? next ?? "", shapes });
  }
}

/** The differences between two bodies of one object. */
export function diff(before: Tree, after: Tree, shapeOf: (body: Tree) => Shape): Difference[] {
  // The usual case, and far cheaper than pairing entries.
  if (JSON.stringify(before) === JSON.stringify(after)) return [];
  return differencesAt(before, after, [shapeOf(before), shapeOf(after)], []);
}
