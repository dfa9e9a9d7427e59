import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { extname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Cluster, RealVersion } from "../../harness/postgres.ts";
import { Stack } from "../../harness/stack.ts";
import type { Json } from "../../harness/relay.ts";
import { startZabbix, type Zabbix } from "../../harness/zabbix.ts";
import { bareImport, census, exported, removeStock } from "../../harness/bare.ts";

const built = (module: string): Json => createRequire(import.meta.url)(`../../../dist/sdk/exportFormat/${module}`);
export const exportFiles: (path: string) => string[] = built("read").exportFiles;

/** The files of a run, by what became of them. Only `faults` are this package's. */
export interface Result {
  /** The server was left as Zabbix's own import leaves it, and the next preview was clean. */
  same: string[];
  /** The same, for a file newer than the server. Zabbix's own import was given the converted file. */
  converted: string[];
  /** Newer than the server, and refused with the field that needs a newer one. */
  tooNew: string[];
  refusedByZabbix: string[];
  faults: string[];
}

interface Sample {
  file: string;
  format: string;
  converted: boolean;
  objects: { section: string; name: string; uuid?: string }[];
  /** The names and UUIDs that no other file of a stack may have. */
  claims: string[];
  bare: [format: string, source: string];
}

export function sampleOf(file: string, version: RealVersion): Sample {
  const document = built("read").readExport(file);
  const lowered = built("../model/convert").convertDown(document, version);
  const parts: Json[] = built("split").splitExport(document);
  const converted = lowered !== document;
  const uuids = JSON.stringify([document.templates, document.triggers, document.graphs]).match(/"uuid":"\w+"/g) ?? [];
  const format = extname(file).slice(1).toLowerCase().replace("yml", "yaml");
  return {
    file,
    format: document.version,
    converted,
    objects: parts.map(({ section, name, body }) => ({ section, name, uuid: body.uuid })),
    claims: [...parts.map(({ section, name }) => `${section}/${name}`), ...uuids],
    bare: converted ? ["json", JSON.stringify({ zabbix_export: lowered })] : [format, readFileSync(file, "utf8")],
  };
}

export function inBatches(samples: Sample[]): Sample[][] {
  const batches: { samples: Sample[]; claims: Set<string> }[] = [];
  for (const sample of samples) {
    let batch = batches.find(({ claims }) => !sample.claims.some((claim) => claims.has(claim)));
    if (!batch) batches.push((batch = { samples: [], claims: new Set() }));
    batch.samples.push(sample);
    for (const claim of sample.claims) batch.claims.add(claim);
  }
  return batches.map((batch) => batch.samples);
}

/** Given a new group with the UUID of an old one, Zabbix can only rename the old one. `ExportFile` creates it. */
async function importOne(twin: Zabbix, { bare }: Sample): Promise<void> {
  await bareImport(twin, ...bare).catch(async (error: Error) => {
    const name = /Group "(.*)" does not exist/.exec(error.message)?.[1];
    if (!name) throw error;
    await twin.api(`${twin.version === "6.0" ? "host" : "template"}group.create`, { name });
    await bareImport(twin, ...bare);
  });
}

/** Imports what Zabbix accepts. A file may need another, so the refused are tried again while any gets through. */
export async function importAll(twin: Zabbix, samples: Sample[], result: Result): Promise<Sample[]> {
  const refused = new Map<Sample, string>();
  for (const sample of samples) await importOne(twin, sample).catch((error) => refused.set(sample, error.message));
  const accepted = samples.filter((sample) => !refused.has(sample));
  if (accepted.length > 0 && refused.size > 0)
    return [...accepted, ...(await importAll(twin, [...refused.keys()], result))];
  for (const [{ file, converted }, message] of refused) {
    result[converted ? "faults" : "refusedByZabbix"].push(`${file}: ${message}`);
  }
  return accepted;
}

function firstDifference(ours: Json, theirs: Json, path = ""): string {
  if (typeof ours !== "object" || typeof theirs !== "object") {
    return `${path} is ${JSON.stringify(ours)?.slice(0, 200)}, and ${JSON.stringify(theirs)?.slice(0, 200)} on the twin`;
  }
  const key = Object.keys({ ...ours, ...theirs }).find((it) => !isDeepStrictEqual(ours[it], theirs[it]))!;
  return firstDifference(ours[key], theirs[key], `${path}/${key}`);
}

/** Makes the files' templates with nothing in them, so that `up` has to fill them call by call and not by an import. */
async function makeEmptyTemplates(zabbix: Zabbix, samples: Sample[]): Promise<void> {
  const existing = (await zabbix.api("template.get", { output: ["host"] })).map(({ host }: Json) => host);
  const empty = samples
    .flatMap(({ objects }) => objects)
    .filter(({ section, name }) => section === "templates" && !existing.includes(name))
    .map(({ name, uuid }) => ({ host: name, uuid, groups: [{ groupid: "1" }] }));
  if (empty.length > 0) await zabbix.api("template.create", empty);
}

async function compare(ours: Zabbix, twin: Zabbix, batch: Sample[], result: Result, byPlan: boolean): Promise<void> {
  const accepted = await importAll(twin, batch, result);
  if (accepted.length === 0) return;
  if (byPlan) await makeEmptyTemplates(ours, accepted);
  const project = new Stack(ours);
  try {
    // Zabbix's own import takes over what is there, too.
    project.program(`for (const [index, path] of ${JSON.stringify(accepted.map(({ file }) => file))}.entries()) {
      new zabbix.ExportFile(\`file-\${index}\`, { path, adopt: true });
    }`);
    const up = await project.pulumi(["up", "--yes", "--skip-preview", "--continue-on-error"]);
    const preview = await project.pulumi(["preview", "--expect-no-changes"]);
    const isClean = up.code === 0 && preview.code === 0 && preview.report.length + preview.writes.length === 0;
    const errors = up.output.match(/^error:.*/gm)?.join("\n");
    if (!isClean) result.faults.push(up.code === 0 ? preview.output : (errors ?? up.output));
    for (const { file, objects, converted } of accepted) {
      const [applied, imported] = await Promise.all([exported(ours, objects), exported(twin, objects)]);
      if (!isDeepStrictEqual(applied, imported)) result.faults.push(`${file}: ${firstDifference(applied, imported)}`);
      else if (isClean) result[converted ? "converted" : "same"].push(file);
    }
    const [here, there] = [new Set(await census(ours)), new Set(await census(twin))];
    for (const row of here.symmetricDifference(there))
      result.faults.push(`${here.has(row) ? "extra" : "missing"} ${row}`);
  } finally {
    project.remove();
  }
}

/** Applies files with `ExportFile` on one server and with Zabbix's own import on its twin, and compares the two. */
export async function conform(
  cluster: Cluster,
  version: RealVersion,
  files: string[],
  { stock = true, byPlan = false } = {},
): Promise<Result> {
  const result: Result = { same: [], converted: [], tooNew: [], refusedByZabbix: [], faults: [] };
  const samples = files.flatMap((file) => {
    try {
      return sampleOf(file, version);
    } catch (error) {
      const { message } = error as Error;
      result[message.includes("needs Zabbix") ? "tooNew" : "faults"].push(`${file}: ${message.split("\n")[0]}`);
      return [];
    }
  });
  for (const batch of inBatches(samples)) {
    const servers = [await startZabbix(cluster, version), await startZabbix(cluster, version)] as const;
    try {
      if (!stock) await Promise.all(servers.map(removeStock));
      await compare(...servers, batch, result, byPlan);
    } finally {
      await Promise.all(servers.map((server) => server.stop()));
    }
  }
  return result;
}
