// What a field's declaration adds to its doc comment: its default, and the Zabbix that it needs.
import ts from "typescript";
import type { Value } from "../dist/sdk/core/tree.js";
import type { Reflected } from "../dist/sdk/declare/reflect.js";
import { argumentFormat, defaultsByKind, exportedFields, model, reflect } from "./generate/built.ts";
import type { Documented } from "./generate/describe.ts";

/** The arguments of templates and hosts declare no defaults: what a program leaves out, the export leaves out. */
function exportDefaults(): Map<Reflected, string | undefined> {
  const defaults = defaultsByKind(argumentFormat);
  const fields = [
    ...exportedFields(reflect(model.template.args), "template"),
    ...exportedFields(reflect(model.host.args), "host"),
  ];
  return new Map(fields.map(({ kind, name, field }) => [field, kind && defaults[kind]?.[name]]));
}

const listed = (parts: string[]): string => new Intl.ListFormat("en-GB").format(parts);

/** A default as a program would write it; nothing for one that is empty or an object. */
function spelled(value: Value | undefined, field: Reflected): string {
  if (Array.isArray(value)) return listed(value.map((entry) => spelled(entry, field.entry!)).filter(Boolean));
  if (value === undefined || value === "" || typeof value === "object") return "";
  const isSwitch = (value === "YES" || value === "NO") && field.declared.safeParse(true).success;
  if (isSwitch) return `\`${value === "YES"}\``;
  return /^(0|[1-9]\d*)$/.test(String(value)) ? String(value) : `\`${value}\``;
}

function versionNotes({ meta: { since, wordsSince = {} } }: Reflected): string[] {
  const ofWords = [...Map.groupBy(Object.keys(wordsSince), (word) => wordsSince[word])].map(([version, words]) => {
    const names = listed(words.map((word) => `\`${word}\``));
    return `${names} ${words.length > 1 ? "need" : "needs"} Zabbix ${version}.`;
  });
  return since ? [`Needs Zabbix ${since}.`, ...ofWords] : ofWords;
}

/** A default that is one value and no rule, as a comment would give it. */
const statedValue = /Default: (`[^`]*`|\d+|yes|no|true|false)\.(?= |$)/;

/** The sentences to add to the comment of each property of the source, and the comments that repeat a declaration. */
export function notesFor(documented: Documented[]): { notes: Map<ts.Declaration, string>; problems: string[] } {
  const exported = exportDefaults();
  const notes = new Map<ts.Declaration, string>();
  const problems: string[] = [];
  const declarationOf = ({ property }: Documented) => property.declarations?.find(ts.isObjectLiteralElementLike);
  for (const [declaration, uses] of Map.groupBy(documented, declarationOf)) {
    if (!declaration) continue;
    const { path, comment } = uses[0]!;
    // A function may make several fields under one comment, which can say only what holds for them all.
    const agreed = (sentencesOf: (field: Reflected) => string[]): string[] =>
      uses.map(({ field }) => sentencesOf(field)).reduce((kept, next) => kept.filter((it) => next.includes(it)));
    const [fallback] = agreed((field) => [spelled(field.fallback ?? exported.get(field), field)]);
    const versions = agreed(versionNotes);

    const copies = versions.filter((sentence) => comment.includes(sentence));
    const stated = statedValue.exec(comment);
    if (fallback && stated) copies.push(stated[0]);
    problems.push(...copies.map((copy) => `${path}: ${copy}`));

    const givesRule = /\bDefaults?\b/.test(comment);
    notes.set(declaration, [...(fallback && !givesRule ? [`Default: ${fallback}.`] : []), ...versions].join(" "));
  }
  return { notes, problems };
}
