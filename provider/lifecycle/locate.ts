import { Refusal } from "../../sdk/core/refusal";
import type { Spec } from "../../sdk/core/spec";
import { quote } from "../../sdk/core/text";
import { diff } from "../diff/diff";
import type { Kind, Live } from "../kind/kind";
import type { Applied } from "./record";
import type { Run } from "./run";

export const viewOf = (kind: Kind, live: Live, { spec, memo }: Pick<Applied, "spec" | "memo">) =>
  kind.view?.({ spec, live, memo }) ?? live.body;

/** Whether the object that has the recorded id under another name is the recorded one, renamed. */
async function isRenamed(run: Run, kind: Kind, applied: Applied, live: Live): Promise<boolean> {
  if (live.uuid && applied.uuid) return live.uuid === applied.uuid;
  const logged = await run.audit.wasNamed(kind, live.id, applied.spec.name);
  if (logged !== undefined || !applied.witness) return logged ?? false;
  const differences = diff(applied.witness, viewOf(kind, live, applied), kind.declaration.shape);
  return differences.every(({ after }) => typeof after === "string" && after.includes(live.name));
}

export interface Located {
  live?: Live;
  /** What has the recorded id now, when that is some other object, as after a database is restored. */
  stranger?: Live;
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
  if (live) return live.name === newName || (await isRenamed(run, kind, applied, live)) ? { live } : { stranger: live };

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
