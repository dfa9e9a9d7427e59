import { labelOf } from "../../../sdk/declare/declaration";
import type { Tree } from "../../../sdk/core/tree";
import type { Managed, Kind, Zabbix } from "../../kind/kind";

/** The kind, but for its deletion leaving in place, with a warning, each object for which `why` has a reason. */
export function sparing<Body extends Tree>(
  kind: Kind<Body>,
  why: (managed: Managed<Body>, zabbix: Zabbix) => Promise<string | undefined>,
): Kind<Body> {
  return {
    ...kind,
    async deletionEffects(objects, zabbix) {
      const reasons = await Promise.all(objects.map((managed) => why(managed, zabbix)));
      const doomed = objects.filter((_, index) => !reasons[index]);
      const effects = doomed.length > 0 ? await kind.deletionEffects?.(doomed, zabbix) : [];
      return objects.map((managed) => effects?.[doomed.indexOf(managed)] ?? []);
    },
    async remove(objects, zabbix) {
      const doomed: Managed<Body>[] = [];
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
