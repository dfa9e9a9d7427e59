import { entries, isTree, omit, textOf, type Tree, type Value } from "../../../../sdk/core/tree";
import { entryShape } from "../../../../sdk/exportFormat/shape";
import { differencesAt, pairEntries, type Difference, type Shapes, type Step } from "../../../diff/diff";
import { entities, entitiesIn, nameOf, valuesOf, type EntityName } from "./entities";

/** One entity to create (`before` is absent), to update, or to delete (`after` is absent). Entries are an export's. */
export interface Operation {
  entity: EntityName;
  path: Step[];
  before?: Tree;
  after?: Tree;
  /** The fields to write. One that the code has dropped has its default, or is empty. */
  values: Tree;
  /** The rule or the web scenario that holds it, on the server and in the code. */
  holder?: { before?: Tree; after?: Tree };
}

export type Update = Operation & Required<Pick<Operation, "before" | "after">>;

/** All that it takes to make an existing template or host match its code, as plain data. */
export interface Plan {
  /** The two bodies that it goes from and to. */
  before: Tree;
  after: Tree;
  /** The fields of the template or the host itself to write. */
  values: Tree;
  link: string[];
  unlink: string[];
  operations: Operation[];
}

export const isUpdate = (operation: Operation): operation is Update => Boolean(operation.before && operation.after);
export const isDeletion = ({ after }: Operation): boolean => after === undefined;

/** Whether a difference between the server and the code calls for no write. */
export type IsSettled = (difference: Difference) => boolean;

type Pair = [before: Tree | undefined, after: Tree | undefined, key: string | number];

const emptyLike = (value: Value | undefined): Value => (Array.isArray(value) ? [] : isTree(value) ? {} : "");

/** A web step keeps its history by its name; one with a new name, by its address or else its position. */
function pairSteps(before: Tree[], after: Tree[]): Pair[] {
  const likenesses: ((old: Tree, step: Tree) => boolean)[] = [
    (old, step) => old.name === step.name,
    (old, step) => old.url === step.url,
    (old, step) => before.indexOf(old) === after.indexOf(step),
  ];
  const [free, partners] = [new Set(before), new Map<Tree, Tree>()];
  for (const isAlike of likenesses) {
    for (const step of after.filter((it) => !partners.has(it))) {
      const old = [...free].find((it) => isAlike(it, step));
      if (old && free.delete(old)) partners.set(step, old);
    }
  }
  return [
    ...after.map((step, index): Pair => [partners.get(step), step, index + 1]),
    ...[...free].map((old): Pair => [old, undefined, before.indexOf(old) + 1]),
  ];
}

const parentKey = ({ parent_discovery_rule: parent }: Tree): string => (isTree(parent) ? textOf(parent.key) : "");

/** Zabbix cannot move a nested rule to another parent, so such a rule is deleted and made anew. */
function withoutMovedRules(pairs: Pair[]): Pair[] {
  const newKeys = new Map(pairs.map(([before, after]) => [textOf(before?.key), textOf(after?.key)]));
  return pairs.flatMap(([before, after, key]): Pair[] => {
    const formerParent = before && parentKey(before);
    const isMoved =
      before && after && (formerParent && (newKeys.get(formerParent) || formerParent)) !== parentKey(after);
    if (!isMoved) return [[before, after, key]];
    return [
      [before, undefined, key],
      [undefined, after, nameOf("discoveryrule", after)],
    ];
  });
}

class Planner {
  constructor(
    private readonly isSettled: IsSettled,
    /** A host's interfaces change, so that a label may now stand for another one. */
    private readonly isRewired = false,
  ) {}

  /** The fields of an entry to write: all that it has when it is new, and else those that differ. */
  values(before: Tree | undefined, after: Tree, shapes: Shapes, path: Step[]): Tree {
    const values: Tree = {};
    for (const field of new Set([...Object.keys(before ?? {}), ...Object.keys(after)])) {
      const shape = shapes[1].field(field, after);
      if (!shape.ignored && this.#differs(field, before, after, shapes, path)) {
        values[field] = after[field] ?? shape.fallback ?? emptyLike(before?.[field]);
      }
    }
    // A field that meant nothing may come to matter, as the interval does when a trapper item becomes a polled one.
    for (const field of before ? ["delay", "trends", "timeout", "lifetime"] : []) {
      const shape = shapes[1].field(field, after);
      const value = after[field] ?? shape.fallback;
      if (value && !shape.ignored && shapes[0].field(field, before!).ignored) values[field] = value;
    }
    return values;
  }

