import { ApiError } from "../../api/errors";
import type { Zabbix } from "../../kind/kind";

/** What `look` finds. When the user's role lacks an API method that it needs, a warning and `otherwise`. */
export async function unlessForbidden<Found>(
  zabbix: Zabbix,
  look: () => Promise<Found>,
  otherwise: Found,
): Promise<Found> {
  try {
    return await look();
  } catch (error) {
    const method = error instanceof ApiError && /^No permissions to call "(.+)"/.exec(error.detail)?.[1];
    if (!method) throw error;
    await zabbix.warn(`Not all that a deletion costs is known: this user's role may not call ${method}.`);
    return otherwise;
  }
}
