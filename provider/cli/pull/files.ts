import { statSync } from "node:fs";
import { relative, sep } from "node:path";
import { readDecree, type Decreed } from "../../../sdk/files/decree";
import { readDocument } from "../../../sdk/core/document";
import { defaultsIn } from "../../../sdk/exportFormat/defaults";
import { isLegacy } from "../../../sdk/exportFormat/legacy";
import { isOnlyYamlExport } from "../../../sdk/exportFormat/read";
import { declaredInExports, type Declared } from "../../../sdk/files/exports";
import { labelOf } from "../../../sdk/declare/declaration";
import { mentionedGroups, mentionedKinds } from "../../../sdk/model/monitoring/groups";
import { refuseIfAny } from "../../../sdk/core/refusal";
import { quote } from "../../../sdk/core/text";
import { entries, isTree, textOf, type Tree } from "../../../sdk/core/tree";
import { atLeast } from "../../../sdk/core/version";
import { valuesOf } from "../../kinds/monitoring/owner/entities";
import { isOwner, type Found, type Remarks } from "./arguments";
import type { Selection } from "./selection";

/** A path as the program, which runs in the project's folder, has to give it. */
const fromProject = (out: string, path: string): string => relative(out, path).replaceAll(sep, "/");

function isDecree(path: string): boolean {
  if (/\.xml$/i.test(path) || !statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  if (isOnlyYamlExport(path)) return false;
  const { content } = readDocument(path);
  return !isTree(content) || Object.keys(content).join() !== "zabbix_export";
}

/** Other things on the server may be in a file's groups, so the stack neither changes their UUIDs nor deletes them. */
function groupsIn(mentions: Declared[]): Found[] {
  return Object.entries(mentionedKinds).flatMap(([field, declaration]) => {
    const names = new Set(mentions.flatMap(({ spec }) => entries(spec.body[field]).map(({ name }) => textOf(name))));
    return [...names].map((name) => ({
      declaration,
      spec: { name, body: { name } },
      options: { retainOnDelete: true },
    }));
  });
}

/** Completes a body of a file before 7.0 as the import of 7.0 does. True when that shortens a prototype's history. */
function completeAsImported(body: Tree): boolean {
  const rules = atLeast(textOf(body.format), "7.0") ? [] : entries(body.discovery_rules);
  const immediately = {
    lifetime: "0",
    lifetime_type: "DELETE_IMMEDIATELY",
    enabled_lifetime_type: "DISABLE_IMMEDIATELY",
  };
  for (const rule of rules) if (/^0+[smhdw]?$/.test(textOf(rule.lifetime))) Object.assign(rule, immediately);
  const unsaid = rules.flatMap((rule) => entries(rule.item_prototypes)).filter(({ history }) => history === undefined);
  for (const prototype of unsaid) prototype.history = defaultsIn("7.0").item.history;
  return unsaid.length > 0;
}

function fromDecree({ declaration, spec, name, secrets, adopt }: Decreed, out: string): Found {
  const { storeAt } = spec.body;
  const body = storeAt ? { ...spec.body, storeAt: fromProject(out, textOf(storeAt)) } : spec.body;
  return { declaration, spec: { ...spec, body }, title: name, secrets, adopt };
}

/** The chosen objects of export and decree files, and the paths of the exports that are too old to be read as code. */
export function fromFiles(
  paths: string[],
  out: string,
  selection: Selection,
  remarks: Remarks,
): { found: Found[]; old: string[] } {
  const decreePaths = paths.filter(isDecree);
  const decrees = decreePaths.map((path) => readDecree(path, path, process.env));
  const exportPaths = paths.filter((path) => !decreePaths.includes(path));
  const declared = [...declaredInExports("files", exportPaths), ...decrees.flatMap(({ exports }) => exports)];
  const { mentions = [], objects = [] } = Object.groupBy(declared, ({ declaration }) =>
    declaration === mentionedGroups ? "mentions" : "objects",
  );

  const isChosen = ({ declaration, spec }: Found): boolean =>
    selection.kinds.includes(declaration) &&
    selection.takes(spec.name, isOwner(declaration) ? valuesOf(spec.body.groups) : undefined);
  const isOld = ({ declaration, spec }: Found): boolean => isOwner(declaration) && isLegacy(spec.body.format);
  const old = [...new Set(objects.filter((it) => isOld(it) && isChosen(it)).map(({ file }) => file))];
  for (const file of old) {
    remarks.notes.push(
      `${quote(file)} is older than Zabbix 5.4, and only a server can convert it. The program applies it where it lies, ` +
        "as an ExportFile; for code, pull from the server after that.",
    );
  }
  const found: Found[] = [
    ...groupsIn(mentions),
    ...objects.filter(({ file }) => !old.includes(file)),
    ...decrees.flatMap((decree) => decree.objects.map((it) => fromDecree(it, out))),
  ].filter(isChosen);
  let shortensHistory = false;
  for (const { declaration, spec } of found) {
    if (isOwner(declaration) && completeAsImported(spec.body)) shortensHistory = true;
  }
  if (shortensHistory) {
    remarks.notes.push(
      "Item prototypes without a history in a file before 7.0 get 31 days, as from the import of Zabbix 7.0. " +
        "Zabbix 6 gives them 90: for such a server, pull from the server.",
    );
  }
  const byLabel = Map.groupBy(found, ({ declaration, spec, title }) => labelOf(declaration, title ?? spec.name));
  refuseIfAny(
    [...byLabel].filter(([, same]) => same.length > 1).map(([label]) => `${label} is in two of the files. Keep one.`),
  );
  return { found, old: old.map((file) => fromProject(out, file)) };
}
