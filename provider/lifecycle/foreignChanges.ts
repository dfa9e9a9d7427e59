import { createHash } from "node:crypto";
import { Refusal } from "../../sdk/core/refusal";
import { mask } from "../../sdk/core/secrecy";
import type { Spec } from "../../sdk/core/spec";
import { isBlank } from "../../sdk/core/tree";
import { oldestVersion } from "../../sdk/core/version";
import { unknown } from "../../sdk/resources/runtime/internals";
import { pathKey } from "../diff/diff";
import type { Kind, Live } from "../kind/kind";
import { against } from "./assess";
import { secretsOf, type Form } from "./failure";
import type { Run } from "./run";

/** The places at which the object has something that `spec` lacks or has otherwise. */
function placesBeyond(run: Run, kind: Kind, spec: Spec, live: Live): string[] {
  return against(run, kind, { spec, memo: {}, keySharers: [] }, live)
    .filter(({ before, shapes }) => !isBlank(before) && shapes[1].secrecy !== "writeOnly")
    .map(pathKey);
}

async function foreignPlaces(
  run: Run,
  kind: Kind,
  spec: Spec | undefined,
  former: Spec | undefined,
): Promise<string[]> {
  const specs = [...new Set([former, spec])].filter((it) => it !== undefined);
  let live: Live | undefined;
  for (const { name } of specs) live ??= (await run.reader(kind).named(name, false))[0];
  // What has nothing to take over may come into being during the run, as a new host's encryption does.
  if (!live || (!former && kind.isUnset?.(live))) return [];

  const places = placesBeyond(run, kind, specs[0]!, live);
  if (places.length === 0 || specs.length === 1) return places;
  const beyondBoth = new Set(placesBeyond(run, kind, specs[1]!, live));
  return places.filter((place) => beyondBoth.has(place));
}

/**
 * A digest of the places at which the server has what neither a resource's former spec nor its new one says: what an
 * update would delete or overwrite, though the code does not show it. Nothing when there are none.
 *
 * A saved plan binds only inputs, so this goes among them. Leaving out what either spec says keeps it the same while the
 * run itself renames and moves things. It goes by the reading that the comparison makes anyway.
 */
export async function foreignChangesDigest(
  run: Run,
  kind: Kind,
  form: Form,
  former: Form | undefined,
): Promise<string | undefined> {
  if (!run.api.has(kind.declaration.since ?? oldestVersion)) return undefined;
  const places = await foreignPlaces(run, kind, form.spec, former?.spec).catch((error: unknown) => {
    // The comparison meets the same failure, and reports it.
    if (error instanceof Refusal) return [];
    throw error;
  });
  if (places.length === 0) return undefined;
  // The new spec, once it is known, may take up some of them.
  if (!form.spec) return unknown;
  const text = mask(places.toSorted().join("\n"), secretsOf(kind, form, former));
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}
