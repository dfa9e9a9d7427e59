import { z } from "zod";
import { declare } from "../../declare/declaration";
import { yesNo, type Field } from "../../declare/fields";
import { timeBetween } from "../../declare/valueFields";

const keptFor = (least = "1d", orZero = false): Field<string, string | number> =>
  timeBetween(least, "9125d", { orZero });

export const housekeeping = declare({
  kind: "Housekeeping",
  noun: "housekeeping",
  singleton: true,
  args: z.strictObject({
    /** Deletes old events and alerts. */
    hkEventsMode: yesNo().optional(),
    /** How long trigger events and their alerts are kept. */
    hkEventsTrigger: keptFor().optional(),
    /** How long service events are kept. */
    hkEventsService: keptFor().optional(),
    /** How long internal events are kept. */
    hkEventsInternal: keptFor().optional(),
    /** How long network discovery events are kept. */
    hkEventsDiscovery: keptFor().optional(),
    /** How long autoregistration events are kept. */
    hkEventsAutoreg: keptFor().optional(),
    /** Deletes old service data. */
    hkServicesMode: yesNo().optional(),
    /** How long service data is kept. */
    hkServices: keptFor().optional(),
    /** Deletes old audit records. */
    hkAuditMode: yesNo().optional(),
    /** How long audit records are kept. */
    hkAudit: keptFor().optional(),
    /** Deletes old user sessions. */
    hkSessionsMode: yesNo().optional(),
    /** How long user sessions are kept. */
    hkSessions: keptFor().optional(),
    /** Deletes old history. */
    hkHistoryMode: yesNo().optional(),
    /** Uses `hkHistory` in place of each item's own period. Older history then is deleted. */
    hkHistoryGlobal: yesNo().optional(),
    /** How long every item keeps its history, with `hkHistoryGlobal`. A shorter time deletes data; 0 keeps none. */
    hkHistory: keptFor("1h", true).optional(),
    /** Deletes old trends. */
    hkTrendsMode: yesNo().optional(),
    /** Uses `hkTrends` in place of each item's own period. Older trends then are deleted. */
    hkTrendsGlobal: yesNo().optional(),
    /** How long every item keeps its trends, with `hkTrendsGlobal`. A shorter time deletes data; 0 keeps none. */
    hkTrends: keptFor("1d", true).optional(),
    /** Compresses history and trends. Only TimescaleDB can. */
    compressionStatus: yesNo().optional(),
    /** The age at which they are compressed. */
    compressOlder: keptFor("7d").optional(),
  }),
});
