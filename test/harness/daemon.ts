import { spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { cache, cleanEnvironment, mustRun } from "./machine.ts";
import type { Cluster } from "./postgres.ts";
import type { Json } from "./relay.ts";
import type { Zabbix } from "./zabbix.ts";

/** A value for a trapper item or a trapper discovery rule. What is not text or a number is sent as JSON. */
export interface Sent {
  host: string;
  key: string;
  value: unknown;
}

/** One of Zabbix's programs, listening on loopback. */
export interface Program {
  port: number;
  /** Its process group. */
  pid: number;
  /** Holds its configuration and its log. */
  folder: string;
  log(): string;
  stop(): void;
}

/** A running `zabbix_server`. */
export interface Daemon extends Program {
  /** Makes it see what was written through the API. */
  reload(): Promise<void>;
  /** Sends values, and waits until their history, their problems and what they discover are in the database. */
  send(...values: Sent[]): Promise<void>;
  /** Waits for an open problem of this name, and returns it as `problem.get` does. */
  problem(name: string): Promise<Json>;
  /** Deletes the history of deleted items, and the oldest four hours of what has expired. */
  housekeep(): Promise<void>;
}

/** Asks until the answer is truthy. */
export async function until<Answer>(what: string, ask: () => Answer | Promise<Answer>): Promise<NonNullable<Answer>> {
  const deadline = Date.now() + 120_000;
  for (let pause = 10; Date.now() < deadline; pause = Math.min(pause * 1.5, 250)) {
    const answer = await ask();
    if (answer) return answer;
    await sleep(pause);
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

const binary = (name: string): string => join(cache, "zabbix-daemon/usr/sbin", name);

/** Zabbix takes no port above 32767, which is where the system starts to hand them out. */
function freeLowPort(): Promise<number> {
  const port = randomInt(20_000, 32_768);
  return new Promise((resolve) => {
    const probe = createServer().on("error", () => resolve(freeLowPort()));
    probe.listen(port, "127.0.0.1", () => probe.close(() => resolve(port)));
  });
}

type Settings = Record<string, string | number>;

async function start(name: string, readyLine: RegExp, settingsIn: (folder: string) => Settings): Promise<Program> {
  const folder = mkdtempSync(join(tmpdir(), "pulumi-zabbix-daemon-"));
  const [configuration, logFile] = [join(folder, "conf"), join(folder, "log")];
  const port = await freeLowPort();
  const settings = {
    ListenIP: "127.0.0.1",
    SourceIP: "127.0.0.1",
    ListenPort: port,
    LogFile: logFile,
    LogFileSize: 0,
    PidFile: join(folder, "pid"),
    AllowRoot: 1,
    ...settingsIn(folder),
  };
  const lines = Object.entries(settings).map(([key, value]) => `${key}=${value}\n`);
  writeFileSync(configuration, lines.join(""));
  // What is wrong with its settings goes to standard error.
  const errors = openSync(logFile, "a");
  const child = spawn(binary(name), ["-f", "-c", configuration], {
    env: cleanEnvironment(),
    stdio: ["ignore", "ignore", errors],
    detached: true,
  });
  closeSync(errors);
  child.unref();
  const program: Program = {
    port,
    pid: child.pid!,
    folder,
    log: () => readFileSync(logFile, "utf8"),
    stop() {
      if (child.exitCode === null) process.kill(-program.pid, "SIGKILL");
      rmSync(folder, { recursive: true, force: true });
    },
  };
  await until(`${name} to start`, () => {
    if (child.exitCode !== null) throw new Error(`${name} ended with ${child.exitCode}:\n${program.log()}`);
    return readyLine.test(program.log());
  }).catch((error: unknown) => {
    program.stop();
    throw error;
  });
  return program;
}

/** A passive agent that answers only loopback. */
export const startAgent = (): Promise<Program> =>
  start("zabbix_agentd", /started \[listener/, () => ({ Server: "127.0.0.1", StartAgents: 1, Hostname: "agent" }));

/** One exchange in Zabbix's protocol, whose header is a signature, a flag, and the length in eight bytes. */
async function exchange(port: number, request: Json): Promise<Json> {
  const body = Buffer.from(JSON.stringify(request));
  const header = Buffer.alloc(13);
  header.write("ZBXD\x01");
  header.writeUInt32LE(body.length, 5);
  const socket = connect(port, "127.0.0.1");
  socket.write(Buffer.concat([header, body]));
  return JSON.parse((await buffer(socket)).subarray(header.length).toString());
}

/** What a new install has that would reach a port that is not the test's own. */
async function disarm(zabbix: Zabbix): Promise<void> {
  const stock = await zabbix.sql(`
    UPDATE drules SET status = 1; UPDATE media_type SET status = 1; UPDATE actions SET status = 1;
    SELECT hostid FROM hosts WHERE host = 'Zabbix server'`);
  if (stock) await zabbix.api("host.delete", [stock]);
}

const collectors = [
  "AgentPollers",
  "HTTPAgentPollers",
  "HTTPPollers",
  "HistoryPollers",
  "Pollers",
  "PollersUnreachable",
];
const single = ["Trappers", "Preprocessors", "LLDProcessors", "DBSyncers", "Alerters"];
const unused = ["SNMPPollers", "ODBCPollers", "BrowserPollers", "ProxyPollers", "Pingers", "Discoverers"];
const counts = (processes: string[], count: number): Settings =>
  Object.fromEntries(processes.map((name) => [`Start${name}`, count]));

export interface DaemonOptions {
  /** Also polls items and runs web scenarios. Every interface and URL must then be a listener of the test's own. */
  polls?: boolean;
}

/** Starts `zabbix_server` on the database of a new Zabbix 7.0, after deleting its stock host. */
export async function startDaemon(cluster: Cluster, zabbix: Zabbix, { polls }: DaemonOptions = {}): Promise<Daemon> {
  await disarm(zabbix);
  const database = await zabbix.sql("SELECT current_database()");
  const server = await start("zabbix_server", /started \[trapper/, (folder) => ({
    DBHost: "127.0.0.1",
    DBPort: cluster.port,
    DBName: database,
    DBUser: "zabbix",
    DBPassword: cluster.password,
    SocketDir: folder,
    TmpDir: folder,
    StatsAllowedIP: "127.0.0.1",
    AllowSoftwareUpdateCheck: 0,
    EnableGlobalScripts: 0,
    HousekeepingFrequency: 0,
    CacheSize: "128M",
    ...counts(single, 1),
    ...counts(unused, 0),
    ...counts(collectors, polls ? 1 : 0),
  }));

  /** A process that is busy with the same work ignores the command, so it is given again. */
  async function control(command: string, started: string, finished: string): Promise<void> {
    await until(command, async () => {
      const { length } = server.log();
      await mustRun(binary("zabbix_server"), ["-c", join(server.folder, "conf"), "-R", command]);
      const answer = new RegExp(
        `${started}[^]*(${finished})|(configuration cache reloading|housekeeping procedure) is already in progress`,
      );
      return (await until(command, () => answer.exec(server.log().slice(length))))[1];
    });
  }

  async function isIdle(): Promise<boolean> {
    const { data } = await exchange(server.port, { request: "zabbix.stats" });
    return data.preprocessing_queue + data.lld_queue + data.wcache.history.used === 0;
  }

  return {
    ...server,
    reload: () => control("config_cache_reload", "forced reloading", "finished forced reloading of the configuration"),
    housekeep: () => control("housekeeper_execute", "forced execution of the housekeeper", "housekeeper \\[deleted"),
    async send(...values) {
      const data = values.map(({ value, ...to }) => ({
        ...to,
        value: typeof value === "object" ? JSON.stringify(value) : String(value),
      }));
      const { info } = await exchange(server.port, { request: "sender data", data });
      if (!info.includes("failed: 0;")) throw new Error(`Zabbix took only some of ${JSON.stringify(data)}: ${info}`);
      // A value that passes from one process to the next is in no queue for a moment.
      let idleLooks = 0;
      await until("the values to be processed", async () => {
        idleLooks = (await isIdle()) ? idleLooks + 1 : 0;
        return idleLooks === 3;
      });
    },
    problem: (name) =>
      until(`the problem "${name}"`, async () => (await zabbix.api("problem.get", { filter: { name } }))[0]),
  };
}
