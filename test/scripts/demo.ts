// `make demo`: the README's story on a local Zabbix, which stays up afterwards. With `stop`, ends that Zabbix.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startAgent, startDaemon, until } from "../harness/daemon.ts";
import { cache, checkout } from "../harness/machine.ts";
import { startCluster, stopCluster, type Cluster } from "../harness/postgres.ts";
import { Project } from "../harness/project.ts";
import { startZabbix } from "../harness/zabbix.ts";

/** What the demo leaves running. */
interface Running {
  cluster: Cluster;
  programs: { pid: number; folder?: string }[];
}

const note = join(cache, "demo.json");

async function stop(): Promise<boolean> {
  if (!existsSync(note)) return false;
  const { cluster, programs = [] } = JSON.parse(readFileSync(note, "utf8")) as Running;
  rmSync(note);
  for (const { pid, folder } of programs) {
    // After a restart of the machine it is gone, and the id may be another process's.
    const command = `/proc/${pid}/cmdline`;
    if (existsSync(command) && readFileSync(command, "utf8").includes(cache)) process.kill(-pid, "SIGKILL");
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
  await stopCluster(cluster).catch(() => rmSync(cluster.folder, { recursive: true, force: true }));
  return true;
}

const say = (text: string): void => console.log(`\n==> ${text}\n`);

/** Progress lines repeat what the summary says. */
const show = ({ output }: { output: string }): void =>
  console.log(output.slice(output.search(/^(Diagnostics|Resources):/m)).trimEnd());

function edited(program: string, from: string, to: string): string {
  if (!program.includes(from)) throw new Error(`The demo expects ${from} in examples/quickstart.`);
  return program.replace(from, to);
}

async function demonstrate(): Promise<void> {
  say("Starting Zabbix 7.0, its server and an agent on loopback");
  const running: Running = { cluster: await startCluster(), programs: [] };
  function noted<Program extends Running["programs"][number]>(program: Program): Program {
    running.programs.push({ pid: program.pid, folder: program.folder });
    writeFileSync(note, JSON.stringify(running));
    return program;
  }
  const zabbix = noted(await startZabbix(running.cluster));
  const agent = noted(await startAgent());
  const daemon = noted(await startDaemon(running.cluster, zabbix, { polls: true }));

  /** Has the host's item polled now, since its interval is a minute. */
  async function collect(): Promise<string> {
    const read = async () => (await zabbix.api("item.get", { host: "web-1" }))[0];
    const { itemid, lastclock } = await read();
    await daemon.reload();
    await zabbix.api("task.create", { type: 6, request: { itemid } });
    await until("a value", async () => (await read()).lastclock !== lastclock);
    return Number((await read()).lastvalue).toFixed(1);
  }

  // The usual port may be that of an agent which is not the demo's.
  const quickstart = readFileSync(join(checkout, "examples/quickstart/index.ts"), "utf8");
  const program = edited(quickstart, 'ip: "127.0.0.1"', `ip: "127.0.0.1", port: "${agent.port}"`);
  const project = new Project(zabbix);
  project.stack = "demo";
  try {
    say(`pulumi up, with examples/quickstart and the agent's port, ${agent.port}`);
    show(await project.write("index.ts", program).up("--skip-preview"));
    say(`The host web-1 collects values: this machine's CPU utilization is ${await collect()} %`);

    say("Lowering CPU.MAX to 0 in the program, so that the trigger fires; then pulumi up");
    show(await project.write("index.ts", edited(program, '"CPU.MAX", 90', '"CPU.MAX", 0')).up("--skip-preview"));
    const utilization = await collect();
    const { eventid } = await daemon.problem("CPU is busy");
    say(`At ${utilization} %, Zabbix has opened the problem "CPU is busy" on web-1, as event ${eventid}`);

    say('Raising the trigger "CPU is busy" to DISASTER through the API, behind Pulumi\'s back');
    const [{ triggerid }] = await zabbix.api("trigger.get", {
      host: "Web server",
      filter: { description: "CPU is busy" },
    });
    await zabbix.api("trigger.update", { triggerid, priority: 5 });
    say("pulumi preview");
    show(await project.preview());
    say("pulumi up, to repair it; then pulumi preview --expect-no-changes");
    await project.up("--skip-preview");
    show(await project.expectClean());
    say(
      `Zabbix is still running: open ${zabbix.url} and log in as Admin, password zabbix.\n    Stop it with: make demo-stop`,
    );
  } finally {
    project.remove();
    zabbix.relay.close();
  }
}

const hasStopped = await stop();
if (process.argv[2] === "stop") console.log(hasStopped ? "The demo's Zabbix is stopped." : "No demo is running.");
else await demonstrate();
