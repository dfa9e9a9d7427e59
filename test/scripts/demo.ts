// `make demo`: the README's story on a local Zabbix, which stays up afterwards. With `stop`, ends that Zabbix.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cache, checkout } from "../harness/machine.ts";
import { startCluster, stopCluster, type Cluster } from "../harness/postgres.ts";
import { Project } from "../harness/project.ts";
import { startZabbix } from "../harness/zabbix.ts";

const note = join(cache, "demo.json");

async function stop(): Promise<boolean> {
  if (!existsSync(note)) return false;
  const { pid, cluster } = JSON.parse(readFileSync(note, "utf8")) as { pid: number; cluster: Cluster };
  rmSync(note);
  // After a restart of the machine both are gone, and the id may be another process's.
  const command = `/proc/${pid}/cmdline`;
  if (existsSync(command) && readFileSync(command, "utf8").includes(cache)) process.kill(-pid, "SIGKILL");
  await stopCluster(cluster).catch(() => rmSync(cluster.folder, { recursive: true, force: true }));
  return true;
}

async function demonstrate(): Promise<void> {
  const say = (text: string): void => console.log(`\n==> ${text}\n`);
  say("Starting Zabbix 7.0 on loopback");
  const cluster = await startCluster();
  const zabbix = await startZabbix(cluster);
  writeFileSync(note, JSON.stringify({ pid: zabbix.pid, cluster }));
  const project = new Project(zabbix).write("index.ts", readFileSync(join(checkout, "examples/quickstart/index.ts")));
  project.stack = "demo";
  // Progress lines repeat what the summary says.
  const show = ({ output }: { output: string }): void =>
    console.log(output.slice(output.search(/^(Diagnostics|Resources):/m)).trimEnd());
  try {
    say("pulumi up, with examples/quickstart");
    show(await project.up());
    say('Raising the trigger "CPU is busy" to DISASTER through the API, behind Pulumi\'s back');
    const [{ triggerid }] = await zabbix.api("trigger.get", {
      host: "Web server",
      filter: { description: "CPU is busy" },
    });
    await zabbix.api("trigger.update", { triggerid, priority: 5 });
    say("pulumi preview");
    show(await project.preview());
    say("pulumi up, to repair it; then pulumi preview --expect-no-changes");
    await project.up();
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
