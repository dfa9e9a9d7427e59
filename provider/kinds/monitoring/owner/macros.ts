import { entries, isTree, omit, pick, textOf, type Tree } from "../../../../sdk/core/tree";
import { macroIdentity } from "../../../../sdk/model/monitoring/macro";
import type { Client } from "../../../api/client";
import type { Vocabulary } from "./vocabulary";

const identityOf = ({ macro }: Tree): string => macroIdentity(textOf(macro));
const byIdentity = (macros: Tree[]): Map<string, Tree> => new Map(macros.map((macro) => [identityOf(macro), macro]));

const isSecret = (macro: Tree | undefined): boolean => macro?.type === "SECRET_TEXT";

/** Whether a body has a secret macro without a value, which an import would blank on the server. */
export function keepsSecrets(body: Tree, live: Tree): boolean {
  const existing = byIdentity(entries(live.macros));
  return entries(body.macros).some(
    (it) => isSecret(it) && it.value === undefined && isSecret(existing.get(identityOf(it))),
  );
}

/** A macro's fields, each with its default. A secret one without a value keeps the value that it has. */
function spelt(macro: Tree, old: Tree | undefined): Tree {
  const keepsValue = isSecret(macro) && isSecret(old);
  return { type: "TEXT", description: "", ...(!keepsValue && { value: "" }), ...macro };
}

/**
 * The whole list for `update`, which deletes the macros that it is not given. One that exists has its id, and only the
 * fields that change.
 */
export function macroParameters(wanted: Tree[], before: Tree[], rows: Tree[], words: Vocabulary, api: Client): Tree[] {
  const [olds, ids] = [byIdentity(before), byIdentity(rows)];
  return wanted.map((macro) => {
    const [old, row] = [olds.get(identityOf(macro)), ids.get(identityOf(macro))];
    const dropsConfig = api.supports("hostWizard") && isTree(old?.config) && !macro.config;
    const fields: Tree = { ...spelt(macro, old), ...(dropsConfig && { config: { type: "NOCONF" } }) };
    if (!old || !row) return words.coded(fields);
    const present = spelt(old, old);
    const same = Object.keys(fields).filter((name) => JSON.stringify(fields[name]) === JSON.stringify(present[name]));
    // Zabbix wants the value again with a new type.
    const unchanged = same.includes("type") ? same : same.filter((name) => name !== "value");
    return { ...pick(row, "hostmacroid"), ...words.coded(omit(fields, ...unchanged)) };
  });
}
