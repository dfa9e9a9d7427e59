import { setTimeout as sleep } from "node:timers/promises";
import { problemsOf, Refusal } from "../../sdk/core/refusal";
import { pauses } from "../api/client";
import { NoAnswer } from "../api/errors";
import { diff, isEntry, pathKey, type Difference } from "../diff/diff";
import type { Review } from "../kind/effect";
import type { Change, Managed, Kind, Live } from "../kind/kind";
import { against, hasWriteOnly, needsWrite, type Finding } from "./assess";
import { refuseGuarded } from "./effects";
import { viewOf } from "./locate";
import type { Applied } from "./record";
import type { Run } from "./run";
import { placeOf } from "../diff/wording";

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

/** Writes. When no answer comes, looks at what happened before it tries again. */
async function write(run: Run, kind: Kind, change: Change): Promise<void> {
  let failure = await run.write(kind, change).catch((error: unknown) => error);
  for (const pause of pauses) {
    if (!(failure instanceof NoAnswer)) break;
    await sleep(pause);
    const existed = change.live !== undefined;
    const live = (change.live = await current(run, kind, change));
    const canTell = !hasWriteOnly(kind, change.spec) && !kind.declaration.secretOutputs;
    if (live && canTell && against(run, kind, change, live).length === 0) return;
    // A write that is merely late may still commit, and a second one beside it could make a duplicate.
    const hasEnded = (live !== undefined && !existed) || (!failure.late && (existed || pause !== pauses[0]));
    if (hasEnded) failure = await run.write(kind, change).catch((error: unknown) => error);
  }
  if (failure !== undefined) throw failure;
}

/** Entries that the code has and the server lacks, where no other entry can be the same one in the server's spelling. */
function absentEntries(remaining: Difference[]): Difference[] {
  const listOf = (it: Difference): string =>
    pathKey({ ...it, path: [...it.path.slice(0, -1), { field: it.path.at(-1)!.field }] });
  const named = remaining.filter((it) => isEntry(it) && it.shapes[1].key && it.shapes[1].noun);
  return [...Map.groupBy(named, listOf).values()].flatMap((list) => {
    const absent = list.filter(({ before }) => before === undefined);
    return absent.length * 2 > list.length ? absent : [];
  });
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
      throw new Unfinished(problemsOf(error), record(change.live));
    });
    if (!live)
      throw new Refusal("Zabbix accepted the write, but the object is not there. Check that this user may read it.");
    run.hold(kind, live.id, spec.name);

    const remaining = against(run, kind, change, live);
    const absent = absentEntries(remaining).map(
      ({ path }) => `Zabbix accepted the write but left out ${placeOf(path)}. Check it, and what it refers to.`,
    );
    if (absent.length > 0) throw new Unfinished(absent, record(live));
    const stillDrifted = kept ? diff(kept.witness!, viewOf(kind, live, { spec, memo }), kind.declaration.shape) : [];
    const isAmong = (list: Difference[], it: Difference): boolean =>
      list.some((other) => pathKey(other) === pathKey(it));
    const survived = finding.drift
      .filter((it) => isAmong(stillDrifted, it) && isAmong(remaining, it) && !isAmong(finding.edits, it))
      .map(
        ({ path }) =>
          `Zabbix accepted the write but did not restore ${placeOf(path)}. Change it in Zabbix, or in the code.`,
      );
    if (survived.length > 0) throw new Unfinished(survived, { ...kept!, memo });
  }

  const audited = hasWriteOnly(kind, spec) ? await run.audit.secretWrites(kind, live!.id, true) : undefined;
  const witness = viewOf(kind, live!, { spec, memo });
  return { ...record(live), witness, lastAudit: audited && (audited[0]?.id ?? "") };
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
