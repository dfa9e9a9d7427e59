import { labelOf } from "../../../sdk/declare/declaration";
import type { Managed, Kind, Zabbix } from "../../kind/kind";

/** The kind, but for its deletion leaving in place, with a warning, each object for which `why` has a reason. */
export function sparing(kind: Kind, why: (managed: Managed, zabbix: Zabbix) => Promise<string | undefined>): Kind {
  return {
    ...kind,
    async remove(objects, zabbix) {
      const doomed: Managed[] = [];
      for (const managed of objects) {
        const reason = await why(managed, zabbix);
        if (reason)
          await zabbix.warn(`${labelOf(kind.declaration, managed.live.name)} stays on the server: ${reason}.`);
        else doomed.push(managed);
      }
      if (doomed.length > 0) await kind.remove!(doomed, zabbix);
    },
  };
}
