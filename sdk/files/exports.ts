import { log } from "@pulumi/pulumi";
import * as model from "../model";
import { labelOf, type Declaration } from "../declare/declaration";
import { mentionedGroups } from "../model/monitoring/groups";
import { problemsOf, refuseIfAny } from "../core/refusal";
import type { Spec } from "../core/spec";
import { quote, suggestion } from "../core/text";
import { entries, isBlank, pick, textOf, type Tree } from "../core/tree";
import { isLegacy, legacyUuid, oldestFormat } from "../exportFormat/legacy";
import { exportFiles, readExport } from "../exportFormat/read";
import { hostsOf } from "../exportFormat/references";
import { splitExport, type Part } from "../exportFormat/split";

/** An object that a file declares. */
export interface Declared {
  declaration: Declaration;
  spec: Spec;
  file: string;
  /** The name to show, when the spec's holds a secret. */
  name?: string;
  /** The arguments that the spec is made of, when the file has such; and the texts in them that are secret. */
  args?: Tree;
  secrets?: string[];
  /** The file itself allows taking the object over. */
  adopt?: boolean;
}

const declarations: Declaration[] = Object.values(model);

/** A trigger or graph on several objects belongs to the one that is applied last: one that none of the others needs. */
export function lastOf(candidates: Part[]): Part[] {
  const needs = (part: Part, other: Part): boolean => {
    const { references } = declarations.find(({ section }) => section === part.section)!;
    return references(part).some(({ name }) => name === other.name);
  };
  const sorted = candidates.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const last = sorted.findLast((part) => !sorted.some((other) => other !== part && needs(other, part)));
  return last ? [last] : sorted.slice(-1);
}

/** The document less the triggers on a host that is not among the `known`. Zabbix's own import passes over them too. */
function withoutStrays(document: Tree, known: Set<string>, leaveOut: (trigger: Tree, host: string) => void): Tree {
  const prune = (holder: Tree): Tree => {
    const copy = { ...holder };
    for (const list of ["templates", "hosts", "items"]) {
      if (entries(holder[list]).length > 0) copy[list] = entries(holder[list]).map(prune);
    }
    if (isBlank(holder.triggers)) return copy;
    copy.triggers = entries(holder.triggers).filter((trigger) => {
      const stranger = hostsOf(trigger).find((host) => !known.has(host));
      if (stranger !== undefined) leaveOut(trigger, stranger);
      return stranger === undefined;
    });
    return copy;
  };
  return document.version === oldestFormat ? document : prune(document);
}

function objectsIn(document: Tree, file: string, problems: string[]): Declared[] {
  const parts = splitExport(document, (candidates, entity, list) => {
    if (candidates.length === 0) {
      const what = `${list.slice(0, -1)} ${quote(textOf(entity.name))}`;
      problems.push(
        `${quote(file)}: ${what} is on no template or host of this file. Move it to the file that has one.`,
      );
    }
    return lastOf(candidates);
  });
  const unknown = new Set(parts.map(({ section }) => section));
  const objects = parts.flatMap(({ section, name, body }) => {
    const declaration = declarations.find((it) => it.section === section);
    if (!declaration) return [];
    unknown.delete(section);
    try {
      if (!name) throw new Error("it has no name. Give it one.");
      return { declaration, spec: declaration.fromExport?.(body) ?? { name, body }, file };
    } catch (error) {
      problems.push(...problemsOf(error).map((problem) => `${quote(file)}: ${labelOf(declaration, name)}: ${problem}`));
      return [];
    }
  });
  for (const section of unknown)
    problems.push(`${quote(file)}: the section ${quote(section)} cannot be applied. Remove it.`);
  return objects;
}

/** The groups that a file lists or uses. Before 6.2 there is one list, and a group is of the kind that its users need. */
function groupsIn(document: Tree, objects: Declared[]): Record<"hostGroups" | "templateGroups", Tree[]> {
  const references = objects
    .filter(({ declaration }) => declaration.kind === "Template" || declaration.kind === "Host")
    .flatMap(({ declaration, spec }) => declaration.references(spec));
  const usedAs = (kind: string): Tree[] => references.filter((it) => it.kind === kind).map(({ name }) => ({ name }));
  const [ofTemplates, ofHosts] = [usedAs("TemplateGroup"), usedAs("HostGroup")];
  const isIn = (list: Tree[], group: Tree): boolean => list.some(({ name }) => name === group.name);
  const either = entries(document.groups);
  const withUuid = (group: Tree): Tree =>
    isLegacy(document.version) ? { ...group, uuid: legacyUuid(textOf(group.name)) } : group;
  return {
    templateGroups: [
      ...entries(document.template_groups),
      ...either.filter((group) => isIn(ofTemplates, group)),
      ...ofTemplates,
    ].map(withUuid),
    hostGroups: [
      ...entries(document.host_groups),
      ...either.filter((group) => isIn(ofHosts, group) || !isIn(ofTemplates, group)),
      ...ofHosts,
    ].map(withUuid),
  };
}

/** What the export files at these paths declare. Their groups come first, as one object called `name`. */
export function declaredInExports(name: string, paths: string[]): Declared[] {
  const problems: string[] = [];
  const groups = { hostGroups: new Map<string, Tree>(), templateGroups: new Map<string, Tree>() };
  const orNothing = <Result>(attempt: () => Result[]): Result[] => {
    try {
      return attempt();
    } catch (error) {
      problems.push(...problemsOf(error));
      return [];
    }
  };
  const files = paths.flatMap(exportFiles).flatMap((file) => orNothing(() => [{ file, content: readExport(file) }]));
  const owners = files.flatMap(({ content }) => [...entries(content.templates), ...entries(content.hosts)]);
  const known = new Set(owners.map((owner) => textOf(owner.template ?? owner.host ?? owner.name)));
  const objects = files.flatMap(({ file, content }) =>
    orNothing(() => {
      const document = withoutStrays(content, known, ({ name: trigger }, host) => {
        const cause = `it is on ${quote(host)}, which the files do not declare`;
        void log.warn(
          `${quote(file)}: trigger ${quote(textOf(trigger))} is left out, as by Zabbix's own import: ${cause}.${suggestion(host, known)}`,
        );
      });
      const found = objectsIn(document, file, problems);
      for (const [field, list] of Object.entries(groupsIn(document, found))) {
        const listed = groups[field as keyof typeof groups];
        for (const group of list)
          if (!listed.get(textOf(group.name))?.uuid) listed.set(textOf(group.name), pick(group, "name", "uuid"));
      }
      return found;
    }),
  );
  const byLabel = Map.groupBy(objects, ({ declaration, spec }) => labelOf(declaration, spec.name));
  for (const [label, [first, second]] of byLabel) {
    if (second)
      problems.push(
        `${label} is declared twice: in ${quote(first!.file)} and in ${quote(second.file)}. Keep one of them.`,
      );
  }
  refuseIfAny(problems);
  const body = { hostGroups: [...groups.hostGroups.values()], templateGroups: [...groups.templateGroups.values()] };
  if (body.hostGroups.length + body.templateGroups.length === 0) return objects;
  return [{ declaration: mentionedGroups, spec: { name, body }, file: paths.join(", ") }, ...objects];
}
