import { labelOf } from "../../../sdk/declare/declaration";
import type { Held, Kind, Zabbix } from "../../kind/kind";

/** The kind, but for its deletion leaving in place, with a warning, each object for which `why` has a reason. */
export function sparing(kind: Kind, why: (held: Held, zabbix: Zabbix) => Promise<string | undefined>): Kind {
  return {
    ...kind,
    async remove(objects, zabbix) {
      const doomed: Held[] = [];
      for (const held of objects) {
        const reason = await why(held, zabbix);
        if (reason) await zabbix.warn(`${labelOf(kind.declaration, held.live.name)} stays on the server: ${reason}.`);
        else doomed.push(held);
      }
      if (doomed.length > 0) await kind.remove!(doomed, zabbix);
    },
  };
}
