import { deletionOf } from "./ledger";
import { noteMentions, noting } from "./mentions";
import { reports } from "./referrers";

/** For a kind that only maps and widgets name, or whose other users make Zabbix refuse on every version. */
export const shownDeletion = (object: "map" | "image" | "sla" | "action") => deletionOf(object, noteMentions);

export const dashboardDeletion = deletionOf(
  "dashboard",
  noting({
    referrer: reports,
    cost: { type: "OTHERS_DELETED", action: "deletes the dashboard of", remedy: "Delete the report in Zabbix first." },
  }),
);
