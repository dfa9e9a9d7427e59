// What a change of the housekeeping settings does to collected values.
import type { housekeeping } from "../../../sdk/model/server/housekeeping";
import { textOf, type Tree } from "../../../sdk/core/tree";
import type { BodyOf } from "../../../sdk/declare/declaration";
import { secondsOf } from "../../../sdk/declare/valueFields";
import type { Client } from "../../api/client";
import { effectIfAny, type Affected, type Effect } from "../../kind/effect";
import type { Change, Zabbix } from "../../kind/kind";
import { hostsPerCall, inChunks } from "../deletion/chunks";
import { withHistory } from "../deletion/history";

type Settings = BodyOf<typeof housekeeping>;

/** For each store, which is also the name of an item's own period: the settings that govern it. */
const stores = {
  history: { mode: "hkHistoryMode", override: "hkHistoryGlobal", period: "hkHistory" },
  trends: { mode: "hkTrendsMode", override: "hkTrendsGlobal", period: "hkTrends" },
} as const satisfies Record<string, Record<string, keyof Settings>>;
type Store = keyof typeof stores;

/** For how many seconds values are kept, or `"own"` for each item's own period. */
type Retention = number | "own";

/** How many seconds back Zabbix shows values, in the web interface and the API alike. */
function horizonOf(settings: Settings, store: Store): number {
  const { override, period } = stores[store];
  return settings[override] === "YES" ? secondsOf(settings[period]!) : Infinity;
}

function retentionOf(settings: Settings, store: Store): Retention {
  const { mode, override } = stores[store];
  if (settings[mode] === "NO") return Infinity;
  return settings[override] === "YES" ? horizonOf(settings, store) : "own";
}

/** The seconds that an item's own period stands for. For a macro that is the shortest value that it has anywhere. */
function ownPeriods(api: Client): (period: string) => Promise<number> {
  const macros = new Map<string, Promise<number>>();
  async function shortest(name: string): Promise<number> {
    const params = { output: ["macro", "value"], search: { macro: name }, startSearch: true };
    const rows = await Promise.all([
      api.get("usermacro", params),
      api.get("usermacro", { ...params, globalmacro: true }),
    ]);
    const values = rows
      .flat()
      .filter(({ macro }) => nameOf(textOf(macro)) === name)
      .map(({ value }) => secondsOf(textOf(value)));
    // The housekeeper passes over an item whose period is no time.
    return values.reduce((least, seconds) => (seconds < least ? seconds : least), Infinity);
  }
  return async (period) => {
    if (!period.startsWith("{$")) return secondsOf(period);
    const name = nameOf(period);
    if (!macros.has(name)) macros.set(name, shortest(name));
    return macros.get(name)!;
  };
}

/** A macro up to its context or its closing brace. */
const nameOf = (macro: string): string => macro.split(/[:}]/, 1)[0]!;

interface Shortening {
  store: Store;
  before: Retention;
  after: Retention;
  /** What is older than this cannot be asked about. */
  horizon: number;
}

/** The items whose period gets shorter, and that have, or may have, values beyond the new one. */
async function losers({ store, before, after, horizon }: Shortening, { api }: Zabbix): Promise<Affected[]> {
  const hosts = await api.get("host", { output: ["hostid", "host"] });
  const names = new Map(hosts.map(({ hostid, host }) => [textOf(hostid), textOf(host)]));
  const ownPeriod = ownPeriods(api);

  return inChunks(names.keys(), hostsPerCall, async (hostids) => {
    const items = await api.get("item", {
      hostids,
      webitems: true,
      output: ["itemid", "hostid", "key_", "value_type", store],
    });
    const found: Tree[][] = [];
    for (const [period, alike] of Map.groupBy(items, (item) => textOf(item[store]))) {
      const kept = after === "own" ? await ownPeriod(period) : after;
      // A macro may stand for a longer time on this item than elsewhere, so its stored values decide.
      const ownBefore = period.startsWith("{$") ? Infinity : secondsOf(period);
      if (kept >= (before === "own" ? ownBefore : before)) continue;
      found.push(kept >= horizon ? alike : await withHistory(api, alike, { olderThan: kept, only: store }));
    }
    return found
      .flat()
      .map((item) => ({ noun: "item", name: textOf(item.key_), host: names.get(textOf(item.hostid)) }));
  });
}

async function effectsOn(store: Store, present: Settings, settings: Settings, zabbix: Zabbix): Promise<Effect[]> {
  // With the housekeeper off nothing is deleted, but the override still hides what is older.
  const deletes = settings[stores[store].mode] === "YES";
  const periodOf = deletes ? retentionOf : horizonOf;
  const [before, after] = [periodOf(present, store), periodOf(settings, store)];
  if (after === before || (before !== "own" && after !== "own" && after > before)) return [];

  const field = Object.values(stores[store]).find((it) => settings[it] !== present[it])!;
  const limit = after === "own" ? "their own period" : settings[stores[store].period];
  return effectIfAny({
    type: deletes ? "HISTORY_DELETED" : "HISTORY_HIDDEN",
    path: [{ field }],
    action: `${deletes ? "has the housekeeper delete" : "hides"} any ${store} older than ${limit} of`,
    objects: await losers({ store, before, after, horizon: horizonOf(present, store) }, zabbix),
  });
}

export async function effectsOnRetention({ spec, live }: Change<Settings>, zabbix: Zabbix): Promise<Effect[]> {
  const settings = { ...live!.body, ...spec.body };
  const effects = (Object.keys(stores) as Store[]).map((store) => effectsOn(store, live!.body, settings, zabbix));
  return (await Promise.all(effects)).flat();
}
