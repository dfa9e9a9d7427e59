// Holds the history and the problems that a run lost against the warnings, and the warnings against the losses.
import { stepsNamed, type Warning } from "./announcement.ts";
import type { Evidence } from "./rows.ts";
import { retentionOf, seriesTables, type Problem, type Series } from "./snapshot.ts";

interface Loss {
  effect: string;
  table: "items" | "triggers";
  id: number;
  text: string;
  /** A warning of it is true, but need not be given. */
  isSlight?: boolean;
}

function lossesOfSeries({ table, itemid, count, oldest }: Series, { before, after }: Evidence): Loss[] {
  const [old, next] = [before.row("items", itemid), after.row("items", itemid)];
  if (!old) return [];
  // Values of a former type are hidden already.
  const isSlight = !seriesTables[old.value_type]!.includes(table);
  const what = `${table} of item "${old.key_}" on "${before.row("hosts", old.hostid)!.host}"`;
  const loss = (effect: string, why: string): Loss => ({
    effect,
    table: "items",
    id: itemid,
    text: `${what}: ${why}`,
    isSlight,
  });

  // The housekeeper deletes the values of a deleted item, and those that have expired, within the hour.
  if (!next) return [loss("HISTORY_DELETED", "the item was deleted")];
  const left = after.series.find((it) => it.itemid === itemid && it.table === table)?.count ?? 0;
  if (left < count) return [loss("HISTORY_DELETED", `${count - left} values were deleted`)];
  const age = Date.now() / 1000 - oldest;
  const hasExpired = age > retentionOf(next, table) && age <= retentionOf(old, table);
  const expiry = hasExpired ? [loss("HISTORY_DELETED", "its period was shortened")] : [];
  if (next.value_type === old.value_type) return expiry;
  return [loss("HISTORY_HIDDEN", "its type changed"), ...expiry.map((it) => ({ ...it, isSlight: true }))];
}

function lossesOfProblem({ eventid, triggerid, acknowledged }: Problem, { before, after }: Evidence): Loss[] {
  const text = `the open problem of trigger "${before.row("triggers", triggerid)!.description}" (${triggerid})`;
  const loss: Loss = { effect: "PROBLEMS_DROPPED", table: "triggers", id: triggerid, text };
  const same = after.problems.find((it) => it.eventid === eventid);
  if (same?.acknowledged !== acknowledged) return [loss];
  // The problem of something that is switched off stays open, out of sight.
  const trigger = after.row("triggers", triggerid)!;
  const items = after.itemsOfTrigger(trigger);
  const isOff = [trigger, ...items, ...items.map(({ hostid }) => after.row("hosts", hostid)!)].some(
    (it) => it.status === 1,
  );
  return isOff ? [{ ...loss, isSlight: true }] : [];
}

export function judgeLosses(warnings: Warning[], evidence: Evidence): { unannounced: string[]; unfulfilled: string[] } {
  const losses = [
    ...evidence.before.problems.flatMap((problem) => lossesOfProblem(problem, evidence)),
    ...evidence.before.series.flatMap((series) => lossesOfSeries(series, evidence)),
  ];
  const tellsOf = (warning: Warning, { effect, table, id }: Loss): boolean =>
    warning.effect === effect && evidence.places.of(table, id).some((place) => stepsNamed(warning, place).length > 0);
  return {
    unannounced: losses
      .filter((loss) => !loss.isSlight && !warnings.some((warning) => tellsOf(warning, loss)))
      .map(({ text }) => text),
    unfulfilled: warnings
      .filter(
        (warning) => /^(HISTORY|PROBLEMS)_/.test(warning.effect) && !losses.some((loss) => tellsOf(warning, loss)),
      )
      .map(({ text }) => text),
  };
}
