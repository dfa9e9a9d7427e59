import { secondsInDay } from "../../../sdk/model/server/calendar";
import { scheduleOf, sla, spansOf } from "../../../sdk/model/server/sla";
import type { Tree } from "../../../sdk/core/tree";
import { apiKind } from "../../kind/apiKind";
import { shownDeletion } from "../deletion/visuals";

/** Zabbix joins hours that touch or overlap, and stores the whole week as no schedule. */
function asStored(schedule: Tree[]): Tree[] {
  const joined: { period_from: number; period_to: number }[] = [];
  for (const span of spansOf(schedule).sort((a, b) => a.period_from - b.period_from)) {
    const last = joined.at(-1);
    if (last && span.period_from <= last.period_to) last.period_to = Math.max(last.period_to, span.period_to);
    else joined.push(span);
  }
  const isWholeWeek = joined[0]?.period_from === 0 && joined[0].period_to === 7 * secondsInDay;
  return isWholeWeek ? [] : scheduleOf(joined);
}

export const kind = apiKind(
  sla,
  { object: "sla", auditType: 48, id: "slaid", name: "name" },
  { expected: ({ body }) => ({ ...body, schedule: asStored(body.schedule) }), deletionEffects: shownDeletion("sla") },
);
