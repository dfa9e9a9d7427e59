import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cache, cleanEnvironment, freePort } from "./machine.ts";
import { pristineDatabase, psql, type Cluster, type RealVersion } from "./postgres.ts";
import { startRelay, type Json, type Relay } from "./relay.ts";

/** A real Zabbix frontend on a new database. */
export interface Zabbix {
  version: RealVersion;
  /** The site itself, web interface included. */
  url: string;
  /** An API token of the user Admin. */
  token: string;
  /** What a project is pointed at. */
  relay: Relay;
  /** The process group of the PHP server. */
  pid: number;
  /** The raw API, past the relay, as Admin or with the given token (`null` for none). */
  api(method: string, params?: Json, token?: string | null): Promise<Json>;
  /** Rows as lines, columns joined by `|`. */
  sql(query: string): Promise<string>;
  stop(): Promise<void>;
}

export const vendorFolder = (version: RealVersion): string =>
  join(cache, `zabbix-${version}/usr/share/doc/zabbix-frontend-php/templates`);

export async function startZabbix(
  cluster: Cluster,
  version: RealVersion = "7.0",
  php: Record<string, string> = {},
): Promise<Zabbix> {
  const database = `zabbix_${randomBytes(6).toString("hex")}`;
  await psql(
    cluster,
    "postgres",
    `CREATE DATABASE ${database} TEMPLATE ${pristineDatabase(version)} STRATEGY FILE_COPY`,
  );
  const address = `127.0.0.1:${await freePort()}`;
  const compiled = join(cluster.folder, "php");
  mkdirSync(compiled, { recursive: true });
  const ini = {
    "opcache.enable_cli": "1",
    // Each server would otherwise compile the frontend anew.
    "opcache.file_cache": compiled,
    disable_functions: "pg_connect,pg_close",
    auto_prepend_file: join(import.meta.dirname, "keepConnections.php"),
    memory_limit: "1G",
    post_max_size: "64M",
    max_execution_time: "300",
    ...php,
  };
  const flags = Object.entries(ini).flatMap(([name, value]) => ["-d", `${name}=${value}`]);
  const server = spawn("php", [...flags, "-S", address, "-t", join(cache, `zabbix-${version}/usr/share/zabbix`)], {
    env: {
      ...cleanEnvironment(),
      PHP_CLI_SERVER_WORKERS: "4",
      DB_PORT: `${cluster.port}`,
      DB_NAME: database,
      DB_PASSWORD: cluster.password,
    },
    stdio: "ignore",
    detached: true,
  });
  server.unref();

  const url = `http://${address}`;
  const zabbix: Zabbix = {
    version,
    url,
    token: "",
    relay: await startRelay(url),
    pid: server.pid!,
    async api(method, params = {}, token = zabbix.token) {
      const reply = await fetch(`${url}/api_jsonrpc.php`, {
        method: "POST",
        headers: { "content-type": "application/json-rpc" },
        body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params, auth: token ?? undefined }),
      });
      const { result, error } = (await reply.json()) as Json;
      if (error) throw new Error(`${method}: ${error.data}`);
      return result;
    },
    sql: (query) => psql(cluster, database, query),
    async stop() {
      zabbix.relay.close();
      process.kill(-zabbix.pid, "SIGKILL");
      await psql(cluster, "postgres", `DROP DATABASE ${database} WITH (FORCE)`);
    },
  };

  for (let tries = 1; ; tries++) {
    try {
      await zabbix.api("apiinfo.version", {}, null);
      break;
    } catch (error) {
      if (tries === 300) throw error;
      await sleep(50);
    }
  }
  const session = await zabbix.api("user.login", { username: "Admin", password: "zabbix" }, null);
  const { tokenids } = await zabbix.api("token.create", { name: "harness", userid: "1" }, session);
  zabbix.token = (await zabbix.api("token.generate", tokenids, session))[0].token;
  return zabbix;
}
