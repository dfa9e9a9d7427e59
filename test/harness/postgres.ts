import { randomBytes } from "node:crypto";
import { existsSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cache, cleanEnvironment, freePort, mustRun, type RunOptions } from "./machine.ts";

export const versions = ["7.0", "6.0"] as const;
export type RealVersion = (typeof versions)[number];

/** A running PostgreSQL that holds a new install of each Zabbix version, to be copied. */
export interface Cluster {
  folder: string;
  port: number;
  password: string;
}

export const pristineDatabase = (version: RealVersion): string => `pristine_${version.replace(".", "")}`;

const major = (): string => readdirSync("/usr/lib/postgresql").toSorted((a, b) => Number(b) - Number(a))[0];
const tool = (name: string): string => `/usr/lib/postgresql/${major()}/bin/${name}`;

/** PostgreSQL refuses to run as root. */
async function owner(): Promise<RunOptions> {
  if (process.getuid?.() !== 0) return {};
  const id = async (flag: string): Promise<number> => Number(await mustRun("id", [flag, "postgres"]));
  return { uid: await id("-u"), gid: await id("-g"), cwd: "/" };
}

async function handOver(folder: string): Promise<void> {
  const { uid, gid } = await owner();
  if (uid !== undefined) await mustRun("chown", ["-R", `${uid}:${gid}`, folder]);
}

const login = ({ port, password }: Cluster): RunOptions => ({
  env: { ...cleanEnvironment(), PGHOST: "127.0.0.1", PGPORT: `${port}`, PGUSER: "zabbix", PGPASSWORD: password },
});

export async function psql(cluster: Cluster, database: string, query: string): Promise<string> {
  return (await mustRun(tool("psql"), ["-XAtq", "-d", database, "-c", query], login(cluster))).trim();
}

async function start(folder: string): Promise<Cluster> {
  const port = await freePort();
  const settings = `-p ${port} -h 127.0.0.1 -k "" -c fsync=off -c full_page_writes=off -c jit=off -N 200`;
  const args = ["start", "-w", "-D", join(folder, "data"), "-l", join(folder, "log"), "-o", settings];
  await mustRun(tool("pg_ctl"), args, await owner());
  return { folder, port, password: readFileSync(join(folder, "password"), "utf8") };
}

async function halt({ folder }: Cluster, mode: string): Promise<void> {
  await mustRun(tool("pg_ctl"), ["stop", "-m", mode, "-D", join(folder, "data")], await owner());
}

async function prepare(target: string): Promise<void> {
  console.error("==> Loading the Zabbix databases (once; about half a minute)");
  const folder = mkdtempSync(join(tmpdir(), "pulumi-zabbix-db-"));
  writeFileSync(join(folder, "password"), randomBytes(16).toString("hex"));
  await handOver(folder);
  const options = ["-U", "zabbix", "-A", "md5", "-E", "UTF8", "--locale=C.UTF-8", `--pwfile=${folder}/password`];
  await mustRun(tool("initdb"), [...options, join(folder, "data")], await owner());
  const cluster = await start(folder);
  for (const version of versions) {
    const database = pristineDatabase(version);
    await psql(cluster, "postgres", `CREATE DATABASE ${database}`);
    const load = `set -o pipefail; zcat {schema,images,data}.sql.gz | "$0" -Xq -v ON_ERROR_STOP=1 -d ${database}`;
    const cwd = join(cache, `zabbix-${version}/usr/share/zabbix-server-pgsql`);
    await mustRun("bash", ["-c", load, tool("psql")], { ...login(cluster), cwd });
    // Without statistics, imports are many times slower.
    await psql(cluster, database, "VACUUM ANALYZE");
  }
  await halt(cluster, "fast");
  await mustRun("mv", [folder, `${target}.${process.pid}`]);
  renameSync(`${target}.${process.pid}`, target);
}

export async function startCluster(): Promise<Cluster> {
  const prepared = join(cache, `postgres-${major()}`);
  if (!existsSync(prepared)) await prepare(prepared);
  const folder = mkdtempSync(join(tmpdir(), "pulumi-zabbix-db-"));
  await mustRun("cp", ["-a", `${prepared}/.`, folder]);
  await handOver(folder);
  return start(folder);
}

export async function stopCluster(cluster: Cluster): Promise<void> {
  await halt(cluster, "immediate");
  rmSync(cluster.folder, { recursive: true, force: true });
}
