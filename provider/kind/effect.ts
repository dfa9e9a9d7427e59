import { quote } from "../../sdk/core/text";
import type { Step } from "../diff/diff";

/**
 * What a write can cost beyond itself, and how each cost is treated. A `note` is printed and a `warning` is warned of.
 * `history` is a warning that `protectHistory` makes a refusal. A `refusal` stops the run unless it is forced.
 */
export const treatments = {
  /** A template's change reaches the hosts that link it. */
  HOSTS_REACHED: "note",
  HISTORY_DELETED: "history",
  /** The values stay in the database, where Zabbix no longer shows them. */
  HISTORY_HIDDEN: "history",
  PROBLEMS_DROPPED: "warning",
  /** A host's own value for an inherited field gives way to the template's. */
  TUNING_REPLACED: "warning",
  /** Another object loses a part that has no meaning without this one, as a map loses an element. */
  OTHERS_CHANGED: "warning",
  /** An item, a trigger, a dependency, a media or a template link that is not the stack's. */
  OTHERS_DELETED: "refusal",
  ACCESS_WIDENED: "refusal",
  /** An action is disabled, or loses a condition or an operation. */
  ACTION_CHANGED: "refusal",
} as const;

export type EffectType = keyof typeof treatments;

/** An object that an effect falls on. */
export interface Affected {
  /** What a message calls it, such as `item` or `user group`. */
  noun: string;
  /** Its technical name; for an item or a discovery rule, its key. */
  name: string;
  /** The host or the template that has it. */
  host?: string;
}

/** One cost of a change or of a deletion. There is none unless something is really lost. */
export interface Effect {
  type: EffectType;
  /** The part of the resource whose change causes it; empty for the resource as a whole. */
  path: Step[];
  /** What `up` does to the objects, as in `deletes the history of`. The objects' names follow it. */
  action: string;
  objects: Affected[];
  /** A sentence on how to avoid it. */
  remedy?: string;
  /** The resource's `forceDelete` does not allow it; only the setting `force` does. */
  needsForce?: boolean;
  /** Zabbix itself would refuse it, after the steps before it were written. So no setting allows it. */
  isImpossible?: boolean;
}

/** Announces effects, or refuses them. */
export type Review = (effects: Effect[]) => Promise<void>;

/** The effect, or none when it falls on nothing. */
export const effectIfAny = (effect: Effect): Effect[] => (effect.objects.length > 0 ? [effect] : []);

const mostNamed = 5;

const byPlace = (a: Affected, b: Affected): number =>
  (a.host ?? "").localeCompare(b.host ?? "", "en") || a.name.localeCompare(b.name, "en");

/** The first few objects by name, and how many more there are. The JSON report has them all. */
export function namesOf(objects: Affected[]): string {
  const names = objects
    .toSorted(byPlace)
    .slice(0, mostNamed)
    .map(({ noun, name, host }) => `${noun} ${quote(name)}${host === undefined ? "" : ` on ${quote(host)}`}`);
  return names.join(", ") + (objects.length > mostNamed ? ` and ${objects.length - mostNamed} more` : "");
}
