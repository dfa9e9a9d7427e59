import { isLegacy } from "../../../sdk/formats/export/legacy";
import { declaredInExports, type Declared } from "../../../sdk/formats/export/specs";
import { mentionedGroups, mentionedKinds } from "../../../sdk/model/groups";
import { quote } from "../../../sdk/text";
import { entries, textOf } from "../../../sdk/tree";
import { valuesOf } from "../../kinds/shared/imported/owner";
import { isOwner, type Found, type Remarks } from "./arguments";
import type { Selection } from "./selection";

/** Other things on the server may be in a file's groups, so the stack neither changes their UUIDs nor deletes them. */
const groupsIn = ({ spec }: Declared): Found[] =>
  Object.entries(mentionedKinds).flatMap(([field, declaration]) =>
    entries(spec.body[field]).map(({ name }) => ({
      declaration,
      spec: { name: textOf(name), body: { name } },
      options: { retainOnDelete: true },
    })),
  );

/** The chosen objects of export files, and the files that are too old to be read as code. */
export function fromFiles(paths: string[], selection: Selection, remarks: Remarks): { found: Found[]; old: string[] } {
  const declared = declaredInExports("files", paths);
  const isChosen = ({ declaration, spec }: Found): boolean =>
    selection.kinds.includes(declaration) &&
    selection.takes(spec.name, isOwner(declaration) ? valuesOf(spec.body.groups) : undefined);
  const isOld = ({ declaration, spec }: Found): boolean => isOwner(declaration) && isLegacy(spec.body.format);
  const old = [...new Set(declared.filter((it) => isOld(it) && isChosen(it)).map(({ file }) => file))];
  for (const file of old) {
    remarks.notes.push(
      `${quote(file)} is older than Zabbix 5.4, and only a server can convert it. The program applies it where it lies, ` +
        "as an ExportFile; for code, pull from the server after that.",
    );
  }
  const found = declared
    .filter(({ file }) => !old.includes(file))
    .flatMap((it) => (it.declaration === mentionedGroups ? groupsIn(it) : it));
  return { found: found.filter(isChosen), old };
}