  #differs(field: string, before: Tree | undefined, after: Tree, shapes: Shapes, path: Step[]): boolean {
    if (this.isRewired && field === "interface_ref" && after[field]) return true;
    const inner: Shapes = [shapes[0].field(field, before ?? after), shapes[1].field(field, after)];
    if (inner[0].ignored) return after[field] !== undefined;
    const differences = differencesAt(before?.[field], after[field], inner, [...path, { field }]);
    // A new entity is also given a value that is an export's default, since the API's may be another.
    if (!before && differences.length === 0) return after[field] !== undefined;
    return differences.some((it) => !this.isSettled(it));
  }

  /** The operations on what an entry of `holder` contains; with no `holder`, on the contents of a whole body. */
  contents(
    holder: EntityName | undefined,
    before: Tree | undefined,
    after: Tree,
    shapes: Shapes,
    path: Step[],
  ): Operation[] {
    return entitiesIn(holder).flatMap((entity) => {
      const { list } = entities[entity];
      const inner: Shapes = [shapes[0].field(list, before ?? {}), shapes[1].field(list, after)];
      if (inner[1].ignored) return [];
      return pairsOf(entity, entries(before?.[list]), entries(after[list]), inner).flatMap((pair) => {
        const place = [...path, { field: list, key: pair[2], noun: inner[1].noun }];
        return this.#entry(entity, pair, inner, place, holder && { before, after });
      });
    });
  }

  #entry(
    entity: EntityName,
    [before, after]: Pair,
    shapes: Shapes,
    path: Step[],
    holder: Operation["holder"],
  ): Operation[] {
    const operation: Operation = { entity, path, before, after, values: {}, holder };
    if (!after) return [operation];
    operation.values = this.values(
      before && withoutContents(before, entity),
      withoutContents(after, entity),
      shapes,
      path,
    );
    const inner = this.contents(entity, before, after, shapes, path);
    // Steps are written through their scenario, all in one list.
    const hasNewSteps =
      entity === "httptest" &&
      (inner.length > 0 || valuesOf(before?.steps).join("\n") !== valuesOf(after.steps).join("\n"));
    if (hasNewSteps) operation.values.steps = stepsToWrite(before, after, inner);
    const own = !before || Object.keys(operation.values).length > 0 ? [operation] : [];
    return [...own, ...(entity === "httptest" ? inner.filter(isDeletion) : inner)];
  }
}

/** Every step in its turn, with its changed fields and its `former_name`. Those that go come last, until they are deleted. */
function stepsToWrite(before: Tree | undefined, after: Tree, operations: Operation[]): Tree[] {
  return pairSteps(entries(before?.steps), entries(after.steps)).map(([old, step], index) => ({
    ...(step && operations.find((it) => it.after === step)?.values),
    former_name: old?.name,
    no: String(index + 1),
  }));
}

const withoutContents = (entry: Tree, entity?: EntityName): Tree =>
  omit(entry, ...entitiesIn(entity).map((inner) => entities[inner].list));

function pairsOf(entity: EntityName, before: Tree[], after: Tree[], shapes: Shapes): Pair[] {
  if (entity === "httpstep") return pairSteps(before, after);
  const pairs = pairEntries(before, after, shapes) as Pair[];
  return entity === "discoveryrule" ? withoutMovedRules(pairs) : pairs;
}

/** The new name of each template that the run renames. */
type Renamed = ReadonlyMap<string, string>;

/** The links to add and to drop. At preview, a template that is about to be renamed is still linked by its old name. */
export function linksBetween(before: Tree, after: Tree, renamed: Renamed): Pick<Plan, "link" | "unlink"> {
  const wanted = valuesOf(after.templates);
  const linked = valuesOf(before.templates).map((name) => {
    const newName = renamed.get(name);
    return newName && wanted.includes(newName) && !wanted.includes(name) ? newName : name;
  });
  return {
    link: wanted.filter((name) => !linked.includes(name)),
    unlink: linked.filter((name) => !wanted.includes(name)),
  };
}

/** The plan from what the server has to what the code wants. Its entities are paired as the preview pairs them. */
export function planBetween(before: Tree, after: Tree, isSettled: IsSettled, renamed: Renamed = new Map()): Plan {
  const shapes: Shapes = [entryShape(before), entryShape(after)];
  const ownFields = (body: Tree): Tree => omit(withoutContents(body), "format", "templates");
  const values = new Planner(isSettled).values(ownFields(before), ownFields(after), shapes, []);
  return {
    before,
    after,
    values,
    ...linksBetween(before, after, renamed),
    operations: new Planner(isSettled, "interfaces" in values).contents(undefined, before, after, shapes, []),
  };
}

/** The names and the UUIDs that an entry takes up on its host, with those of its prototypes. */
function claimsOf(entity: EntityName, entry: Tree): string[] {
  const { family } = entities[entity];
  const name = family === "trigger" ? `${nameOf(entity, entry)} ${textOf(entry.expression)}` : nameOf(entity, entry);
  const own = [name, textOf(entry.uuid)].filter(Boolean).map((text) => `${family}/${text}`);
  const prototypes = entity === "discoveryrule" ? entitiesIn(entity) : [];
  return [
    ...own,
    ...prototypes.flatMap((inner) => entries(entry[entities[inner].list]).flatMap((it) => claimsOf(inner, it))),
  ];
}

/** The deletions that cannot wait until the end, since something else is to get their key, as a moved prototype does. */
export function inTheWay({ operations }: Plan): Operation[] {
  const candidates = operations.filter(({ entity }) => entity !== "httpstep");
  const wanted = new Set(
    candidates.flatMap(({ entity, after }) => (after ? claimsOf(entity, withoutContents(after, entity)) : [])),
  );
  return candidates.filter(
    (it) => isDeletion(it) && claimsOf(it.entity, it.before!).some((claim) => wanted.has(claim)),
  );
}
