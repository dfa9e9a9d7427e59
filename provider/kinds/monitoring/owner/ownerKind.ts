import { asImported } from "../../../../sdk/exportFormat/imported";
import { macroIdentity } from "../../../../sdk/model/monitoring/macro";
import { entries, textOf } from "../../../../sdk/core/tree";
import type { Difference } from "../../../diff/diff";
import { checkChain } from "./chain";
import { checkLinks, explainLinks, withoutKept } from "./links";
import type { Owners } from "./owner";
import { withSharedOf } from "./spanning";
import { addCredentials, addDependents } from "./unexported";
import { writeOwners } from "./write";
import { importedKind, type ImportQuirks } from "../../../kind/importedKind";
import type { Change, Kind, Live, Zabbix } from "../../../kind/kind";

interface Quirks extends Pick<ImportQuirks, "select" | "fromExport"> {
  /** Adds more of what no export has. */
  complete?(lives: Live[], zabbix: Zabbix): Promise<void>;
}

/** A new name reaches into every expression and every derived UUID, which is not worth a line each. */
function followsFromRenaming({ path, before, after }: Difference, { spec, live }: Change): boolean {
  if (!live || live.name === spec.name || path.length < 2 || typeof before !== "string") return false;
  const renamed = before === live.name ? spec.name : before.replaceAll(`/${live.name}/`, `/${spec.name}/`);
  return path.at(-1)!.field === "uuid" || renamed === after;
}

/** What templates and hosts have in common. */
export function ownerKind(
  owners: Owners,
  quirks: Quirks = {},
): Kind & Required<Pick<Kind, "view" | "explain" | "remove">> {
  const imported = importedKind(owners.declaration, owners.table, quirks);

  const read: Kind["read"] = async (query, zabbix) => {
    const lives = await imported.read(query, zabbix);
    await Promise.all([
      addCredentials(zabbix.api, lives),
      addDependents(zabbix.api, lives),
      quirks.complete?.(lives, zabbix),
    ]);
    return lives;
  };

  return {
    ...imported,
    read,
    write: (changes, zabbix) => writeOwners(owners, read, changes, zabbix),
    remove: imported.remove!,
    expected: (spec, zabbix) => asImported(imported.expected!(spec, zabbix), zabbix.api.version),
    view: ({ spec, live, memo }) => withSharedOf(withoutKept(live.body, spec.body, memo), spec.body),
    async check(change, zabbix) {
      await imported.check!(change, zabbix);
      checkLinks(change);
      return checkChain(change, zabbix);
    },
    explain(found, change, zabbix) {
      found.edits = found.edits.filter((edit) => !followsFromRenaming(edit, change));
      return explainLinks([found.drift, found.edits], change, zabbix);
    },
    async auditedSecret(field, { spec, live }, { api }) {
      const hostmacroids = /\.macros\[(\d+)\]\.value$/.exec(field)?.slice(1) ?? [];
      const [row] = await api.get("usermacro", { hostids: [live.id], hostmacroids, output: ["macro"] });
      const macro = entries(spec.body.macros).find(
        (it) => row && macroIdentity(textOf(it.macro)) === macroIdentity(textOf(row.macro)),
      );
      const isOurs = macro?.type === "SECRET_TEXT" && macro.value !== undefined;
      return isOurs ? [{ field: "macros", key: textOf(macro.macro), noun: "macro" }, { field: "value" }] : undefined;
    },
  };
}
