import { setTimeout as sleep } from "node:timers/promises";
import { problemsOf, Refusal } from "../../sdk/core/refusal";
import { mask } from "../../sdk/core/secrecy";
import { labelOf } from "../../sdk/declare/declaration";
import { pauses } from "../api/client";
import { NoAnswer } from "../api/errors";
import type { Review } from "../kind/effect";
import type { Change, Managed, Kind, Live } from "../kind/kind";
import { hasWriteOnly, needsWrite, pendingIn, type Finding } from "./assess";
import { refuseGuarded } from "./effects";
import { viewOf } from "./locate";
import type { Applied } from "./record";
import type { Run } from "./run";
import { verify } from "./verify";

/** A failure after which the state has to keep something, or the next run would not know what exists. */
export class Unfinished extends Refusal {
  constructor(
    problems: string[],
    readonly applied: Applied,
  ) {
    super(problems);
  }
}

async function current(run: Run, kind: Kind, { spec, live }: Change): Promise<Live | undefined> {
  const named = await run.reader(kind).named(spec.name, true);
  return named.find(({ id }) => id === live?.id) ?? named[0] ?? (live && run.reader(kind).withId(live.id));
}

/** The failure of a write, or nothing. */
const attempt = (run: Run, kind: Kind, change: Change): Promise<unknown> =>
  run.write(kind, change).catch((error: unknown) => error);

/** Writes. When no answer comes, looks at what happened before it tries again. */
async function write(run: Run, kind: Kind, change: Change): Promise<void> {
  let failure = await attempt(run, kind, change);
  for (const [look, pause] of pauses.entries()) {
    if (!(failure instanceof NoAnswer)) break;
    await sleep(pause);
    const existed = change.live !== undefined;
    const live = await current(run, kind, change);
    change.live = live;
    const canTell = !hasWriteOnly(kind, change.spec) && !kind.declaration.secretOutputs;
    if (live && canTell && pendingIn(run, kind, change, live).length === 0) return;
    // A write that is merely late may still commit, and a second one beside it could make a duplicate.
    const hasAppeared = live !== undefined && !existed;
    const mayStillCommit = failure.late || (!existed && look === 0);
    if (hasAppeared || !mayStillCommit) failure = await attempt(run, kind, change);
  }
  if (failure !== undefined) throw failure;
}

/** Makes the server match, reads the object back, and returns its new record. */
export async function apply(
  run: Run,
  kind: Kind,
  finding: Finding,
  secrets: string[],
  old?: Applied,
): Promise<Applied> {
  const { change, situation } = finding;
  const { spec, memo } = change;
  const { url, version, session } = run.api;
  const record = (live: Live | undefined): Applied => {
    const time = Math.floor(Date.now() / 1000);
    return { url, version, id: live?.id, uuid: live?.uuid, spec, secrets, memo, time, login: session.declared };
  };
  const kept = situation === "recorded" ? old : undefined;
  let { live } = change;

  if (needsWrite(finding)) {
    const planned = live && pendingIn(run, kind, change, live);
    try {
      if (finding.left) {
        const left = { spec: old!.spec, live: finding.left, memo: old!.memo };
        await run.remove(kind, left, async (effects) => refuseGuarded(effects, spec, run.settings));
      }
      await write(run, kind, change);
    } catch (error) {
      const hasCreated = !live && (change.live !== undefined || error instanceof NoAnswer);
      const hasNotes = JSON.stringify(memo) !== JSON.stringify(kept?.memo ?? {});
      if (!hasCreated && !hasNotes) throw error;
      throw new Unfinished(problemsOf(error), kept ? { ...kept, memo } : record(change.live));
    }
    live = await current(run, kind, change).catch((error: unknown) => {
      throw new Unfinished(problemsOf(error), kept ? { ...kept, memo } : record(change.live));
    });
    if (!live)
      throw new Refusal("Zabbix accepted the write, but the object is not there. Check that this user may read it.");
    run.hold(kind, live.id, spec.name);

    const { problems, warnings } = verify(run, kind, finding, planned, live, secrets);
    for (const text of warnings) await run.warn(mask(`${labelOf(kind.declaration, spec.name)}: ${text}`, secrets));
    if (problems.length > 0) throw new Unfinished(problems, kept ? { ...kept, memo } : record(live));
  }

  const lastAudit = hasWriteOnly(kind, spec) ? await run.audit.lastSecretWrite(kind, live!.id) : undefined;
  const witness = viewOf(kind, live!, { spec, memo });
  return { ...record(live), witness, lastAudit };
}

/** Deletes. When no answer comes, looks whether the object is gone before it tries again. */
export async function remove(run: Run, kind: Kind, managed: Managed, review: Review): Promise<void> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await run.remove(kind, managed, review);
    } catch (error) {
      if (!(error instanceof NoAnswer) || attempt === pauses.length) throw error;
      await sleep(pauses[attempt]);
      if (!(await run.reader(kind).withId(managed.live.id))) return;
    }
  }
}
