import { Refusal } from "../../sdk/core/refusal";
import type { Spec } from "../../sdk/core/spec";
import { quote } from "../../sdk/core/text";
import { textOf } from "../../sdk/core/tree";
import { diff } from "../diff/diff";
import type { Kind, Live } from "../kind/kind";
import type { Applied } from "./record";
import type { Run } from "./run";

export const viewOf = (kind: Kind, live: Live, { spec, memo }: Pick<Applied, "spec" | "memo">) =>
  kind.view?.({ spec, live, memo }) ?? live.body;

/** Whether the object that has the recorded id under another name is the recorded one; nothing when nothing shows it. */
async function isRenamed(run: Run, kind: Kind, applied: Applied, live: Live): Promise<boolean | undefined> {
  const { spec, memo, uuid, time } = applied;
  // A renaming that `up` did not finish has changed the derived UUID too.
  if (live.uuid && uuid)
    return live.uuid === uuid || ((await run.audit.wasNamed(kind, live.id, spec.name, time)) ?? false);
  if (await kind.recognises?.({ spec, live, memo }, run)) return true;
  // Zabbix knows a token by its own name, without its user's.
  const nameInZabbix = kind.declaration.qualifiedName ? textOf(spec.body.name) : spec.name;
  return run.audit.wasNamed(kind, live.id, nameInZabbix, time);
}

function differsOnlyInName(kind: Kind, applied: Applied, live: Live): boolean {
  if (!applied.witness) return false;
  const differences = diff(applied.witness, viewOf(kind, live, applied), kind.declaration.shape);
  return differences.every(({ after }) => typeof after === "string" && after.includes(live.name));
}

export interface Located {
  live?: Live;
  /** What has the recorded id now, when that is some other object, as after a database is restored. */
  stranger?: Live;
  /** Only its looks decided which of the two it is. That is enough for a preview to go by, and not for a deletion. */
  isGuessed?: boolean;
}

/** The object that a record stands for, on the server that the record was made on. */
export async function locate(
  run: Run,
  kind: Kind,
  applied: Applied,
  fresh: boolean,
  newName?: string,
): Promise<Located> {
  const reader = run.reader(kind);
  const { id, spec } = applied;
  const named = (await reader.named(spec.name, fresh)).find((live) => id === undefined || live.id === id);
  if (named || id === undefined) return { live: named };
  const live = await reader.withId(id);
  if (live) {
    const proof = live.name === newName || (await isRenamed(run, kind, applied, live));
    const isGuessed = proof === undefined;
    const isOurs = proof ?? differsOnlyInName(kind, applied, live);
    return isOurs ? { live, isGuessed } : { stranger: live, isGuessed };
  }

  const { isSuperAdmin, username } = await run.api.account();
  if (isSuperAdmin) return {};
  throw new Refusal(
    `it is either deleted or hidden from the user ${quote(username)}, and only a super admin can tell which. ` +
      "Give that user access to it; or, if it is gone, remove the resource with `pulumi state delete`.",
  );
}

/** The object that a write of `spec` would meet, other than `own`; and how a message describes it. */
export async function occupant(
  run: Run,
  kind: Kind,
  spec: Spec,
  own: Live | undefined,
  fresh: boolean,
): Promise<{ live: Live; how: string } | undefined> {
  const reader = run.reader(kind);
  const named = own?.name === spec.name ? [] : await reader.named(spec.name, fresh);
  if (named.length > 1) {
    throw new Refusal(`the server has ${named.length} objects with this name. Rename or delete all but one.`);
  }
  const holder = named[0] ?? own;
  const holderHasUuid = Boolean(holder?.uuid) && holder!.uuid === spec.body.uuid;
  const idWithUuid = holderHasUuid ? undefined : await kind.idWithUuid?.(spec, run);
  const isThirdObject = idWithUuid && idWithUuid !== own?.id && idWithUuid !== named[0]?.id;
  const sameUuid = isThirdObject ? await reader.withId(idWithUuid) : undefined;
  if (sameUuid && sameUuid.uuid === spec.body.uuid) {
    const how = `its UUID is that of ${quote(sameUuid.name)} on the server`;
    if (holder) throw new Refusal(`${how}, which a write would overwrite. Give it a UUID of its own.`);
    return { live: sameUuid, how: `${how}, which would be renamed and overwritten; a copy needs UUIDs of its own` };
  }
  const [live] = named;
  const hasOtherUuid = live?.uuid && spec.body.uuid && live.uuid !== spec.body.uuid;
  return (
    live && { live, how: `it already exists on the server${hasOtherUuid ? `, with another UUID (${live.uuid})` : ""}` }
  );
}
