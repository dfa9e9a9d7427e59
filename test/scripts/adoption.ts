// Pulls whole servers and the community's templates, and adopts them: node test/adoption.ts [stock-7.0|stock-6.0|corpus]...
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { prepare, typeErrors } from "./adoption/run.ts";
import { exported } from "../harness/bare.ts";
import { exportFiles, importAll, inBatches, sampleOf } from "./conformance/run.ts";
import { checkout } from "../harness/machine.ts";
import { startCluster, stopCluster, type RealVersion } from "../harness/postgres.ts";
import { Project } from "../harness/project.ts";
import type { Json } from "../harness/relay.ts";
import { startZabbix, type Zabbix } from "../harness/zabbix.ts";

type Named = { section: string; name: string };

const figures: Record<string, Record<string, number>> = {};

/** A digest of the server's own export of these objects. */
async function digest(zabbix: Zabbix, objects: Named[]): Promise<string> {
  const halves = [0, 20].map(async (first) => {
    const hash = createHash("sha256");
    for (let start = first; start < objects.length; start += 40) {
      hash.update(JSON.stringify(await exported(zabbix, objects.slice(start, start + 20))));
    }
    return hash.digest("hex");
  });
  return (await Promise.all(halves)).join();
}

async function adopt(
  title: string,
  zabbix: Zabbix,
  objects: Named[],
  options: string[],
  broken: string[] = [],
): Promise<void> {
  console.log(`==> ${title}`);
  const row: Record<string, number> = (figures[title] = { faults: 0 });
  const fault = (text: string): void => {
    row.faults++;
    process.exitCode = 1;
    console.log(`fault: ${text.slice(0, 4000)}`);
  };
  const timed = async <Result>(step: string, work: () => Promise<Result>): Promise<Result> => {
    const start = performance.now();
    const result = await work();
    row[`${step} (s)`] = Math.round((performance.now() - start) / 1000);
    console.log(`${step}: ${row[`${step} (s)`]} s`);
    return result;
  };
  const project = new Project(zabbix);
  // The file backend would rewrite a state of many megabytes at every step.
  project.env.PULUMI_SKIP_CHECKPOINTS = "true";
  try {
    const before = digest(zabbix, objects);
    const { output } = await timed("pull", () => project.cli("pull", "--out", ".", "--force", ...options));
    for (const error of output.match(/^error: .*/gm) ?? []) {
      if (broken.some((name) => error.includes(`"${name}" is left out`))) console.log(error);
      else fault(error);
    }
    const [resources, raw, entities] = /(\d+) resources .*; (\d+) of (\d+)/.exec(output)!.slice(1).map(Number);
    Object.assign(row, { resources, entities, raw });
    for (const note of output.match(/^note: .*/gm) ?? []) console.log(note);
    const checked = timed("tsc", () => typeErrors(project)).then((errors) => errors && fault(errors));
    await Promise.all([before, prepare(project)]);
    const preview = await timed("preview", () => project.preview());
    for (const line of preview.report) fault(JSON.stringify(line));
    const up = await timed("up", () => project.up());
    if (up.writes.length > 0) fault(`up wrote: ${up.writes.map(({ method }) => method).join(", ")}`);
    const [after] = await Promise.all([
      digest(zabbix, objects),
      timed("clean preview", () => project.expectClean()),
      checked,
    ]);
    if (after !== (await before)) fault("the server's export changed");
  } catch (error) {
    fault((error as Error).message.replace(/^.*?(?=Diagnostics:)/s, ""));
  } finally {
    project.remove();
  }
}

async function withServer(version: RealVersion, work: (zabbix: Zabbix) => Promise<void>): Promise<void> {
  const zabbix = await startZabbix(cluster, version);
  await work(zabbix).finally(() => zabbix.stop());
}

/** The installation's SQL gives each of these two item prototypes with one key, which a program may not. */
const broken = { "7.0": [], "6.0": ["WildFly Server by JMX", "GridGain by JMX"] };

const stock = (version: RealVersion): Promise<void> =>
  withServer(version, async (zabbix) => {
    const all = async (section: string, object: string, field: string): Promise<Named[]> =>
      (await zabbix.api(`${object}.get`, { output: [field] })).map((row: Json) => ({ section, name: row[field] }));
    const lists = [
      all("templates", "template", "host"),
      all("hosts", "host", "host"),
      all("media_types", "mediatype", "name"),
    ];
    await adopt(`stock ${version}`, zabbix, (await Promise.all(lists)).flat(), [], broken[version]);
  });

async function corpus(): Promise<void> {
  const folder = join(checkout, "../shared/corpus");
  if (!existsSync(folder)) return console.warn("Skipping the community's templates: ../shared/corpus is absent.");
  const samples = exportFiles(folder).flatMap((file) => {
    try {
      return [sampleOf(file, "7.0")].filter(({ converted }) => !converted);
    } catch {
      return [];
    }
  });
  for (const [index, batch] of inBatches(samples).entries()) {
    await withServer("7.0", async (zabbix) => {
      const accepted = await importAll(zabbix, batch, {
        same: [],
        converted: [],
        tooNew: [],
        refusedByZabbix: [],
        faults: [],
      });
      const objects = accepted.flatMap((sample) => sample.objects);
      const names = objects.flatMap(({ name }) => ["--name", name]);
      await adopt(`corpus ${index + 1}: ${accepted.length} files, from the server`, zabbix, objects, names);
      // A file from before 5.4 stays a file, which is applied once.
      const readable = accepted.filter(({ format }) => Number(format) >= 5.4);
      const paths = readable.flatMap(({ file }) => ["--from", file]);
      if (paths.length > 0)
        await adopt(`corpus ${index + 1}: ${readable.length} files, from the files`, zabbix, objects, paths);
    });
  }
}

const suites: Record<string, () => Promise<void>> = {
  "stock-7.0": () => stock("7.0"),
  "stock-6.0": () => stock("6.0"),
  corpus,
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(suites);
const cluster = await startCluster();
try {
  for (const name of chosen) await suites[name]();
} finally {
  await stopCluster(cluster);
}
console.table(figures);
