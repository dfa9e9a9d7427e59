import { Refusal, refuseIfAny } from "../../sdk/core/refusal";
import { credentialsIn } from "../../sdk/core/secrecy";
import { mapScalars, plainShape, type Shape } from "../../sdk/core/shape";
import type { Spec } from "../../sdk/core/spec";
import { quote } from "../../sdk/core/text";
import type { Tree } from "../../sdk/core/tree";
import { needsVersion } from "../../sdk/core/version";
import { diff, pathKey, type Difference } from "../diff/diff";
import type { Change, Kind, Live } from "../kind/kind";
import { expectedOf, settledIn } from "../kind/pending";
import type { AuditEntry } from "./audit";
import { locate, occupant, viewOf } from "./locate";
import type { Applied } from "./record";
import type { Run } from "./run";

/** How the server, the record and the code stand to each other for one object. */
export interface Finding {
  /**
   * `new` and `deleted`: it has to be created. `adopted`: it exists and is not the recorded object. `unrecorded`: it is
   * ours, but the record cannot be compared with it. `recorded`: the usual case.
   */
  situation: "new" | "deleted" | "adopted" | "unrecorded" | "recorded";
  change: Change;
  /** From the record to the server. */
  drift: Difference[];
  /** From the old code to the new; or, without a record to go by, from the server to the code. */
  edits: Difference[];
  /** An attached object that the resource has left for another. */
  left?: Live;
  note?: string;
  /** The audit log's entry that shows drift in a write-only value. */
  evidence?: AuditEntry;
}

export const hasWriteOnly = (kind: Kind, { body }: Spec): boolean =>
  credentialsIn(body, kind.declaration.shape(body), "writeOnly").length > 0;

export const needsWrite = ({ change, drift, edits }: Finding): boolean =>
  !change.live || drift.length + edits.length > 0;

/** What a write would change in `live`, as far as can be told without a record. */
export function against(run: Run, kind: Kind, { spec, memo }: Change, live: Live): Difference[] {
  const expected = expectedOf(kind, spec, run, live);
  const differences = diff(viewOf(kind, live, { spec, memo }), expected, kind.declaration.shape);
  // An export's format is its dialect, which each side's shape allows for.
  return differences.filter(
    ({ path }) => !(kind.declaration.section && path.length === 1 && path[0]!.field === "format"),
  );
}

/** What a write has to change in `live`. */
export function pendingIn(run: Run, kind: Kind, change: Change, live: Live): Difference[] {
  const isSettled = settledIn(kind, change, run);
  return against(run, kind, change, live).filter((difference) => !isSettled(difference));
}

/** From the record to the server. Where the server has come to have exactly what the code said, there is none. */
function driftOf(run: Run, kind: Kind, change: Change, { spec, witness }: Applied, live: Live): Difference[] {
  const drift = diff(witness!, viewOf(kind, live, { spec, memo: change.memo }), kind.declaration.shape);
  if (drift.length === 0) return drift;
  const isSettled = settledIn(kind, change, run);
  return drift.filter((difference) => !isSettled(difference));
}

export function withoutWriteOnly(kind: Kind, spec: Spec): Spec {
  const keep = (value: string | number | boolean, { secrecy }: Shape) => (secrecy === "writeOnly" ? undefined : value);
  return { ...spec, body: mapScalars(spec.body, kind.declaration.shape(spec.body), keep) as Tree };
}

/** Write-only values cannot be compared, but the audit log shows when they were written after we did. */
async function overwritten(
  run: Run,
  kind: Kind,
  applied: Applied,
  live: Live,
): Promise<Pick<Finding, "drift" | "evidence">> {
  const { spec, memo, time, lastAudit } = applied;
  if (lastAudit === undefined || !kind.auditedSecret) return { drift: [] };
  const later = await run.audit.secretWritesAfter(kind, live.id, time, lastAudit);
  const shape: Shape = { ...plainShape, secrecy: "writeOnly" };
  const found = new Map<string, Difference>();
  let evidence: AuditEntry | undefined;
  for (const entry of later) {
    for (const [field, values] of Object.entries(entry.details)) {
      const isMasked = Array.isArray(values) && values.includes("******");
      const path = isMasked && (await kind.auditedSecret(field, { spec, live, memo }, run));
      if (!path) continue;
      const difference: Difference = { path, before: "ours", after: "theirs", shapes: [shape, shape] };
      found.set(pathKey(difference), difference);
      evidence ??= entry;
    }
  }
  return { drift: [...found.values()], evidence };
}

function refuseTakeover(how: string, applied: Applied | undefined): never {
  const cause = applied
    ? "The object that this stack made is gone, and this is another."
    : "If only its Pulumi name changed, give the resource an alias (the option `aliases`).";
  throw new Refusal(
    `${how}. ${cause} To take it over, also after an interrupted \`up\`, give it \`adopt: true\` or run: ` +
      "ZABBIX_ADOPT=true pulumi up",
  );
}

