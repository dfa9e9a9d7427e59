import { referencesOfEntry } from "../../../../sdk/exportFormat/references";
import { itemsOfTrigger } from "../../../../sdk/exportFormat/triggers";
import { entries, isBlank, isTree, omit, pick, textOf, type Tree } from "../../../../sdk/core/tree";
import { atLeast } from "../../../../sdk/core/version";
import { ApiError } from "../../../api/errors";
import { rename } from "../../../kind/importedKind";
import type { Change, Kind, Zabbix } from "../../../kind/kind";
import { blameParameter } from "../../../kind/blame";
import { keepHostPrototypes, keepTriggers, refuseBorrowedUuids, renameKeys } from "./identity";
import { relink, withKept } from "./links";
import { applyOverrides, guardOverrides } from "./overrides";
import type { Owners } from "./owner";
import { checkPrototypeSecrets, dropInterfaces, keepsSecrets, moveInterfaces, updateOwnFields } from "./ownFields";
import { hasShared, withSharedOf, writeShared } from "./spanning";
import { bodyFor, importParts } from "../../../kind/transfer";

interface Job {
  change: Change;
  /** What to import. */
  body: Tree;
  /** Its own fields are written already, and the import must leave them alone. */
  contentsOnly?: boolean;
}

function rulesFor(section: string, contentsOnly: boolean): Tree {
  const everything = { createMissing: true, updateExisting: true, deleteMissing: true };
  const contents = ["items", "triggers", "graphs", "discoveryRules", "httptests", "valueMaps", "templateDashboards"];
  return {
    [section]: { createMissing: !contentsOnly, updateExisting: !contentsOnly },
    templateLinkage: { createMissing: true },
    ...Object.fromEntries(contents.map((rule) => [rule, everything])),
  };
}

/** Before 5.0, Zabbix derives a host's interfaces and inventory from other fields while it converts the file. */
const hasTodaysHosts = (body: Tree): boolean => atLeast(textOf(body.format), "5.0");

/** An import blanks the inventory fields that it lacks, unless it lacks them all. Automatic ones must stay. */
function withInventory(body: Tree, { live, previous }: Change): Tree {
  const fieldsOf = (owner: Tree | undefined): Tree => (isTree(owner?.inventory) ? owner.inventory : {});
  const existing = fieldsOf(live?.body);
  if (isBlank(existing) || !hasTodaysHosts(body) || body.inventory_mode === "DISABLED") return body;
  const filled = body.inventory_mode === "AUTOMATIC" ? omit(existing, ...Object.keys(fieldsOf(previous?.body))) : {};
  const blanks = Object.fromEntries(Object.keys(existing).map((field) => [field, ""]));
  return { ...body, inventory: { ...blanks, ...filled, ...fieldsOf(body) } };
}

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

/** Writes templates or hosts: one import for all, after whatever steps it takes for that import to lose nothing. */
export async function writeOwners(
  owners: Owners,
  read: Kind["read"],
  changes: Change[],
  zabbix: Zabbix,
): Promise<void> {
  const { api } = zabbix;
  const section = owners.declaration.section!;
  const isTemplate = section === "templates";
  const jobs: Job[] = changes.map((change) => ({ change, body: bodyFor(api, section, change.spec.body) }));
  const existing = jobs.filter(({ change }) => change.live);
  for (const { body, change } of existing) checkPrototypeSecrets(body, change.live!);
  if (isTemplate)
    await refuseBorrowedUuids(
      api,
      jobs.map(({ body, change }) => ({ body, live: change.live })),
    );

  await rename(changes, owners.table, zabbix);
  const lastSteps: (() => Promise<void>)[] = [];
  for (const job of existing) {
    const { change } = job;
    const dropsInterfaces = hasTodaysHosts(job.body) && (await moveInterfaces(zabbix, job.body, change.live!));
    job.contentsOnly = dropsInterfaces || keepsSecrets(job.body, change.live!);
    if (dropsInterfaces) lastSteps.push(() => dropInterfaces(zabbix, job.body, change.live!));
  }
  await relink(owners, changes, zabbix, (ids) => read({ ids }, zabbix));
  for (const job of existing) {
    const live = job.change.live!;
    await renameKeys(api, job.body, live);
    job.body = await keepHostPrototypes(api, job.body, live);
    job.body = withInventory(withKept(await keepTriggers(api, job.body, live), job.change), job.change);
    if (job.contentsOnly) await updateOwnFields(owners, zabbix, job.body, live);
  }
  if (isTemplate) {
    lastSteps.push(
      await guardOverrides(
        api,
        existing.map(({ change, body }) => ({ before: change.live!.body, after: body })),
      ),
    );
  }

  // An import that holds all the hosts of a shared trigger deletes it, and one that cannot parse a trigger skips them all.
  const isDoubtful = (body: Tree): boolean => entries(body.triggers).some((it) => itemsOfTrigger(it).length === 0);
  const batchOf = ({ change, body, contentsOnly = false }: Job): unknown =>
    hasShared(change.live?.body) || isDoubtful(body) ? change : `${textOf(body.format)} ${contentsOnly}`;
  for (const batch of Map.groupBy(jobs, batchOf).values()) {
    const bodies = batch.map(({ body }) => withSharedOf(body));
    const rules = rulesFor(section, batch[0]!.contentsOnly ?? false);
    const parts = bodies.map((body) => ({ section, body }));
    await importParts(api, parts, rules, await groupsFor(bodies, zabbix)).catch((error: unknown) => {
      if (!(error instanceof ApiError) || batch.length > 1) throw error;
      throw new ApiError(error.method, blameParameter(error.detail, bodies[0]!, batch[0]!.change.live?.body));
    });
  }
  for (const step of lastSteps) await step();

  const unfinished = jobs.filter(({ change, body }) =>
    [body, change.previous?.body, change.live?.body].some((it) => hasShared(it) || !isBlank(it?.overrides)),
  );
  if (unfinished.length === 0) return;
  zabbix.directory.forget(owners.declaration.kind);
  const lives = await read({ names: unfinished.map(({ change }) => change.spec.name) }, zabbix);
  for (const { change } of unfinished) change.live = lives.find(({ name }) => name === change.spec.name);
  for (const { change, body } of unfinished) await writeShared(owners, body, change, zabbix);
  if (!isTemplate)
    await applyOverrides(
      api,
      unfinished.map(({ change }) => change),
    );
}
