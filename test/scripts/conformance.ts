// The whole conformance run, or with arguments one set of files: make conformance ARGS="[7.0|6.0 PATH...]"
// With --by-plan, each template exists and is empty before `up`, which then fills it without an import.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { conform, exportFiles } from "./conformance/run.ts";
import { checkout } from "../harness/machine.ts";
import { startCluster, stopCluster, versions, type RealVersion } from "../harness/postgres.ts";
import { vendorFolder } from "../harness/zabbix.ts";

interface Suite {
  title: string;
  version: RealVersion;
  paths: string[];
}

function everySuite(): Suite[] {
  const corpus = join(checkout, "../shared/corpus");
  if (!existsSync(corpus)) console.warn("Skipping the community's templates: ../shared/corpus is absent.");
  return versions.flatMap((version) => [
    { title: "old formats", version, paths: [join(checkout, "test/fixtures/legacy")] },
    ...(existsSync(corpus) ? [{ title: "community", version, paths: [corpus] }] : []),
    { title: "vendor", version, paths: [vendorFolder(version)] },
  ]);
}

const byPlan = process.argv.includes("--by-plan");
const [chosen, ...chosenPaths] = process.argv.slice(2).filter((argument) => argument !== "--by-plan");
const suites = chosen
  ? [{ title: "given", version: chosen as RealVersion, paths: chosenPaths.map((path) => resolve(path)) }]
  : everySuite();
const counts: Record<string, Record<string, number>> = {};
const cluster = await startCluster();
try {
  for (const { title, version, paths } of suites) {
    const files = paths.flatMap((path) => exportFiles(path));
    const label = `${title} on ${version}`;
    console.log(`==> ${label}: ${files.length} files`);
    // A server is installed with the vendor's templates, and importing over them would prove little.
    const result = await conform(cluster, version, files, { stock: !paths.includes(vendorFolder(version)), byPlan });
    for (const outcome of ["tooNew", "refusedByZabbix", "faults"] as const) {
      for (const line of result[outcome]) console.log(`${outcome}: ${line}`);
    }
    const sizes = Object.entries(result).map(([outcome, list]) => [outcome, list.length]);
    counts[label] = { files: files.length, ...Object.fromEntries(sizes) };
    console.log(counts[label]);
    if (result.faults.length > 0) process.exitCode = 1;
  }
} finally {
  await stopCluster(cluster);
}
console.table(counts);
