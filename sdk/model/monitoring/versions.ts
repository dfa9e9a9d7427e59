import type { z } from "zod";
import { textOf, type Tree } from "../../core/tree";
import { atLeast, type Version } from "../../core/version";
import { reflect, type Reflected } from "../../declare/reflect";
import type { Addition } from "../../exportFormat/convert/step";
import { argumentFormat } from "../../exportFormat/defaults";
import { childrenOf, eachEntity, type EntityKind } from "../../exportFormat/entities";
import { exportName } from "./mapping";

/** A declared field, and where an export has it. */
export interface ExportedField {
  /** Absent in an object that is no entity, such as a tag. */
  kind?: EntityKind;
  name: string;
  field: Reflected;
}

/** The fields of a declared entity, in each of its variants, and of all that it holds. */
export function exportedFields(schema: Reflected, kind: EntityKind | undefined): ExportedField[] {
  const { variants, meta } = schema.entry ?? schema;
  // What writes itself, as a dashboard does, is not mapped field by field.
  if (meta.exported?.write) return [];
  const distinct = new Map<Reflected, Set<string>>();
  for (const [argument, field] of variants.flatMap((fields) => Object.entries(fields))) {
    const name = exportName(argument, field);
    if (name) distinct.set(field, (distinct.get(field) ?? new Set<string>()).add(name));
  }
  return [...distinct].flatMap(([field, names]) =>
    [...names].flatMap((name) => [{ kind, name, field }, ...exportedFields(field, kind && childrenOf(kind)[name])]),
  );
}

function additionsOf({ kind, name, field: { meta, fallback } }: ExportedField): Addition[] {
  if (!meta.since && !meta.wordsSince) return [];
  if (!kind) throw new Error(`The field ${name} has a version, so what holds it must be in exportFormat/entities.ts.`);
  const words = Object.entries(meta.wordsSince ?? {}).map(([word, since]) => ({ kind, field: name, word, since }));
  return meta.since ? [{ kind, field: name, since: meta.since, harmless: [textOf(fallback)] }, ...words] : words;
}

const known = new WeakMap<z.ZodType, Addition[]>();

/** What the marks `since` and `wordsSince` in a declaration say about the export format. */
export function additionsIn(args: z.ZodType, kind: EntityKind): Addition[] {
  if (!known.has(args)) {
    const all = exportedFields(reflect(args), kind).flatMap(additionsOf);
    known.set(args, [...new Map(all.map((addition) => [JSON.stringify(addition), addition])).values()]);
  }
  return known.get(args)!;
}

/** The oldest export format, from that of the arguments on, that can hold the body compiled from `args`. */
export function formatOf(body: Tree, args: z.ZodType, kind: EntityKind): Version {
  const newer = additionsIn(args, kind).filter(({ since }) => !atLeast(argumentFormat, since));
  let format = argumentFormat;
  eachEntity(body, kind, (entity, entityKind) => {
    for (const { kind: holder, field, word, since } of newer) {
      const isUsed = word === undefined ? entity[field] !== undefined : entity[field] === word;
      if (holder === entityKind && isUsed && atLeast(since, format)) format = since;
    }
  });
  return format;
}