export interface Desired {
  spec: Spec;
  adopt: boolean;
  keySharers: string[];
  /** False in a refresh, which says nothing on whether the program still wants the object. */
  isDeclared: boolean;
}

export async function assess(
  run: Run,
  kind: Kind,
  desired: Desired,
  applied: Applied | undefined,
  fresh: boolean,
): Promise<Finding> {
  const { spec, adopt, keySharers } = desired;
  const { shape, since } = kind.declaration;
  if (since && !run.api.has(since)) throw new Refusal(needsVersion("it", since, run.api.version));
  const isHere = applied?.url === run.api.url;
  if (applied && !isHere && !adopt) {
    throw new Refusal(
      `it was applied to ${applied.url}, and zabbix:url is now ${run.api.url}. Set the URL back, or use another stack. ` +
        "If this server replaces that one, find the objects by name with: ZABBIX_ADOPT=true pulumi up",
    );
  }
  const { live: own, stranger } = applied && isHere ? await locate(run, kind, applied, fresh, spec.name) : {};
  const other = await occupant(run, kind, spec, own, fresh);
  if (other && own && !kind.attached) {
    throw new Refusal(
      `${quote(own.name)} cannot get this name, as another object has it. Rename or delete that one first.`,
    );
  }
  const live = other?.live ?? own;
  if (other && !adopt && !kind.isUnset?.(other.live)) refuseTakeover(other.how, applied);
  if (live && desired.isDeclared) run.hold(kind, live.id, spec.name);
  if (live && live.name !== spec.name) run.renamed(kind.declaration.kind).set(live.name, spec.name);

  if (!live) {
    const note = stranger && `its id now belongs to ${quote(stranger.name)}, which is left alone`;
    return {
      situation: applied?.id && isHere ? "deleted" : "new",
      change: { spec, memo: {}, keySharers, formerMemo: applied?.memo },
      drift: [],
      edits: [],
      note,
    };
  }
  if (other || !applied) {
    const change = { spec, live, memo: {}, keySharers, formerMemo: applied?.memo };
    return { situation: "adopted", change, drift: [], edits: pendingIn(run, kind, change, live), left: own };
  }
  const change: Change = { spec, live, keySharers, memo: structuredClone(applied.memo), previous: applied.spec };
  await kind.recall?.(change, run);
  const withoutSecrets = (): Change => ({ ...change, previous: withoutWriteOnly(kind, applied.spec) });
  if (!applied.witness) {
    const note = "the last write to it did not finish";
    return {
      situation: "unrecorded",
      change: withoutSecrets(),
      drift: [],
      edits: pendingIn(run, kind, change, live),
      note,
    };
  }
  const edits = diff(applied.spec.body, spec.body, shape);
  if (applied.version !== run.api.version) {
    const note = `it was recorded on Zabbix ${applied.version}, and the server is now ${run.api.version}`;
    const isReadable = ({ shapes }: Difference): boolean => shapes[1].secrecy !== "writeOnly";
    const all = [...pendingIn(run, kind, change, live).filter(isReadable), ...edits.filter((it) => !isReadable(it))];
    return { situation: "unrecorded", change, drift: [], edits: all, note };
  }
  change.witness = applied.witness;
  const { drift: secretDrift, evidence } = await overwritten(run, kind, applied, live);
  const drift = [...driftOf(run, kind, change, applied, live), ...secretDrift];
  return { situation: "recorded", change: secretDrift.length > 0 ? withoutSecrets() : change, drift, edits, evidence };
}

/** Refuses, before anything is written, what the server would not take. Returns warnings. */
export async function validate(run: Run, kind: Kind, change: Change): Promise<string[]> {
  const outside = kind.declaration
    .references(change.spec)
    .filter((it) => !it.optional && !run.declared(it.kind).has(it.name) && !run.provided.has(`${it.kind}/${it.name}`));
  const problems = [...Map.groupBy(outside, (reference) => reference.kind)].map(async ([other, references]) => {
    const ids = await run.directory.ids(
      other,
      references.map(({ name }) => name),
    );
    const explained = references
      .filter(({ name }) => !ids.has(name))
      .map(
        async ({ name, field }) => `${field}: ${await run.directory.absence(other, name, run.declared(other).keys())}`,
      );
    return Promise.all(explained);
  });
  const unresolved = (await Promise.all(problems)).flat();
  try {
    const warnings = await kind.check?.(change, run);
    refuseIfAny(unresolved);
    return warnings ?? [];
  } catch (error) {
    throw error instanceof Refusal ? new Refusal([...new Set([...unresolved, ...error.problems])]) : error;
  }
}
