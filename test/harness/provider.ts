import { createRequire } from "node:module";
import type { Run } from "../../provider/lifecycle/run.ts";
import type { Zabbix } from "./zabbix.ts";

/** Loads a module of the build, as in `built("./provider/kinds")`. */
export const built = createRequire(new URL("../../dist/", import.meta.url));

/** What a kind's functions work with, for a test that calls them itself. */
export function startRun({ url, token }: Zabbix): Promise<Run> {
  const given: Record<string, string> = { url, token };
  const settings = built("./provider/api/settings").readSettings((name: string) => given[name]);
  return built("./provider/lifecycle/run").Run.start(settings);
}
