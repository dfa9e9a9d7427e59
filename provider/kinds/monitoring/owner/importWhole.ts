import { entries, isBlank, pick, textOf, type Tree } from "../../../../sdk/core/tree";
import { atLeast } from "../../../../sdk/core/version";
import { referencesOfEntry } from "../../../../sdk/exportFormat/references";
import { itemsOfTrigger } from "../../../../sdk/exportFormat/triggers";
import { ApiError } from "../../../api/errors";
import { blameParameter } from "../../../kind/blame";
import type { Zabbix } from "../../../kind/kind";
import { importParts } from "../../../kind/transfer";
import { withSpanningOf } from "./spanning";

const contents = ["items", "triggers", "graphs", "discoveryRules", "httptests", "valueMaps", "templateDashboards"];

export const write = { createMissing: true, updateExisting: true };

/** The import rules that treat all that a template or a host contains alike. */
export const contentRules = (rule: Tree): Tree => ({
  templateLinkage: { createMissing: true },
  ...Object.fromEntries(contents.map((name) => [name, rule])),
});

/** An import finds a host prototype's groups only among those that the document lists. */
async function groupsFor(bodies: Tree[], { directory }: Zabbix): Promise<Tree> {
  const wanted = bodies
    .flatMap((body) =>
      isBlank(body.discovery_rules) ? [] : referencesOfEntry({ name: "", body: pick(body, "discovery_rules") }),
    )
    .filter(({ kind }) => kind === "HostGroup")
    .map(({ name }) => name);
  if (wanted.length === 0) return {};
  await directory.require("HostGroup", wanted);
  const format = textOf(bodies[0]!.format);
  const groups = (await directory.all("HostGroup")).filter(({ name }) => wanted.includes(textOf(name)));
  const fields = atLeast(format, "5.4") ? ["uuid", "name"] : ["name"];
  return { [atLeast(format, "6.2") ? "host_groups" : "groups"]: groups.map((group) => pick(group, ...fields)) };
}

/** Imports bodies, less the triggers and graphs on several hosts, which an import skips unless it holds them all. */
export async function importWhole(section: string, all: Tree[], rules: Tree, zabbix: Zabbix): Promise<void> {
  // An import that cannot parse one trigger skips them all, so such a body goes in alone.
  const isDoubtful = (body: Tree): boolean => entries(body.triggers).some((it) => itemsOfTrigger(it).length === 0);
  for (const batch of Map.groupBy(all, (body) => (isDoubtful(body) ? body : body.format)).values()) {
    const bodies = batch.map((body) => withSpanningOf(body, []));
    const parts = bodies.map((body) => ({ section, body }));
    await importParts(zabbix.api, parts, rules, await groupsFor(bodies, zabbix)).catch((error: unknown) => {
      if (!(error instanceof ApiError) || batch.length > 1) throw error;
      throw new ApiError(error.method, blameParameter(error.detail, bodies[0]!));
    });
  }
}
