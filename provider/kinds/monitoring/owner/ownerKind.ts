import { entries, textOf, type Tree } from "../../../../sdk/core/tree";
import { macroIdentity } from "../../../../sdk/model/monitoring/macro";
import { importedKind, type ImportQuirks } from "../../../kind/importedKind";
import type { Kind, Live, Zabbix } from "../../../kind/kind";
import { checkChain, checkRulesAreExported } from "./chain";
import { expected, ownedPart, planOf } from "./compared";
import { effectsOfEdit } from "./effects";
import { explainPlan } from "./explain";
import { checkLegacyLinks } from "./legacy";
import { recallLeftBehind } from "./links";
import { isEdit, type OwnerMemo, type Owners } from "./owner";
import { addCredentials, addUnexported } from "./unexported";
import { isUnwritable } from "./unwritable";
import { Vocabulary } from "./vocabulary";
import { OwnerWriter } from "./write";

interface Quirks extends Pick<ImportQuirks, "select" | "fromExport"> {
  /** Adds more of what no export has. */
  complete?(lives: Live[], zabbix: Zabbix): Promise<void>;
}

type OwnerKind = Kind<Tree, OwnerMemo>;

/** What templates and hosts have in common. */
export function ownerKind(
  { declaration, table }: Omit<Owners, "read">,
  quirks: Quirks = {},
): OwnerKind & Required<Pick<OwnerKind, "remove">> {
  const imported = importedKind(declaration, table, quirks);

  const read: Kind["read"] = async (query, zabbix) => {
    const lives = await imported.read(query, zabbix);
    await Promise.all([
      addCredentials(zabbix.api, lives),
      addUnexported(zabbix.api, lives, Vocabulary.of(declaration)),
      quirks.complete?.(lives, zabbix),
    ]);
    return lives;
  };
  const owners = { declaration, table, read };

  return {
    ...imported,
    read,
    expected,
    isUnwritable,
    view: ({ spec, live, memo }) => ownedPart(live.body, memo, spec.body),
    write: (changes, zabbix) => new OwnerWriter(owners, zabbix).write(changes),
    remove: imported.remove!,
    async recall(change, zabbix) {
      if (isEdit(change)) await recallLeftBehind(change, zabbix);
    },
    async check(change, zabbix) {
      await imported.check!(change, zabbix);
      if (isEdit(change)) checkLegacyLinks(change, planOf(owners, change, zabbix));
      checkRulesAreExported(change, zabbix);
      return checkChain(change, zabbix);
    },
    async explain(found, change, zabbix) {
      if (isEdit(change)) await explainPlan(found, change, planOf(owners, change, zabbix), zabbix);
    },
    effects: async (change, zabbix) => (isEdit(change) ? effectsOfEdit(owners, change, zabbix) : []),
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
