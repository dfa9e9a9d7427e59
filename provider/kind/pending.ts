import type { Spec } from "../../sdk/core/spec";
import type { Tree } from "../../sdk/core/tree";
import { diff, pathKey, type Difference } from "../diff/diff";
import type { Change, Kind, Live, Zabbix } from "./kind";

type Comparable = Pick<Kind, "declaration" | "expected" | "isUnwritable">;

export const expectedOf = (kind: Comparable, spec: Spec, zabbix: Zabbix, live?: Live): Tree =>
  kind.expected?.(spec, zabbix, live) ?? spec.body;

/** Equal for two differences with the same place and the same values. */
export const identityOf = (difference: Difference): string =>
  JSON.stringify([pathKey(difference), difference.before, difference.after]);

/**
 * Tells the differences between the server and the code that the last write left too. They are Zabbix's own spelling
 * of a value, or a secret that it never gives back, and so they call for no write.
 */
export function settledIn(
  kind: Comparable,
  { spec, witness, previous, live }: Change,
  zabbix: Zabbix,
): (it: Difference) => boolean {
  const left =
    witness && previous ? diff(witness, expectedOf(kind, previous, zabbix, live), kind.declaration.shape) : [];
  const settled = new Set(left.map(identityOf));
  return (difference) =>
    settled.has(identityOf(difference)) || (kind.isUnwritable?.(difference, spec, zabbix) ?? false);
}
